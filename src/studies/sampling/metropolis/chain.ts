import { Random } from '../../../common/random.js';
import type { Task } from '../../../common/tasks.js';
import { problemFromJson } from '../../../inverse/search/starts.js';
import type { Draws } from '../draws.js';
import { choose, coloured, densityOf, whitened, type Mixture, type MixtureDensity } from '../mixture.js';
import { posterior, type Density } from '../posterior.js';

/** The shares of independent draws and of autoregressive steps. The rest are random-walk steps. */
const INDEPENDENT = 0.4;
const AUTOREGRESSIVE = 0.4;

/**
 * Metropolis-Hastings steps, each in one of the systems of coordinates and shaped by one component of that system's mixture q.
 * An independent draw crosses between minima. An autoregressive step leaves its component invariant, so both are
 * accepted by the ratio of p/q. A random-walk step gets out of corners where q is far too thin.
 */
function advance(
  density: Density,
  mixtures: readonly Mixture[],
  start: readonly number[],
  drawCount: number,
  thin: number,
  random: Random,
): Draws {
  const batch: Draws = { draws: [], lnDensity: [], accepted: 0 };
  const weights = mixtures.map((mixture) => mixture.map(({ weight }) => weight));
  const evaluators = mixtures.map(densityOf);
  /** The chain's place in each system, and q there, until it moves. */
  let known: { point: number[]; here: MixtureDensity }[] = [];
  let values = [...start];
  let lnDensity = density.ln(values);
  for (let step = 1; step <= drawCount * thin; step++) {
    const c = random.index(mixtures.length);
    const [system, mixture] = [density.coordinates[c], mixtures[c]];
    if (!known[c]) {
      const point = system.toPoint(values);
      known[c] = { point, here: evaluators[c](point) };
    }
    const { point, here } = known[c];
    const move = random.uniform();
    const walks = move >= INDEPENDENT + AUTOREGRESSIVE;
    const k = choose(move < INDEPENDENT ? weights[c] : here.shares, random);
    const noise =
      move < INDEPENDENT
        ? 1
        : walks
          ? (2.4 / Math.sqrt(point.length)) * 20 ** -random.uniform()
          : 4 ** -random.uniform();
    const memory = walks ? 1 : Math.sqrt(1 - noise * noise);
    const proposed = coloured(
      mixture[k],
      whitened(mixture[k], point).map((z) => memory * z + noise * random.normal()),
    );
    const candidate = system.toValues(proposed);
    const there = evaluators[c](proposed);
    const lnBack = walks ? Math.log(there.shares[k] / here.shares[k]) : here.ln - there.ln;
    // With the chance drawn first, most candidates are refused before all their targets are solved.
    const floor =
      lnDensity + Math.log(random.uniform()) - system.lnVolume(candidate) + system.lnVolume(values) - lnBack;
    const lnCandidate = Number.isNaN(floor) ? -Infinity : density.ln(candidate, floor);
    if (lnCandidate > floor) {
      [values, lnDensity, known] = [candidate, lnCandidate, []];
      batch.accepted++;
    }
    if (step % thin === 0) {
      batch.draws.push(values);
      batch.lnDensity.push(lnDensity);
    }
  }
  return batch;
}

interface ChainJob {
  configJson: string;
  mixtures: Mixture[];
  start: number[];
  drawCount: number;
  thin: number;
  randomKeys: number[];
}

export const chainTask: Task<ChainJob, Draws> = {
  name: 'chain',
  run({ configJson, mixtures, start, drawCount, thin, randomKeys }) {
    const density = posterior(problemFromJson(configJson).problem);
    return advance(density, mixtures, start, drawCount, thin, new Random(...randomKeys));
  },
};
