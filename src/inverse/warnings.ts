import { significant } from '../common/numbers.js';
import { counted, listed } from '../common/wording.js';
import type { FitResult } from './result.js';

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

/** What a reader must know before trusting a fit. */
export function fitWarnings({
  search,
  parameters,
  targets,
  minima,
  chi2,
  solver_check,
}: Omit<FitResult, 'warnings'>): string[] {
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
      ? 'The readable solver could not solve this profile, so the answer is unchecked.'
      : `The two solvers differ by ${significant(solver_check.relative_difference, 2)} in ν. Do not trust this answer.`,
  );

  const missed = targets.filter((target) => isMissed(target.chi2, target.independent_points));
  warn(
    missed.length,
    `Missed by far more than the stated error: ${listed(missed.map(({ name }) => name))}. The errors shown assume a good fit.`,
  );

  const undetermined = parameters.filter((parameter) => parameter.determined_by === 'nothing');
  warn(
    undetermined.length,
    `Undetermined, held by bounds alone: ${listed(undetermined.map(({ name }) => name))}.`,
  );
  const held = parameters.filter((parameter) => parameter.at_bound);
  warn(
    held.length,
    `At a bound, where a linearised error is only a guide: ${listed(held.map(({ name }) => name))}.`,
  );

  const rivals = minima.filter(
    (minimum) => minimum.lg_sigma_distance > 0.05 && minimum.chi2 < chi2.total + RIVAL_CHI2,
  );
  const farthest = Math.max(...rivals.map((minimum) => minimum.lg_sigma_distance));
  warn(
    rivals.length,
    `${counted(rivals.length, 'other minimum fits', 'other minima fit')} about as well (Δχ² < ${RIVAL_CHI2}), up to ${significant(farthest, 2)} away in lg σ. The errors shown cover only the best.`,
  );
  warn(
    search.finished > 1 && minima[0]?.starts === 1,
    'Only one start reached the best minimum, so a better one may exist. Raise search.starts.',
  );
  warn(search.failed, `${counted(search.failed, 'start')} could not be solved at all.`);
  return warnings;
}
