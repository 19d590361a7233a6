import { SolveError } from '../common/errors.js';
import { clamp } from '../common/numbers.js';
import { slopeAbove, withNodesAt, type Profile } from './nodes.js';

/** Adds to lg σ a term that is linear between the given heights and constant beyond them. */
export function withCorrection(
  profile: Profile,
  heightsKm: readonly number[],
  lgFactor: readonly number[],
): Profile {
  const correction = { heightsKm, lgSigma: lgFactor };
  const refined = withNodesAt(profile, heightsKm);
  const lgSigma: number[] = [];
  for (let i = 0, k = 0; i < refined.heightsKm.length; i++) {
    const h = Math.max(heightsKm[0], refined.heightsKm[i]);
    while (k + 1 < heightsKm.length && heightsKm[k + 1] <= h) k++;
    const above = h === heightsKm[k] ? 0 : slopeAbove(correction, k) * (h - heightsKm[k]);
    lgSigma.push(refined.lgSigma[i] + (lgFactor[k] + above));
  }
  return { heightsKm: refined.heightsKm, lgSigma };
}

export interface ScaledRange {
  fromKm: number;
  toKm: number;
  factorAtBottom: number;
  factorAtTop: number;
  /** σ returns to its old course within this distance outside the range. */
  edgeKm: number;
}

export function withScaledRange(
  profile: Profile,
  { fromKm, toKm, factorAtBottom, factorAtTop, edgeKm }: ScaledRange,
): Profile {
  if (!(toKm > fromKm))
    throw new SolveError(`A scaled range must end above its start, but runs from ${fromKm} to ${toKm} km.`);
  return withCorrection(
    profile,
    [fromKm - edgeKm, fromKm, toKm, toKm + edgeKm],
    [0, Math.log10(factorAtBottom), Math.log10(factorAtTop), 0],
  );
}

/** Moves everything above `aboveKm` up by `byKm`, stretching or squeezing the air between it and `fixedBelowKm`. */
export function withShift(profile: Profile, aboveKm: number, byKm: number, fixedBelowKm: number): Profile {
  if (!(Math.min(aboveKm, aboveKm + byKm) > fixedBelowKm)) {
    throw new SolveError(
      `A shift from ${aboveKm} to ${aboveKm + byKm} km must stay above fixed_below_km, ${fixedBelowKm} km.`,
    );
  }
  const { heightsKm, lgSigma } = withNodesAt(profile, [fixedBelowKm, aboveKm]);
  const share = (h: number): number => clamp((h - fixedBelowKm) / (aboveKm - fixedBelowKm), 0, 1);
  return { heightsKm: heightsKm.map((h) => h + byKm * share(h)), lgSigma };
}
