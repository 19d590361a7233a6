import { clamp, mean, sum } from '../../../common/numbers.js';
import type { SampleConfig } from '../../study-schemas.js';
import { hasConverged, type Diagnostics } from '../diagnostics.js';
import type { NutsDraws, NutsJob } from './chain.js';
import { stepsOf, type NutsState } from './state.js';
import { fittedTilt } from './tilt.js';

/** The trajectories of all chains together, in each round of warm-up. */
const WARM_UP = [64, 64, 96];
const LEAST_TRAJECTORIES = 8;
/** A task takes about this many gradients, so that checkpoints are seconds apart. */
const GRADIENTS_PER_TASK = 700;
/** The workers wait while a checkpoint is written. So after each, they run for this many times as long as it took. */
const WORK_PER_CHECKPOINT = 30;
/** Memory and the checkpoint grow with the draws, so they are halved at this many numbers. */
const MOST_NUMBERS = 5_000_000;
/** With less effective size than this for each draw, the chains are slow. */
const SLOW = 1 / 30;
const LONGEST_TIME = 28;

export interface NutsHooks {
  run(jobs: Omit<NutsJob, 'configJson'>[]): Promise<NutsDraws[]>;
  /** The worst of all that must converge, for the draws so far. */
  diagnose(): Diagnostics;
  onCheckpoint?: (state: NutsState) => void;
  onProgress?: (steps: number, likelyStepsAtNextCheck: number) => void;
}

function halveDraws({ tuning, chains }: NutsState): void {
  tuning.drawsPerTrajectory /= 2;
  for (const chain of chains) {
    chain.draws = chain.draws.filter((_, i) => i % 2 === 1);
    chain.lnDensity = chain.lnDensity.filter((_, i) => i % 2 === 1);
  }
}

/** Slow chains keep fewer draws of each trajectory, and then take longer ones. This ends after a few changes, so they still converge. */
function spaceDraws(state: NutsState): void {
  const { tuning } = state;
  if (tuning.drawsPerTrajectory > 1) halveDraws(state);
  else tuning.leastTime = Math.min(LONGEST_TIME, 2 * tuning.leastTime);
}

/** Warms up, and then adds draws until they have converged. */
export async function runNuts(
  state: NutsState,
  settings: SampleConfig,
  seed: number,
  hooks: NutsHooks,
): Promise<void> {
  const { chains, tuning } = state;
  async function advance(trajectories: number, warmUp: boolean): Promise<NutsDraws[]> {
    const made = await hooks.run(
      chains.map(({ at }, c) => ({
        ...tuning,
        minima: warmUp ? state.minima.slice(0, state.weighty) : state.minima,
        done: state.trajectories,
        trajectories,
        warmUp,
        start: at,
        randomKeys: [seed, state.round, c, state.trajectories, 2],
      })),
    );
    made.forEach(({ at }, c) => (chains[c].at = at));
    return made;
  }

  while (state.round < WARM_UP.length) {
    const made = await advance(
      Math.max(LEAST_TRAJECTORIES, Math.ceil(WARM_UP[state.round] / chains.length)),
      true,
    );
    state.round++;
    state.warmUpGradients += sum(made.map(({ gradients }) => gradients));
    tuning.stepSize = Math.exp(mean(made.map(({ stepSize }) => Math.log(stepSize))));
    tuning.tilt = fittedTilt(made.map(({ tiltSums }) => tiltSums));
    hooks.onCheckpoint?.(state);
  }

  const drawCount = (): number => chains.length * chains[0].draws.length;
  const mostDraws = Math.max(MOST_NUMBERS / chains[0].at.length, 8 * settings.effective_size);
  for (let saveAtMs = 0; ;) {
    const done = state.trajectories;
    if (stepsOf(state) >= settings.max_steps && done >= LEAST_TRAJECTORIES) break;
    if (done === state.nextCheck) {
      const worst = hooks.diagnose();
      if (hasConverged(worst, settings)) break;
      if (worst.effective_size < SLOW * drawCount()) spaceDraws(state);
      state.nextCheck = Math.ceil(done * clamp(settings.effective_size / worst.effective_size, 1.1, 1.5));
    }
    const trajectories = Math.min(
      state.nextCheck - done,
      Math.max(LEAST_TRAJECTORIES, Math.ceil((GRADIENTS_PER_TASK * tuning.stepSize) / tuning.leastTime)),
    );
    const batch = await advance(trajectories, false);
    batch.forEach((made, c) => {
      chains[c].draws.push(...made.draws);
      chains[c].lnDensity.push(...made.lnDensity);
      for (const key of ['accepted', 'gradients', 'divergences'] as const) chains[c][key] += made[key];
    });
    state.trajectories += trajectories;
    if (drawCount() > mostDraws) halveDraws(state);
    const steps = stepsOf(state);
    hooks.onProgress?.(steps, Math.ceil((steps * state.nextCheck) / state.trajectories));
    const nowMs = performance.now();
    if (nowMs < saveAtMs) continue;
    hooks.onCheckpoint?.(state);
    saveAtMs = nowMs + WORK_PER_CHECKPOINT * (performance.now() - nowMs);
  }
  hooks.onCheckpoint?.(state);
}
