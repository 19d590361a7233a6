import type { Complex } from 'complex.js';
import { InputError } from '../common/errors.js';
import { doubles } from '../common/numbers.js';
import { profileFault, type NodeChain, type Profile } from '../profile/nodes.js';
import { EARTH_RADIUS_KM, wavenumberPerKm } from '../common/constants.js';
import { solveCurve, type CurveOutput } from './fast/curve.js';
import { solveHeights } from './fast/heights.js';
import { nuFromLambda } from './propagation.js';

/** ν at each frequency. A decaying wave has Im ν < 0. */
export interface Dispersion {
  re: number[];
  im: number[];
}

export interface DispersionWithJacobian extends Dispersion {
  /** For P parameters, ∂ν(fᵢ)/∂pⱼ has its real part at 2(iP + j) and its imaginary part after it. */
  dNu: Float64Array;
}

export interface CavityOptions {
  /** a, the planet's radius in km. Default 6371. */
  radiusKm?: number;
}

/** The zeroth mode at one frequency. */
export interface GuidedWave {
  frequencyHz: number;
  nu: Complex;
  /** H_C. */
  electricHeightKm: Complex;
  /** H_L. */
  magneticHeightKm: Complex;
}

/** The solvers take frequencies in this range. The model, an isotropic ionosphere, is meant for 3 Hz to 3 kHz. */
export const FREQUENCY_LIMITS_HZ = { min: 0.01, max: 10_000 } as const;

/**
 * The propagation constant ν(f) of the zeroth mode, to 1e-6 relative.
 * @param frequenciesHz f in Hz, in any order
 */
export function dispersion(
  profile: Profile,
  frequenciesHz: ArrayLike<number>,
  options: CavityOptions = {},
): Dispersion {
  const { re, im } = solveInAnyOrder(profile, frequenciesHz, options, undefined, undefined);
  return { re, im };
}

/** ν(f) and its exact derivatives by the parameters of `chain`. `reuse` is a `dNu` of the same shape to overwrite. */
export function dispersionWithJacobian(
  profile: Profile,
  frequenciesHz: ArrayLike<number>,
  chain: NodeChain,
  options: CavityOptions = {},
  reuse?: Float64Array,
): DispersionWithJacobian {
  const dNu = reuse ?? new Float64Array(2 * frequenciesHz.length * chain.parameterCount);
  const { re, im } = solveInAnyOrder(profile, frequenciesHz, options, chain, dNu);
  return { re, im, dNu };
}

/** ν and the characteristic heights, from a direct solve at each frequency. */
export function guidedWaves(
  profile: Profile,
  frequenciesHz: readonly number[],
  options: CavityOptions = {},
): GuidedWave[] {
  const radiusKm = checkedRadiusKm(profile, options);
  checkFrequencies(frequenciesHz);
  const order = risingOrder(frequenciesHz);
  const solved = solveHeights(
    profile,
    radiusKm,
    order.map((i) => frequenciesHz[i]),
  );
  const waves = new Array<GuidedWave>(order.length);
  order.forEach((i, rank) => {
    const frequencyHz = frequenciesHz[i];
    const { s2, electricKm } = solved[rank];
    const nu = nuFromLambda(s2.mul((wavenumberPerKm(frequencyHz) * radiusKm) ** 2));
    waves[i] = { frequencyHz, nu, electricHeightKm: electricKm, magneticHeightKm: s2.mul(electricKm) };
  });
  return waves;
}

function solveInAnyOrder(
  profile: Profile,
  frequencies: ArrayLike<number>,
  options: CavityOptions,
  chain: NodeChain | undefined,
  dNu: Float64Array | undefined,
): CurveOutput {
  const radiusKm = checkedRadiusKm(profile, options);
  const frequenciesHz = Array.isArray(frequencies) ? (frequencies as number[]) : Array.from(frequencies);
  const out: CurveOutput = { re: doubles(), im: doubles(), chain, dNu };
  if (checkFrequencies(frequenciesHz)) {
    solveCurve(profile, radiusKm, frequenciesHz, out);
    return out;
  }
  const order = risingOrder(frequenciesHz);
  const sorted: CurveOutput = { re: doubles(), im: doubles(), chain, dNu: dNu?.slice() };
  solveCurve(
    profile,
    radiusKm,
    order.map((i) => frequenciesHz[i]),
    sorted,
  );
  const rowSize = 2 * (chain?.parameterCount ?? 0);
  out.re = sorted.re.slice();
  out.im = sorted.im.slice();
  order.forEach((i, rank) => {
    out.re[i] = sorted.re[rank];
    out.im[i] = sorted.im[rank];
    if (sorted.dNu) dNu?.set(sorted.dNu.subarray(rank * rowSize, (rank + 1) * rowSize), i * rowSize);
  });
  return out;
}

function risingOrder(values: readonly number[]): number[] {
  return values.map((_, i) => i).sort((a, b) => values[a] - values[b]);
}

function checkedRadiusKm(profile: Profile, { radiusKm = EARTH_RADIUS_KM }: CavityOptions): number {
  const fault = profileFault(profile);
  if (fault !== undefined) throw new InputError(fault);
  if (!(radiusKm > 0 && Number.isFinite(radiusKm)))
    throw new InputError(`The radius must be a positive number of km, not ${radiusKm}.`);
  return radiusKm;
}

/** Refuses frequencies out of range, and says whether they are in rising order. */
function checkFrequencies(frequenciesHz: readonly number[]): boolean {
  const { min, max } = FREQUENCY_LIMITS_HZ;
  let rising = true;
  for (let i = 0; i < frequenciesHz.length; i++) {
    const f = frequenciesHz[i];
    if (typeof f !== 'number' || !(f >= min && f <= max))
      throw new InputError(`A frequency must be a number from ${min} to ${max} Hz, not ${f}.`);
    if (i > 0 && f < frequenciesHz[i - 1]) rising = false;
  }
  return rising;
}
