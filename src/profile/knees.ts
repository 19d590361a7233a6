import { shortLived } from '../common/numbers.js';
import { Move, TERM_SIZE, type NodeChain } from './chain.js';
import type { Profile } from './nodes.js';

/** A piecewise-exponential profile. Each layer's top is a knee; the last one's is the top of the model. */
export interface Knees {
  groundLgSigma: number;
  topsKm: readonly number[];
  /** H, the e-folding height of each layer. A negative one is a falling layer. */
  scaleHeightsKm: readonly number[];
}

/** Which free parameter each number of a knee model is, or −1 if it is fixed. */
export interface KneeIndices {
  ground: number;
  tops: readonly number[];
  scaleHeights: readonly number[];
}

export function kneeNodes({ groundLgSigma, topsKm, scaleHeightsKm }: Knees): Profile {
  const heightsKm = [0, ...topsKm];
  const lgSigma = [groundLgSigma];
  for (let i = 0; i < topsKm.length; i++)
    lgSigma.push(lgSigma[i] + (heightsKm[i + 1] - heightsKm[i]) / (scaleHeightsKm[i] * Math.LN10));
  return { heightsKm, lgSigma };
}

/** A change to a layer lifts every node above it. */
export function kneeChain(
  { topsKm, scaleHeightsKm }: Knees,
  { ground, tops, scaleHeights }: KneeIndices,
  parameterCount: number,
): NodeChain {
  const terms = shortLived(TERM_SIZE * (1 + 4 * topsKm.length));
  let size = 0;
  const add = (parameter: number, node: number, move: Move, amount: number): void => {
    terms[size++] = parameter;
    terms[size++] = node;
    terms[size++] = move;
    terms[size++] = amount;
  };
  if (ground >= 0) add(ground, 0, Move.LIFT_FROM_HERE, 1);
  for (let i = 0; i < topsKm.length; i++) {
    const slope = Math.LOG10E / scaleHeightsKm[i];
    const rise = slope * (topsKm[i] - (i > 0 ? topsKm[i - 1] : 0));
    if (scaleHeights[i] >= 0) add(scaleHeights[i], i + 1, Move.LIFT_FROM_HERE, -rise / scaleHeightsKm[i]);
    if (tops[i] < 0) continue;
    add(tops[i], i + 1, Move.RAISE, 1);
    add(tops[i], i + 1, Move.LIFT_FROM_HERE, slope);
    if (i + 1 < topsKm.length) add(tops[i], i + 2, Move.LIFT_FROM_HERE, -Math.LOG10E / scaleHeightsKm[i + 1]);
  }
  return { parameterCount, terms: terms.subarray(0, size) };
}
