import { isEarth } from '../common/constants.js';
import { argMax, clamp, significant } from '../common/numbers.js';
import { counted, listed } from '../common/wording.js';
import { eachProfile, type ForEachProfile } from '../model/model.js';
import { priorResidual } from '../model/priors.js';
import type { StoredProfile } from '../profile/nodes.js';
import type { FitResult, ParameterResult, TargetResult } from './result.js';

/** A minimum this close in χ² cannot be told from the best at about 95% confidence. */
export const RIVAL_CHI2 = 4;

export const STOP_REASONS = {
  minimum: 'no step lowers χ² any further',
  'max-iterations': 'it reached search.max_iterations',
  unsolvable: 'every downhill step led to a profile that cannot be solved',
} as const;

/** Whether χ² lies five of its standard deviations above what so many points should give. */
export function isMissed(chi2: number, points: number): boolean {
  return chi2 > points + 5 * Math.sqrt(2 * points);
}

export type Findings = ForEachProfile<{ profile: StoredProfile }> &
  Pick<
    FitResult,
    | 'radius_km'
    | 'current_density_pA_per_m2'
    | 'chi2'
    | 'parameters'
    | 'derived'
    | 'reference'
    | 'targets'
    | 'search'
    | 'minima'
    | 'solver_check'
  >;

/** A prior's centre should not lie further than this from the bounds or the fit, in its standard deviations. */
const FAR_FROM_PRIOR_SD = 3;
/** An error below this share of its value is lost in the rounding of the optimiser and the solver. */
const LEAST_RELATIVE_ERROR = 1e-7;

function priorWarning({ name, curve, value, min, max, prior }: ParameterResult): string | undefined {
  if (!prior || curve) return undefined;
  const centre = prior.median ?? prior.mean ?? 0;
  const [outside, away] = [clamp(centre, min, max), value].map((at) => Math.abs(priorResidual(prior, at)[0]));
  if (outside > FAR_FROM_PRIOR_SD)
    return `The prior of ${name} is centred on ${centre}, far outside its bounds, ${min} to ${max}. It adds ${significant(away ** 2, 3)} to χ². Check its value and unit.`;
  return away > FAR_FROM_PRIOR_SD
    ? `The fit puts ${name} ${significant(away, 2)} standard deviations from the centre of its prior, so the prior and the targets disagree.`
    : undefined;
}

/** The names of these parameters, with all those of a smooth curve as one. */
function namesOf(parameters: readonly ParameterResult[]): string {
  return listed([...new Set(parameters.map(({ name, curve }) => (curve ? `the curve ${curve}` : name)))]);
}

function curveWarnings({ parameters, derived = [] }: Findings): string[] {
  const strained = parameters.filter(
    ({ curve, prior, value }) =>
      curve && prior && Math.abs(priorResidual(prior, value)[0]) > FAR_FROM_PRIOR_SD,
  );
  const scales = [...parameters, ...derived.filter(({ standard_error }) => standard_error !== 0)]
    .map(({ name }) => name)
    .filter((name) =>
      parameters.some(({ curve }) => curve && [`${curve}.sd`, `${curve}.length_km`].includes(name)),
    );
  return [
    strained.length > 0 &&
      `The targets move ${namesOf(strained)} by more than ${FAR_FROM_PRIOR_SD} standard deviations of the prior. Try a larger sd or a shorter length_km.`,
    scales.length > 0 &&
      `A fit cannot estimate ${listed(scales)}, because it favours the value that gives the smooth curve most freedom. The bands depend on that value. To estimate it, use "kneefit sample".`,
  ].filter((warning) => warning !== false);
}

function isTooPrecise({ observed, error }: TargetResult): boolean {
  const values = [observed].flat(2);
  return [error].flat(2).some((sd, i) => sd < LEAST_RELATIVE_ERROR * Math.abs(values[i]));
}

/** Far below the neutral air of any planet, and above the F region along the geomagnetic field. On Earth, the D and E regions stay under 1 S/m. */
const PLAUSIBLE_LG_SIGMA = { least: -20, most: 2, earth: { belowKm: 110, most: 0 } };

/** Says where a fitted σ lies beyond what an atmosphere has. */
function implausibleSigmaWarnings(found: Findings): string[] {
  const { least, most, earth } = PLAUSIBLE_LG_SIGMA;
  return eachProfile(found).flatMap(({ key: name, profile: nodes }) => {
    const excess = nodes.lg_sigma.map((lg, i) =>
      Math.max(
        least - lg,
        lg - (isEarth(found.radius_km) && nodes.height_km[i] <= earth.belowKm ? earth.most : most),
      ),
    );
    const worst = argMax(excess);
    return excess[worst] > 0
      ? `The fitted σ${name ? ` of ${name}` : ''} is ${(10 ** nodes.lg_sigma[worst]).toExponential(0)} S/m at ${significant(nodes.height_km[worst], 3)} km, which is beyond what any atmosphere has at such a height. Add a target or a prior that sets σ there, or narrow the bounds.`
      : [];
  });
}

/** What a reader must know before trusting a fit. */
export function fitWarnings(found: Findings): string[] {
  const { search, parameters, targets, minima, chi2, solver_check } = found;
  const warnings: string[] = [];
  const warn = (condition: unknown, message: string): void => void (condition && warnings.push(message));

  warn(
    search.cut_short,
    `${search.cut_short} This is the best of the ${search.finished} of ${search.starts} starts that had finished.`,
  );
  warn(
    search.stop !== 'minimum',
    `The fit did not converge: ${STOP_REASONS[search.stop]}. This is its best point.`,
  );
  warn(
    !solver_check.passed,
    solver_check.relative_difference === null
      ? 'The second solver could not solve this profile, so the result is not checked.'
      : `The two solvers differ by ${significant(solver_check.relative_difference, 2)} in ν. Do not trust this result.`,
  );

  const tooPrecise = targets.filter(isTooPrecise);
  warn(
    tooPrecise.length,
    `The error of ${listed(tooPrecise.map(({ name }) => name))} is less than ${LEAST_RELATIVE_ERROR} of the value. The optimiser cannot resolve that, and may stop before it reaches a minimum. Give a larger error.`,
  );
  warnings.push(
    ...parameters.flatMap((parameter) => priorWarning(parameter) ?? []).slice(0, 5),
    ...curveWarnings(found),
  );

  const missed = targets.filter((target) => isMissed(target.chi2, target.independent_points));
  warn(
    missed.length,
    `The fit cannot match these targets, and differs from them by far more than the stated error: ${listed(missed.map(({ name }) => name))}. The errors shown are valid only for a good fit.`,
  );

  warnings.push(...implausibleSigmaWarnings(found));

  const undetermined = parameters.filter((parameter) => parameter.determined_by === 'nothing');
  warn(
    undetermined.length,
    `These parameters are undetermined, because χ² hardly changes near the fitted value: ${namesOf(undetermined)}.`,
  );
  const atBound = parameters.filter((parameter) => parameter.at_bound);
  warn(
    atBound.length,
    `These parameters are at a bound, so their linearised errors are only rough: ${namesOf(atBound)}.`,
  );

  const rivals = minima.filter(
    (minimum) => minimum.lg_sigma_distance > 0.05 && minimum.chi2 < chi2.total + RIVAL_CHI2,
  );
  const farthest = Math.max(...rivals.map((minimum) => minimum.lg_sigma_distance));
  warn(
    rivals.length,
    `${counted(rivals.length, 'other minimum fits', 'other minima fit')} about as well (Δχ² < ${RIVAL_CHI2}). The profiles differ by up to ${significant(farthest, 2)} in lg σ. The errors shown describe only the best minimum.`,
  );
  warn(
    search.finished > 1 && search.stop === 'minimum' && minima[0].starts === 1,
    'Only one start reached the best minimum, so a better one may exist. Raise search.starts.',
  );
  warn(search.failed, `The model could not be solved at ${counted(search.failed, 'start')}.`);
  return warnings;
}
