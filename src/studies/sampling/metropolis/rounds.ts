import { mean, sum } from '../../../common/numbers.js';
import { Random } from '../../../common/random.js';
import { collect } from '../../../common/tasks.js';
import type { SampleConfig } from '../../study-schemas.js';
import type { Draws, Sampled, SamplerRun } from '../draws.js';
import { diagnose, hasConverged, worstOf } from '../diagnostics.js';
import { componentOf, fitMixture, widened, type Mixture } from '../mixture.js';
import { posterior, type Density } from '../posterior.js';
import { thinned } from '../summary.js';
import { chainTask } from './chain.js';

/** Rounds that only teach the proposals. */
const WARM_UP_ROUNDS = 3;
/** A round that would converge at twice its planned length goes on, and is judged at each of these lengths. */
const LONGEST_ROUND = 2;
const ROUND_LENGTHS = [1, 1.25, 1.6, LONGEST_ROUND];
/** No task takes more steps than this, so that checkpoints are seconds apart. */
const STEPS_PER_TASK = 2500;
const MOST_COMPONENTS = 12;
const MOST_POINTS_TO_FIT = 6000;
/** The shares of the proposals that come from the minima, however rarely the chains visit them, and from widened components. */
const FROM_MINIMA = 0.06;
const WIDENED = 0.1;

/** All that the sampler knows between two tasks, as plain data: a checkpoint. */
export interface MetropolisState {
  /** For each system of coordinates: a component at each minimum, and the present round's proposals. */
  minima: Mixture[];
  mixtures: Mixture[];
  round: number;
  /** The round's draws so far. */
  chains: (Draws & { at: number[] })[];
  /** Of each chain, in the rounds before this one. */
  earlierSteps: number;
}

/** Rounds grow by thinning, so memory does not grow with them. */
function schedule(round: number, { chains, effective_size }: SampleConfig): { draws: number; thin: number } {
  if (round < WARM_UP_ROUNDS) return { draws: 500, thin: round + 1 };
  const draws = Math.max(500, 2 * Math.ceil((4 * effective_size) / chains));
  return { draws, thin: Math.round(3 * 1.7 ** (round - WARM_UP_ROUNDS)) };
}

function normalised(mixture: Mixture, share: number): Mixture {
  const total = sum(mixture.map(({ weight }) => weight));
  return mixture.map((component) => ({ ...component, weight: (share * component.weight) / total }));
}

const startingAt = (at: number[]): MetropolisState['chains'][0] => ({
  at,
  draws: [],
  lnDensity: [],
  accepted: 0,
});

/** @param clouds for each minimum, points of non-zero density that are spread about it as the posterior roughly is */
export function initialState(
  density: Density,
  clouds: readonly number[][][],
  chains: number,
): MetropolisState {
  const minima = density.coordinates.map((system) =>
    normalised(
      clouds.map((cloud) => componentOf(cloud.map(system.toPoint))),
      1,
    ),
  );
  // The chains start in all the minima, so that R-hat shows it if they do not cross between them.
  const starts = Array.from(
    { length: chains },
    (_, c) => clouds[c % clouds.length].at(-1 - (c % clouds[c % clouds.length].length)) ?? [],
  );
  return { minima, mixtures: minima, round: 0, chains: starts.map(startingAt), earlierSteps: 0 };
}

function learntMixtures(
  density: Density,
  { chains, minima, round }: MetropolisState,
  seed: number,
): Mixture[] {
  // The first round begins far from equilibrium.
  const all = chains.flatMap(({ draws }) => draws.slice(round === 0 ? draws.length >> 1 : 0));
  const draws = thinned(all, MOST_POINTS_TO_FIT);
  const moves = Math.min(draws.length, sum(chains.map(({ accepted }) => accepted)));
  const size = draws[0].length;
  const most = Math.max(1, Math.min(MOST_COMPONENTS, 2 + 2 * round, Math.floor(moves / (3 * size * size))));
  return density.coordinates.map((system, c) => {
    const learnt = fitMixture(draws.map(system.toPoint), most, new Random(seed, round, c, 0));
    const heaviest = learnt.toSorted((a, b) => b.weight - a.weight).slice(0, 4);
    return [
      ...normalised(learnt, 1 - FROM_MINIMA - WIDENED),
      ...normalised(
        heaviest.map((component) => widened(component, 1 + 1.6 / Math.sqrt(size), component.weight)),
        WIDENED,
      ),
      ...normalised(minima[c], FROM_MINIMA),
    ];
  });
}

/** Adds to the round until each chain has so many draws. */
async function drawUpTo(
  { configJson, seed, runner, save }: SamplerRun,
  state: MetropolisState,
  draws: number,
  thin: number,
): Promise<void> {
  const { round, mixtures, chains, earlierSteps } = state;
  for (let done = chains[0].draws.length; done < draws; done = chains[0].draws.length) {
    const drawCount = Math.min(draws - done, Math.ceil(STEPS_PER_TASK / thin));
    const jobs = chains.map(({ at }, c) => ({
      configJson,
      mixtures,
      start: at,
      drawCount,
      thin,
      randomKeys: [seed, round, c, done, 0],
    }));
    const batches = await collect({ map: runner.map }, chainTask, jobs);
    batches.forEach((batch, c) => {
      chains[c].draws.push(...batch.draws);
      chains[c].lnDensity.push(...batch.lnDensity);
      chains[c].accepted += batch.accepted;
      chains[c].at = batch.draws[drawCount - 1];
    });
    save?.(state);
    runner.onProgress?.(earlierSteps + (done + drawCount) * thin, earlierSteps + draws * thin);
  }
}

/**
 * Runs rounds of growing length until one has converged. Proposals are fixed within a round and learnt from the
 * round before, and only the last round's draws are kept: so they are those of plain Markov chains.
 */
export async function runChains(run: SamplerRun, from: MetropolisState): Promise<Sampled> {
  const { problem, settings, seed } = run;
  for (let state = from; ;) {
    const { round, chains, earlierSteps } = state;
    const { draws: planned, thin } = schedule(round, settings);
    let steps = earlierSteps;
    for (const length of round < WARM_UP_ROUNDS ? [1] : ROUND_LENGTHS) {
      const draws = Math.ceil(length * planned);
      // A resumed round may be past this length.
      if (draws < chains[0].draws.length) continue;
      steps = earlierSteps + draws * thin;
      await drawUpTo(run, state, draws, thin);
      if (round < WARM_UP_ROUNDS) break;
      const parameters = chains[0].at.map((_, j) =>
        diagnose(chains.map((chain) => chain.draws.map((draw) => draw[j]))),
      );
      const worst = worstOf(parameters);
      const converged = hasConverged(worst, settings);
      const next = schedule(round + 1, settings);
      if (converged || steps + next.draws * next.thin > settings.max_steps)
        return {
          chains,
          converged,
          diagnostics: { worst, parameters },
          facts: {
            method: 'metropolis',
            steps,
            kept_steps: draws * thin,
            acceptance: mean(chains.map(({ accepted }) => accepted / (draws * thin))),
            minima: state.minima[0].length,
          },
        };
      if ((worst.effective_size / length) * LONGEST_ROUND < settings.effective_size) break;
    }
    state = {
      ...state,
      round: round + 1,
      mixtures: learntMixtures(posterior(problem), state, seed),
      chains: chains.map(({ at }) => startingAt(at)),
      earlierSteps: steps,
    };
  }
}
