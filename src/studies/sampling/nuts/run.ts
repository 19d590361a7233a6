import { stepsThrough, sum, variance } from '../../../common/numbers.js';
import { collect } from '../../../common/tasks.js';
import { lgSigmaAt, topKm } from '../../../profile/nodes.js';
import { diagnose, hasConverged, worstOf, type Diagnostics } from '../diagnostics.js';
import type { Draws, HeightDiagnostics, Sampled, SamplerRun } from '../draws.js';
import { nutsTask } from './chain.js';
import { runNuts } from './rounds.js';
import { initialNutsState, resumedNutsState, stepsOf, type NutsState } from './state.js';

/** lg σ is judged at the nodes of a profile; if it has few or very many, at about this many heights. */
const HEIGHTS = 50;

function heightDiagnostics(
  { problem, minima }: SamplerRun,
  chains: readonly Draws[],
  stride: number,
): HeightDiagnostics[] {
  return problem.model.profiles.map(({ build }) => {
    const best = build(minima[0]);
    const count = best.heightsKm.length;
    const heightsKm =
      count > HEIGHTS / 2 && count < 2 * HEIGHTS
        ? best.heightsKm
        : stepsThrough(0, topKm(best), topKm(best) / HEIGHTS);
    const profiles = chains.map(({ draws }) => draws.map(build));
    const judged = heightsKm.flatMap((h, i) => {
      if (i % stride !== 0) return [];
      const lgSigma = profiles.map((chain) => chain.map((profile) => lgSigmaAt(profile, h)));
      return variance(lgSigma.flat()) > 1e-20 ? [{ h, ...diagnose(lgSigma) }] : [];
    });
    return {
      height_km: judged.map(({ h }) => h),
      r_hat: judged.map(({ r_hat }) => r_hat),
      effective_size: judged.map(({ effective_size }) => effective_size),
    };
  });
}

export async function sampleByNuts(run: SamplerRun, resumeFrom?: NutsState): Promise<Sampled> {
  const { problem, settings, configJson, runner } = run;
  const state = resumeFrom ? resumedNutsState(resumeFrom) : initialNutsState(problem, run.minima, settings);
  const { chains } = state;
  const ofParameter = (j: number): Diagnostics =>
    diagnose(chains.map(({ draws }) => draws.map((draw) => draw[j])));
  let latest: { trajectories: number; heights: HeightDiagnostics[]; worst: Diagnostics } | undefined;
  function judged(stride = 1): NonNullable<typeof latest> {
    const { trajectories } = state;
    if (latest?.trajectories === trajectories) return latest;
    const heights = heightDiagnostics(run, chains, stride);
    const worst = worstOf([
      ...heights.flatMap(({ r_hat, effective_size }) =>
        r_hat.map((one, i) => ({ r_hat: one, effective_size: effective_size[i] })),
      ),
      ...problem.parameters.flatMap(({ curve }, j) => (curve ? [] : ofParameter(j))),
    ]);
    if (stride === 1) latest = { trajectories, heights, worst };
    return { trajectories, heights, worst };
  }
  await runNuts(state, settings, run.seed, {
    run: (jobs) =>
      collect(
        { map: runner.map },
        nutsTask,
        jobs.map((job) => ({ ...job, configJson })),
      ),
    diagnose() {
      // The workers wait for this, and a few heights show most failures.
      const { worst } = judged(4);
      return hasConverged(worst, settings) ? judged().worst : worst;
    },
    onCheckpoint: run.save,
    onProgress: runner.onProgress,
  });
  const { heights, worst } = judged();
  const total = (key: 'gradients' | 'accepted' | 'divergences'): number =>
    sum(chains.map((chain) => chain[key]));
  const trajectories = chains.length * state.trajectories;
  return {
    chains,
    converged: hasConverged(worst, settings),
    diagnostics: { worst, heights, parameters: problem.parameters.map((_, j) => ofParameter(j)) },
    facts: {
      method: 'nuts',
      steps: stepsOf(state),
      kept_steps: Math.round(total('gradients') / chains.length),
      acceptance: total('accepted') / trajectories,
      minima: state.weighty,
      light_minima: state.minima.length - state.weighty,
      trajectories,
      divergences: total('divergences'),
      step_size: state.tuning.stepSize,
    },
  };
}
