import { SDS_IN_95 } from '../common/constants.js';
import { argMax, significant, sum } from '../common/numbers.js';
import { atHeights, counted, listed } from '../common/wording.js';
import { KNOWN_FACTOR, knownSentence } from '../inverse/errors/known-by.js';
import type { BandedProfile, FitResult } from '../inverse/result.js';
import { isMissed, STOP_REASONS } from '../inverse/warnings.js';
import { eachProfile } from '../model/model.js';
import { geomagneticText } from '../profile/geomagnetic.js';
import { referenceSentence, storedReference } from './reference.js';
import { chi2Text, ofReference } from './targets-table.js';

/** Where a smaller move lies says nothing. */
const LEAST_MOVE_LG_SIGMA = 0.001;

export function misfitSentence(result: FitResult): string {
  const { targets, independent_points, priors } = result.chi2;
  const reference = storedReference(result);
  const theirs = sum(result.targets.map((target) => ofReference(target)?.chi2 ?? NaN));
  const beside = reference && !Number.isNaN(theirs) ? ` (${reference.name}: ${chi2Text(theirs)})` : '';
  return `χ² is ${chi2Text(targets)} for ${significant(independent_points)} independent points${beside}; the priors add ${chi2Text(priors)}.`;
}

export function stopSentence({ converged, search }: FitResult): string {
  const after = `after ${counted(search.iterations, 'iteration')}`;
  return converged ? `Converged ${after}.` : `DID NOT CONVERGE ${after}: ${STOP_REASONS[search.stop]}.`;
}

export function minimaSentence({ minima, search }: FitResult): string {
  const best = minima.slice(0, 4);
  const shown = best.map(
    ({ chi2, starts, converged }, i) =>
      `${chi2Text(chi2)} (${i === 0 ? counted(starts, 'start') : starts}${converged === false ? ', not converged' : ''})`,
  );
  const notConverged = search.not_converged - Number(minima[0]?.converged === false);
  const others = search.finished - sum(best.map(({ starts }) => starts)) - notConverged - search.failed;
  const rest = [
    others > 0 && `${others} in worse minima`,
    notConverged > 0 && `${notConverged} ${notConverged < search.not_converged ? 'more ' : ''}not converged`,
    search.failed > 0 && `${search.failed} failed`,
  ];
  return `${counted(search.finished, 'start')} ended at total χ² = ${[...shown, ...rest].filter(Boolean).join(', ')}.`;
}

export function checkSentence({ solver_check: check }: FitResult): string {
  if (check.relative_difference === null) return 'The second solver could not check this profile.';
  const difference = check.relative_difference.toExponential(0);
  return check.passed
    ? `A second solver gives the same ν to ${difference}.`
    : `A second solver DISAGREES: its ν differs by ${difference}.`;
}

/** Which σ is the one along a geomagnetic field, and whether the reference is of the same kind. */
export function fieldSentences(
  result: Pick<FitResult, 'profile' | 'reference' | 'radius_km'> & {
    profiles?: Record<string, Pick<FitResult, 'profile'>>;
  },
): string[] {
  const byField = new Map<string, string[]>();
  for (const { key = 'the profile', profile } of eachProfile(result)) {
    const field = profile.geomagnetic && geomagneticText(profile.geomagnetic);
    if (field) byField.set(field, [...(byField.get(field) ?? []), key]);
  }
  const reference = storedReference(result);
  return [
    ...[...byField].map(
      ([field, names]) =>
        `For ${listed(names)}, σ is the conductivity along the geomagnetic field, and the waves travel in ${field}.`,
    ),
    ...(byField.size > 0 && reference && !reference.geomagnetic
      ? [
          `The reference (${reference.name}) is an effective, isotropic σ, so above about 70 km it is a different quantity.`,
        ]
      : []),
  ];
}

/** Where each profile is known, by what, and where the reference leaves its band. */
export function bandSentences(result: FitResult): string[] {
  const { converged, targets } = result;
  if (!converged || targets.some((target) => isMissed(target.chi2, target.independent_points)))
    return [
      `The fit ${converged ? 'cannot match its targets' : 'has not converged'}, so its bands do not show how well σ is known.`,
    ];
  const reference = storedReference(result);
  return eachProfile(result).flatMap(({ key, band, known_by }) => {
    const edge = (sign: number): number[] =>
      band.lg_sigma.map((lg, i) => lg + sign * SDS_IN_95 * band.lg_sigma_sd[i]);
    const narrow = atHeights(
      band.height_km,
      (i) => SDS_IN_95 * band.lg_sigma_sd[i] <= Math.log10(KNOWN_FACTOR),
    );
    return [
      known_by
        ? knownSentence(known_by, key)
        : `Given all targets, the priors and this form of profile, σ is known within a factor of ${KNOWN_FACTOR} (95%) ${narrow}.`,
      ...(reference
        ? [referenceSentence(reference, { height_km: band.height_km, low: edge(-1), high: edge(1) }, key)]
        : []),
    ];
  });
}

function halfWidthText({ band }: BandedProfile, heightKm: number): string {
  const nearest = argMax(band.height_km.map((h) => -Math.abs(h - heightKm)));
  return `±${significant(SDS_IN_95 * band.lg_sigma_sd[nearest], 2)}`;
}

/** How far each profile moves without the assumed targets. */
export function assumedSentences(result: FitResult, inFull = false): string[] {
  const { without_assumed: without, targets } = result;
  if (without === undefined) return [];
  if (targets.every(({ assumed }) => assumed))
    return ['Every target is assumed, so nothing here rests on a measurement.'];
  if (!without)
    return ['The fit without the assumed targets could not be made, so their effect is not known.'];
  const fitted = eachProfile(result);
  return eachProfile(without).map((refit, k) => {
    const { height_km, lg_sigma } = refit.greatest_move;
    const subject = `lg σ${refit.key ? ` of ${refit.key}` : ''}`;
    const [before, after] = [fitted[k], refit].map((one) => halfWidthText(one, height_km));
    // A profile may stay where it is, and yet be known far less well. A summary says so only if the move does not show it.
    const { band } = fitted[k];
    const isWider = (i: number): boolean => refit.band.lg_sigma_sd[i] > 2 * band.lg_sigma_sd[i];
    const stays = Math.abs(lg_sigma) < LEAST_MOVE_LG_SIGMA;
    const widening =
      band.height_km.some((_, i) => isWider(i)) &&
      (inFull || stays || !isWider(band.height_km.indexOf(height_km)))
        ? ` The band is more than twice as wide ${atHeights(band.height_km, isWider)}.`
        : '';
    const change = stays
      ? `changes by less than ${LEAST_MOVE_LG_SIGMA}.`
      : `changes by up to ${significant(Math.abs(lg_sigma), 2)}, at ${significant(height_km)} km. There its 95% band goes from ${before} to ${after}.`;
    return `Without the assumed targets${without.converged ? '' : ' (not converged)'}, ${subject} ${change}${widening}`;
  });
}

export function kneeSentences({ knee_model: knees, chi2 }: FitResult): string[] {
  if (!knees) return [];
  const models = eachProfile(knees);
  const subject = models.length > 1 ? 'The knee models' : 'The knee model';
  return [
    ...models.map(
      ({ key = 'the fit', layers, lg_sigma_rms, rms_in_sd }) =>
        `The best model with ${counted(layers.length - 1, 'knee')} differs from ${key} by ${significant(lg_sigma_rms, 2)} rms in lg σ, or ${significant(rms_in_sd, 2)} sd of its band.`,
    ),
    knees.chi2 === null
      ? `${subject} cannot be solved, so χ² is not known.`
      : `${subject} ${models.length > 1 ? 'have' : 'has'} χ² = ${chi2Text(knees.chi2)} on the targets, against ${chi2Text(chi2.targets)} for the fit.`,
  ];
}
