import { stepsThrough, sum } from '../../../common/numbers.js';
import { collect } from '../../../common/tasks.js';
import { lgSigmaAt, topKm } from '../../../profile/nodes.js';
import { diagnose, hasConverged, tailSize, worstOf, type Diagnostics } from '../diagnostics.js';
import type { Draws, HeightDiagnostics, Sampled, SamplerRun } from '../draws.js';
import { nutsTask } from './chain.js';
import { runNuts } from './rounds.js';
import { initialNutsState, resumedNutsState, stepsOf, type NutsState } from './state.js';

/** lg σ is judged at the nodes of a profile; if it has few or very many, at about this many heights. */
const HEIGHTS = 50;

/** For each profile, the draws of lg σ of each chain at the heights where it varies. */
function lgSigmaDraws(
  { problem, minima }: SamplerRun,
  chains: readonly Draws[],
): { heightKm: number; lgSigma: number[][] }[][] {
  return problem.model.profiles.map(({ build }) => {
    const best = build(minima[0]);
    const count = best.heightsKm.length;
    const heightsKm =
      count > HEIGHTS / 2 && count < 2 * HEIGHTS
        ? best.heightsKm
        : stepsThrough(0, topKm(best), topKm(best) / HEIGHTS);
    const profiles = chains.map(({ draws }) => draws.map(build));
    return heightsKm.flatMap((heightKm) => {
      const lgSigma = profiles.map((chain) => chain.map((profile) => lgSigmaAt(profile, heightKm)));
      const varies = lgSigma.some((chain) => chain.some((lg) => Math.abs(lg - lgSigma[0][0]) > 1e-10));
      return varies ? [{ heightKm, lgSigma }] : [];
    });
  });
}

export async function sampleByNuts(run: SamplerRun, resumeFrom?: NutsState): Promise<Sampled> {
  const { problem, settings, configJson, runner } = run;
  const state = resumeFrom ? resumedNutsState(resumeFrom) : initialNutsState(problem, run.minima, settings);
  const { chains } = state;
  const ofParameter = (j: number): Diagnostics =>
    diagnose(chains.map(({ draws }) => draws.map((draw) => draw[j])));
  let latest: { trajectories: number; heights: HeightDiagnostics[]; worst: Diagnostics } | undefined;
  function judged(ofProfiles?: ReturnType<typeof lgSigmaDraws>): NonNullable<typeof latest> {
    const { trajectories } = state;
    if (latest?.trajectories === trajectories) return latest;
    const each = (ofProfiles ?? lgSigmaDraws(run, chains)).map((heights) =>
      heights.map(({ heightKm, lgSigma }) => ({ heightKm, ...diagnose(lgSigma) })),
    );
    const heights = each.map((ofProfile) => ({
      height_km: ofProfile.map(({ heightKm }) => heightKm),
      r_hat: ofProfile.map(({ r_hat }) => r_hat),
      effective_size: ofProfile.map(({ effective_size }) => effective_size),
    }));
    const worst = worstOf([
      ...each.flat(),
      ...problem.parameters.flatMap(({ curve }, j) => (curve ? [] : ofParameter(j))),
    ]);
    return (latest = { trajectories, heights, worst });
  }
  await runNuts(state, settings, run.seed, {
    run: (jobs) =>
      collect(
        { map: runner.map },
        nutsTask,
        jobs.map((job) => ({ ...job, configJson })),
      ),
    diagnose() {
      // The workers wait for this, and the tails at a few heights show most failures.
      const ofProfiles = lgSigmaDraws(run, chains);
      const size = Math.min(
        ...ofProfiles.flat().flatMap(({ lgSigma }, i) => (i % 2 === 0 ? tailSize(lgSigma) : [])),
      );
      return size < settings.effective_size
        ? { r_hat: Infinity, effective_size: size }
        : judged(ofProfiles).worst;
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
