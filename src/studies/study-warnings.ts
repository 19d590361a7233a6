import { counted, listed } from '../common/wording.js';
import { belowTheFit } from './profile-likelihood.js';
import type { RefitOutcome } from './refit.js';
import type { SensitivityResult, StudyResult } from './sensitivity.js';
import { isBiased, type SobolResult } from './sobol.js';

function refitWarnings(rows: readonly RefitOutcome[]): string[] {
  const [failed, unfinished] = ['failed', 'not-converged'].map((status) =>
    rows.filter((row) => row.status === status),
  );
  const poor = rows.filter((row) => row.status === 'ok' && row.missed_targets);
  const missed = [...new Set(poor.flatMap((row) => row.missed_targets ?? []))];
  return [
    failed.length > 0 &&
      `${failed.length} of ${counted(rows.length, 'point')} failed, and are marked in the table. The first: ${failed[0].reason}`,
    unfinished.length > 0 &&
      `${unfinished.length} of ${counted(rows.length, 'refit')} did not converge, and are marked in the table.`,
    poor.length > 0 &&
      `${poor.length} of ${counted(rows.length, 'refit')} did not match a target, by far more than its stated error, and are marked in the table. The targets are: ${listed(missed)}.`,
  ].filter((message) => message !== false);
}

function sobolWarnings({ failed_solves, solves, outputs }: SobolResult): string[] {
  if (failed_solves === 0) return [];
  const biased = outputs.filter(isBiased).map(({ name, of }) => (of ? `${of}.${name}` : name));
  return [
    `${failed_solves} of ${counted(solves, 'solve')} failed. ${
      biased.length > 0
        ? `Leaving out their rows would bias the indices of ${listed(biased)}, so none are given. Narrow the bounds or the priors to where every profile has these outputs.`
        : "Their rows were left out, so the indices describe only the rest of the priors' range."
    }`,
  ];
}

function studyWarnings(study: StudyResult): string[] {
  switch (study.kind) {
    case 'sweep':
      return refitWarnings(study.points);
    case 'leave-one-out':
      return refitWarnings(study.omissions);
    case 'knees': {
      const best = study.models.find(({ rank }) => rank === 1);
      const ofBest = best?.warnings?.map(
        (message) => `In the best model, with ${counted(best.knees, 'knee')}: ${message}`,
      );
      return [...(ofBest ?? []), ...refitWarnings(study.models)];
    }
    case 'sobol':
      return sobolWarnings(study);
    case 'profile-likelihood': {
      const below = belowTheFit(study);
      return below
        ? [
            `A refit with ${below.name} fixed found a lower χ² than the best fit. So the search missed the best minimum and no interval can be trusted. Raise search.starts.`,
          ]
        : [];
    }
    case 'kernels':
    case 'resolution':
      return [];
  }
}

/** The warnings that follow from a result's numbers, and those of the fit that it rests on. */
export function sensitivityWarnings({
  base,
  studies,
  cut_short,
}: Omit<SensitivityResult, 'warnings'>): string[] {
  return [
    ...(cut_short ? [cut_short] : []),
    ...(base?.converged === false ? ['The fit on which the studies are based did not converge.'] : []),
    ...(base?.warnings ?? []),
    ...studies.flatMap((study) => studyWarnings(study).map((message) => `${study.kind}: ${message}`)),
  ];
}
