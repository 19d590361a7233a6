import { vector } from '../common/numbers.js';
import type { NodeChain, Profile } from './nodes.js';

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

/** A change to a layer lifts every node above it, so one sum from the top down gives all the derivatives. */
export function kneeChain(
  { topsKm, scaleHeightsKm }: Knees,
  indices: KneeIndices,
  parameterCount: number,
): NodeChain {
  const slopes = vector(topsKm.length, (i) => 1 / (scaleHeightsKm[i] * Math.LN10));
  const risePerScaleHeight = vector(
    topsKm.length,
    (i) => (-slopes[i] * (topsKm[i] - (i > 0 ? topsKm[i - 1] : 0))) / scaleHeightsKm[i],
  );
  const { ground, tops, scaleHeights } = indices;
  return {
    parameterCount,
    apply({ perLgSigma, perKm }, out, offset, stride) {
      let above = 0;
      let shiftAbove = 0;
      for (let i = slopes.length - 1; i >= 0; i--) {
        above += perLgSigma[i + 1];
        const shift = above * slopes[i];
        if (tops[i] >= 0) out[offset + tops[i] * stride] = perKm[i + 1] + shift - shiftAbove;
        if (scaleHeights[i] >= 0) out[offset + scaleHeights[i] * stride] = above * risePerScaleHeight[i];
        shiftAbove = shift;
      }
      if (ground >= 0) out[offset + ground * stride] = above + perLgSigma[0];
    },
  };
}
