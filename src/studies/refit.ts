import { SolveError, unlessUnsolvable } from '../common/errors.js';
import { dot, sum } from '../common/numbers.js';
import { searchMinima } from '../inverse/search/search.js';
import { searchWarnings } from '../inverse/fit.js';
import { targetChi2 } from '../inverse/misfit.js';
import { checkSolver } from '../inverse/solver-check.js';
import { isMissed } from '../inverse/warnings.js';
import { independentPointsOf } from '../targets/target.js';
import { MinimaTally } from '../inverse/search/minima.js';
import { startValues, withSpecs, type Parameter } from '../model/parameters.js';
import type { ProblemConfig } from '../inverse/problem-schema.js';
import { Problem } from '../inverse/problem.js';
import { descendFrom, type Endpoint } from '../inverse/search/descent.js';
import { drawnStartCount, runStart } from '../inverse/search/starts.js';
import { TasksStopped, type Runner } from '../common/tasks.js';

/** Minima up to this far above the best, in χ², may become the best when a little is changed. */
export const RIVAL_REACH = 12;

/** The point about which a study is made: the best fit, or the start values if there is nothing to fit. */
export interface BestFit {
  /** With that point as its start values. */
  config: ProblemConfig;
  problem: Problem;
  values: number[];
  fitted: boolean;
  converged: boolean;
  chi2: number;
  /** The distinct minima, best first. */
  minima: Endpoint[];
  /** Those that `fit` gives. */
  warnings: string[];
}

/** What a result keeps of its base fit. Results of 0.2.0 have only the first three keys. */
export interface BaseResult {
  fitted: boolean;
  converged: boolean;
  chi2: number;
  missed_targets?: string[];
  solver_confirmed?: boolean;
  warnings?: string[];
}

/** How one of a study's refits ended. */
export interface RefitOutcome {
  status: 'ok' | 'not-converged' | 'failed';
  reason?: string;
  /** The targets that it was fitted to and misses by far more than their errors, if there are any. */
  missed_targets?: string[];
}

export interface TargetsMisfit {
  chi2_targets: number;
  /** The assumed targets' part of that, if there are any. */
  chi2_assumed?: number;
}

/** The config with these values, one for each free parameter, as start values. Those for which `fix` says so are fixed there. */
export function startingAt(
  config: ProblemConfig,
  parameters: readonly Parameter[],
  values: readonly number[],
  fix?: (name: string) => boolean,
): ProblemConfig {
  return withSpecs(config, parameters, (spec, j) =>
    fix?.(parameters[j].name) ? values[j] : { ...spec, start: values[j] },
  );
}

export async function baseFit(config: ProblemConfig, runner: Runner): Promise<BestFit> {
  const problem = Problem.from(config);
  if (problem.parameters.length === 0 || problem.targets.length === 0) {
    const { values, chi2 } = atStartValues(problem);
    return { config, problem, values, fitted: false, converged: true, chi2, minima: [], warnings: [] };
  }
  const search = await searchMinima(config, runner);
  const { tally, best, cutShort } = search;
  if (cutShort) throw new TasksStopped(cutShort);
  const { values, chi2, stop } = best;
  return {
    config: startingAt(config, problem.parameters, values),
    problem,
    values,
    fitted: true,
    converged: stop === 'minimum',
    chi2,
    minima: tally.ranked(),
    warnings: searchWarnings(search, config),
  };
}

export function baseResult({ problem, values, fitted, converged, chi2, warnings }: BestFit): BaseResult {
  return {
    fitted,
    converged,
    chi2,
    missed_targets: fitted ? missedTargets(problem, values) : [],
    solver_confirmed: !fitted || checkSolver(problem, values).passed,
    warnings,
  };
}

/** The misfit at the start values. */
export function atStartValues(problem: Problem): Endpoint {
  const values = startValues(problem.model);
  return { values, chi2: problem.chi2(values), stop: 'minimum', iterations: 0 };
}

/** The values of the few minima that come closest to the best. */
export function nearRivals({ minima, chi2 }: BestFit): number[][] {
  return minima.slice(1, 4).flatMap((minimum) => (minimum.chi2 < chi2 + RIVAL_REACH ? [minimum.values] : []));
}

/** The names of the targets that these values miss by far more than their errors. */
export function missedTargets(problem: Problem, values: readonly number[]): string[] {
  const predicted = problem.predict(values);
  return problem.targets
    .filter((target, t) => isMissed(targetChi2(target, predicted[t]), independentPointsOf([target])))
    .map(({ name }) => name);
}

export function targetsMisfit(problem: Problem, values: readonly number[]): TargetsMisfit {
  const residuals = problem.dataResiduals(values);
  const assumed = problem.terms
    .filter(({ target }) => target.assumed)
    .map(({ target, first }) => residuals.subarray(first, first + target.observed.length));
  return {
    chi2_targets: dot(residuals, residuals),
    ...(assumed.length > 0 && { chi2_assumed: sum(assumed.map((own) => dot(own, own))) }),
  };
}

/**
 * A whole search in one task: from the config's start values, from draws, and from `alsoFrom`. Gives the best endpoint,
 * and then the other minima. Throws a SolveError if no start can be solved.
 */
export function refit(
  problem: Problem,
  search: ProblemConfig['search'],
  starts: number,
  alsoFrom: readonly number[][] = [],
): Endpoint[] {
  if (
    problem.parameters.length === 0 ||
    (problem.targets.length === 0 && problem.parameters.every(({ prior }) => !prior))
  )
    return [atStartValues(problem)];
  const tally = new MinimaTally(problem.model);
  const drawn = drawnStartCount(problem, starts);
  for (let index = 0; index < starts; index++)
    tally.add(runStart(problem, search, index, { around: index < drawn ? undefined : tally.best()?.values }));
  for (const start of alsoFrom) {
    const endpoint = unlessUnsolvable(() => descendFrom(problem, start, search.max_iterations));
    if (endpoint) tally.add({ index: tally.finished, ...endpoint });
  }
  if (!tally.best()) throw new SolveError(tally.firstFailure);
  return tally.ranked();
}
