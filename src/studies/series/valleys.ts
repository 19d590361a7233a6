import { unlessUnsolvable } from '../../common/errors.js';
import { argMax, dot } from '../../common/numbers.js';
import type { Covariance } from '../../inverse/errors/covariance.js';
import type { ProblemConfig } from '../../inverse/problem-schema.js';
import type { Problem } from '../../inverse/problem.js';
import { descendFrom, type Endpoint } from '../../inverse/search/descent.js';
import { isMissed } from '../../inverse/warnings.js';
import { independentPointsOf } from '../../targets/target.js';
import { refit } from '../refit.js';

/** Endpoints whose χ² differ by less than this fit equally well. */
const SAME_CHI2 = 1e-3;

/** The targets' share of an endpoint's χ². */
export function targetsChi2(problem: Problem, { values, chi2 }: Endpoint): number {
  const priors = problem.priorResiduals(values);
  return Math.max(0, chi2 - dot(priors, priors));
}

export function isPoor(problem: Problem, endpoint: Endpoint): boolean {
  return isMissed(targetsChi2(problem, endpoint), independentPointsOf(problem.targets));
}

/** Whether `other` is a minimum that the errors of `best` do not cover. Two points on a flat floor are not apart. */
export function isApart(
  best: Endpoint,
  { standardErrors, undetermined }: Covariance,
  other: Endpoint,
): boolean {
  return (
    other.stop === 'minimum' &&
    !undetermined.some(Boolean) &&
    other.values.some((value, j) => Math.abs(value - best.values[j]) > standardErrors[j])
  );
}

/**
 * Whether `best` lies in another valley than the first, given the endpoint of a descent into each. If the first has no
 * minimum for this record, its descent ends elsewhere too. Then `best` belongs to the nearest of the valleys that lead to it.
 */
export function hasJumped(
  best: Endpoint,
  covariance: Covariance,
  valleys: readonly number[][],
  inValleys: readonly (Endpoint | undefined)[],
): boolean {
  if (valleys.length < 2) return false;
  const endsElsewhere = inValleys.map((end) => end !== undefined && isApart(best, covariance, end));
  if (endsElsewhere[0]) return true;
  const nearness = valleys.map((valley, k) =>
    endsElsewhere[k]
      ? -Infinity
      : -Math.hypot(...valley.map((value, j) => (value - best.values[j]) / covariance.standardErrors[j])),
  );
  return argMax(nearness) > 0 && isApart(best, covariance, { ...best, values: valleys[0] });
}

/** The lowest endpoint. Of equals it is the first that converged, so that rounding cannot make a series jump. */
function lowest(endpoints: readonly Endpoint[]): Endpoint {
  const least = Math.min(...endpoints.map(({ chi2 }) => chi2));
  const equals = endpoints.filter(({ chi2 }) => chi2 <= least + SAME_CHI2);
  return equals.find(({ stop }) => stop === 'minimum') ?? equals[0];
}

export function descendInto(
  problem: Problem,
  search: ProblemConfig['search'],
  valley: readonly number[],
): Endpoint | undefined {
  return unlessUnsolvable(() => descendFrom(problem, valley, search.max_iterations));
}

/**
 * Descends into each of the series' valleys. The start values and draws are tried too,
 * as this record may have a better minimum that none of the surveyed records has.
 */
export function recordMinima(
  problem: Problem,
  search: ProblemConfig['search'],
  starts: number,
  valleys: readonly number[][],
): { best: Endpoint; inValleys: (Endpoint | undefined)[]; endpoints: Endpoint[] } {
  const inValleys = valleys.map((valley) => descendInto(problem, search, valley));
  const endpoints = inValleys.filter((endpoint) => endpoint !== undefined);
  const own = (): Endpoint[] => refit(problem, search, starts);
  endpoints.push(...(endpoints.length === 0 ? own() : (unlessUnsolvable(own) ?? [])));
  return { best: lowest(endpoints), inValleys, endpoints };
}
