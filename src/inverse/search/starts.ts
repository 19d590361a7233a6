import { SolveError, unlessUnsolvable } from '../../common/errors.js';
import { clamp } from '../../common/numbers.js';
import { Random } from '../../common/random.js';
import type { Task } from '../../common/tasks.js';
import { givenExtensions } from '../../model/given-extensions.js';
import { startValues } from '../../model/parameters.js';
import { independentPointsOf } from '../../targets/target.js';
import type { ProblemConfig } from '../problem-schema.js';
import { Problem } from '../problem.js';
import { isMissed } from '../warnings.js';
import { descendFrom, type Endpoint } from './descent.js';
import { jumpedFrom, jumpsOf, screenedDraw } from './start-points.js';

export type StartOutcome = { index: number } & (Endpoint | { failure: string });

const MAX_HOPS = 16;
/** A hop goes on from a minimum up to this many times worse than the best. */
const HOP_LENIENCE = 10;

/** Basin hopping: jumps and descends, and goes on from there for as long as the data are badly missed. Gives the best. */
function hopFrom(
  problem: Problem,
  around: readonly number[],
  random: Random,
  maxIterations: number,
): Endpoint {
  const points = independentPointsOf(problem.targets) + problem.withPrior.length;
  const aroundChi2 = problem.chi2(around);
  let best = descendFrom(problem, jumpedFrom(problem, around, random), maxIterations);
  let latest = best;
  for (
    let hop = 1, from = around;
    hop < MAX_HOPS && isMissed(Math.min(aroundChi2, best.chi2), points);
    hop++
  ) {
    if (latest.chi2 < HOP_LENIENCE * Math.min(aroundChi2, best.chi2)) from = latest.values;
    const start = jumpedFrom(problem, from, random);
    latest = unlessUnsolvable(() => descendFrom(problem, start, maxIterations)) ?? latest;
    if (latest.chi2 < best.chi2) best = latest;
  }
  return best;
}

/** Values to descend from in place of start 0, or to jump from. */
interface Origin {
  from?: readonly number[];
  around?: readonly number[];
}

/**
 * Start 0 is the config's own. Each other one depends on the seed and its index alone, and on `around`:
 * the best values of the drawn starts, from which it jumps.
 */
export function runStart(
  problem: Problem,
  search: ProblemConfig['search'],
  index: number,
  { from, around }: Origin = {},
): StartOutcome {
  const random = new Random(search.seed, index);
  try {
    if (around) return { index, ...hopFrom(problem, around, random, search.max_iterations) };
    const start = index === 0 ? (from ?? startValues(problem.model)) : screenedDraw(problem, random);
    return { index, ...descendFrom(problem, start, search.max_iterations) };
  } catch (error) {
    if (error instanceof SolveError) return { index, failure: error.message };
    throw error;
  }
}

/** How many of the starts are drawn afresh. The rest, a quarter where the model can jump, build on the best of those. */
export function drawnStartCount(problem: Problem, starts: number): number {
  return starts >= 8 && jumpsOf(problem).length > 0 ? starts - Math.floor(starts / 4) : starts;
}

let latest: { json: string; extensions?: object; config: ProblemConfig; problem: Problem } | undefined;

/** Tasks carry their config as JSON, so that a worker builds the problem once for all tasks that share it. */
export function problemFromJson(json: string): { config: ProblemConfig; problem: Problem } {
  const extensions = givenExtensions();
  if (latest?.json !== json || latest.extensions !== extensions) {
    const config = JSON.parse(json) as ProblemConfig;
    latest = { json, extensions, config, problem: Problem.from(config) };
  }
  return latest;
}

/** The starts from `first` up to, but without, `end`. */
interface Batch {
  first: number;
  end: number;
}

const LARGEST_BATCH = 32;

/**
 * A task for each start would keep the main thread busy. A batch is a small share both of the starts before it,
 * so that an interruption loses few, and of those after it, so that the workers end together.
 */
export function* batches({ first, end }: Batch): Generator<Batch> {
  while (first < end) {
    const size = clamp(Math.floor(Math.min(first, end - first) / 24), 1, LARGEST_BATCH);
    yield { first, end: (first += size) };
  }
}

interface StartsInput extends Batch {
  configJson: string;
  withoutAssumed?: boolean;
  from?: Float64Array;
  around?: Float64Array;
}

export const startsTask: Task<StartsInput, StartOutcome[]> = {
  name: 'starts',
  run({ configJson, withoutAssumed, first, end, from, around }) {
    const { config, problem: whole } = problemFromJson(configJson);
    const problem = withoutAssumed ? whole.withoutAssumed() : whole;
    const origin = { from: from && Array.from(from), around: around && Array.from(around) };
    return Array.from({ length: end - first }, (_, i) => runStart(problem, config.search, first + i, origin));
  },
};
