import { bisectLeft } from 'd3-array';
import { mean, quantile, sum, variance } from '../../common/numbers.js';

/** The diagnostics of Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021), for one quantity: a list of draws for each chain. */
type Chains = readonly (readonly number[])[];

export interface Diagnostics {
  /** The greater of the rank-normalised split R-hat and that of the folded draws. */
  r_hat: number;
  /** The least of the bulk's effective size and those of the 5% and 95% tails. */
  effective_size: number;
}

/** The normal quantile, to 5e-4 (Abramowitz and Stegun, 26.2.23). */
function normalQuantile(p: number): number {
  const t = Math.sqrt(-2 * Math.log(Math.min(p, 1 - p)));
  return (
    Math.sign(p - 0.5) *
    (t - (2.515517 + t * (0.802853 + t * 0.010328)) / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308))))
  );
}

function sortedDraws(chains: Chains): Float64Array {
  const all = new Float64Array(sum(chains.map(({ length }) => length)));
  chains.reduce((at, chain) => (all.set(chain, at), at + chain.length), 0);
  return all.sort();
}

export function rankNormalised(chains: Chains, sorted = sortedDraws(chains)): number[][] {
  const scores = new Float64Array(sorted.length);
  for (let first = 0, next = 1; first < sorted.length; first = next++) {
    while (sorted[next] === sorted[first]) next++;
    scores[first] = normalQuantile(((first + next + 1) / 2 - 3 / 8) / (sorted.length + 1 / 4));
  }
  return chains.map((chain) => chain.map((value) => scores[bisectLeft(sorted, value)]));
}

function variances(chains: Chains): { within: number; pooled: number } {
  const length = chains[0].length;
  const within = mean(chains.map(variance));
  return { within, pooled: (within * (length - 1)) / length + variance(chains.map(mean)) };
}

/** By Geyer's initial monotone sequence. */
function effectiveSize(chains: Chains): number {
  const { within, pooled } = variances(chains);
  const length = chains[0].length;
  if (!(pooled > 0)) return 1;
  const centred = chains.map((chain) => {
    const centre = mean(chain);
    return chain.map((value) => value - centre);
  });
  const correlation = (lag: number): number => {
    let product = 0;
    for (const chain of centred) for (let i = lag; i < length; i++) product += chain[i] * chain[i - lag];
    return lag === 0 ? 1 : 1 - (within - product / (length * chains.length)) / pooled;
  };
  let time = -1;
  for (let lag = 0, pair = Infinity; lag + 1 < length; lag += 2) {
    pair = Math.min(pair, correlation(lag) + correlation(lag + 1));
    if (!(pair > 0)) break;
    time += 2 * pair;
  }
  return (length * chains.length) / Math.max(time, 1 / Math.log10(length * chains.length));
}

/** Chains that never move would have an infinite R-hat, which JSON cannot hold. */
const WORST_R_HAT = 99;

function halvesOf(chains: Chains): Chains {
  const half = chains[0].length >> 1;
  return chains.flatMap((chain) => [chain.slice(0, half), chain.slice(-half)]);
}

function tailSizeOf(halves: Chains, sorted: Float64Array): number {
  const edges = [0.05, 0.95].map((p) => quantile(sorted, p));
  // A tail that lies in one repeated value, such as a clipped σ, has no size of its own.
  return Math.min(
    ...edges
      .filter((edge) => edge < sorted[sorted.length - 1])
      .map((edge) => effectiveSize(halves.map((chain) => chain.map((value) => Number(value <= edge))))),
  );
}

/** An upper bound of `effective_size`, at a small part of the cost. */
export function tailSize(chains: Chains): number {
  const halves = halvesOf(chains);
  return tailSizeOf(halves, sortedDraws(halves));
}

export function diagnose(chains: Chains): Diagnostics {
  const halves = halvesOf(chains);
  const sorted = sortedDraws(halves);
  const median = quantile(sorted, 0.5);
  const bulk = rankNormalised(halves, sorted);
  const rHats = [bulk, rankNormalised(halves.map((chain) => chain.map((value) => Math.abs(value - median))))]
    .map(variances)
    .map(({ within, pooled }) => (within > 0 ? Math.sqrt(pooled / within) : WORST_R_HAT));
  return {
    r_hat: Math.min(WORST_R_HAT, Math.max(...rHats)),
    effective_size: Math.min(effectiveSize(bulk), tailSizeOf(halves, sorted)),
  };
}

export function worstOf(all: readonly Diagnostics[]): Diagnostics {
  return {
    r_hat: Math.max(...all.map(({ r_hat }) => r_hat)),
    effective_size: Math.min(...all.map(({ effective_size }) => effective_size)),
  };
}

export function hasConverged({ r_hat, effective_size }: Diagnostics, wanted: Diagnostics): boolean {
  return r_hat < wanted.r_hat && effective_size >= wanted.effective_size;
}
