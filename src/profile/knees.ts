import { doubles, vector } from '../common/numbers.js';
import { Move, type NodeChain } from './chain.js';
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
  const heightsKm = vector(topsKm.length + 1, (i) => (i === 0 ? 0 : topsKm[i - 1]));
  const lgSigma = vector(1, () => groundLgSigma);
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
  const terms = doubles();
  if (ground >= 0) terms.push(ground, 0, Move.LIFT_FROM_HERE, 1);
  for (let i = 0; i < topsKm.length; i++) {
    const slope = Math.LOG10E / scaleHeightsKm[i];
    const rise = slope * (topsKm[i] - (i > 0 ? topsKm[i - 1] : 0));
    if (scaleHeights[i] >= 0)
      terms.push(scaleHeights[i], i + 1, Move.LIFT_FROM_HERE, -rise / scaleHeightsKm[i]);
    if (tops[i] < 0) continue;
    terms.push(tops[i], i + 1, Move.RAISE, 1);
    terms.push(tops[i], i + 1, Move.LIFT_FROM_HERE, slope);
    if (i + 1 < topsKm.length)
      terms.push(tops[i], i + 2, Move.LIFT_FROM_HERE, -Math.LOG10E / scaleHeightsKm[i + 1]);
  }
  return { parameterCount, terms };
}
