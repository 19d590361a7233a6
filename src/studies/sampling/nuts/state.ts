import { SolveError, unlessUnsolvable } from '../../../common/errors.js';
import { sum } from '../../../common/numbers.js';
import type { Problem } from '../../../inverse/problem.js';
import type { SampleConfig } from '../../study-schemas.js';
import type { Draws } from '../draws.js';
import type { Component } from '../mixture.js';
import type { NutsDraws, Tuning } from './chain.js';
import { laplaceApproximation } from './minima.js';
import { PosteriorSheet } from './sheet.js';
import { UnboundedCoordinates } from './unbounded.js';

/** No chain starts in a minimum with less weight than this, against the heaviest: it would stay there far longer than its share. */
const LEAST_WEIGHT = 0.01;

/** All that the sampler knows between two tasks, as plain data: a checkpoint. */
export interface NutsState {
  method: 'nuts';
  /** The heaviest first. */
  minima: Component[];
  /** Warm-up keeps to this many of them. The chains may jump to the others afterwards. */
  weighty: number;
  tuning: Tuning;
  /** The rounds of warm-up that are done. */
  round: number;
  /** Of each chain, since warm-up. */
  trajectories: number;
  /** Of all chains, in warm-up. */
  warmUpGradients: number;
  /** Convergence is next judged when each chain has this many trajectories. */
  nextCheck: number;
  chains: (Draws & Pick<NutsDraws, 'at' | 'gradients' | 'divergences'>)[];
}

/** A direction that only the prior limits swings once in the time 2π. The wider directions need at least that. */
function firstTuning(size: number): Tuning {
  return { stepSize: 0.25, leastTime: 7, tilt: Array<number>(size).fill(0), drawsPerTrajectory: 4 };
}

/** The chains start in all the minima that have weight, so that R-hat shows it if they do not cross between them. */
export function initialNutsState(
  problem: Problem,
  bestFirst: readonly number[][],
  settings: SampleConfig,
): NutsState {
  const coordinates = new UnboundedCoordinates(problem.parameters);
  const weighed = bestFirst
    .flatMap((values) => {
      const point = coordinates.toPoint(values);
      const place = unlessUnsolvable(() =>
        new PosteriorSheet(problem, point).placeAt(Float64Array.from(point)),
      );
      const normal = place && laplaceApproximation(place);
      return normal ? { normal, lnWeight: normal.lnSize - problem.chi2(values) / 2 } : [];
    })
    .sort((a, b) => b.lnWeight - a.lnWeight);
  if (weighed.length === 0)
    throw new SolveError('The posterior is zero at the best fit, so no chain can start.');
  const minima = weighed.map(({ normal }) => normal);
  const weighty = weighed.filter(
    ({ lnWeight }) => lnWeight > weighed[0].lnWeight + Math.log(LEAST_WEIGHT),
  ).length;
  return {
    method: 'nuts',
    minima,
    weighty,
    tuning: firstTuning(problem.parameters.length),
    round: 0,
    trajectories: 0,
    warmUpGradients: 0,
    nextCheck: Math.max(25, Math.ceil(settings.effective_size / settings.chains)),
    chains: Array.from({ length: settings.chains }, (_, c) => ({
      at: minima[c % weighty].mean,
      draws: [],
      lnDensity: [],
      accepted: 0,
      gradients: 0,
      divergences: 0,
    })),
  };
}

/** The gradients that a chain has taken, on average. */
export function stepsOf({ chains, warmUpGradients }: NutsState): number {
  return Math.round((warmUpGradients + sum(chains.map(({ gradients }) => gradients))) / chains.length);
}

/** A checkpoint of 0.3.0 has no `tuning`, and one draw for each trajectory. Its draws are kept, and its chains warm up again. */
export function resumedNutsState(stored: NutsState | Omit<NutsState, 'tuning' | 'trajectories'>): NutsState {
  if ('tuning' in stored) return stored;
  const { method, minima, weighty, warmUpGradients, nextCheck, chains } = stored;
  const tuning = { ...firstTuning(minima[0].mean.length), drawsPerTrajectory: 1 };
  const trajectories = chains[0].draws.length;
  return { method, minima, weighty, tuning, round: 0, trajectories, warmUpGradients, nextCheck, chains };
}
