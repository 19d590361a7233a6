import type { Complex } from 'complex.js';
import { InputError } from '../common/errors.js';
import { doubles } from '../common/numbers.js';
import { NO_PARAMETERS, type NodeChain } from '../profile/chain.js';
import { profileFault, type Profile } from '../profile/nodes.js';
import { EARTH_RADIUS_KM, wavenumberPerKm } from '../common/constants.js';
import { solveCurve } from './fast/curve.js';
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
 * The propagation constant ν(f) of the zeroth mode, to 1e-6 relative from 3 Hz to 3 kHz.
 * @param frequenciesHz f in Hz, in any order
 */
export function dispersion(
  profile: Profile,
  frequenciesHz: ArrayLike<number>,
  options: CavityOptions = {},
): Dispersion {
  return solveInAnyOrder(profile, frequenciesHz, options, NO_PARAMETERS, undefined);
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
  chain: NodeChain,
  dNu: Float64Array | undefined,
): Dispersion {
  const radiusKm = checkedRadiusKm(profile, options);
  const frequenciesHz = Array.isArray(frequencies) ? (frequencies as number[]) : Array.from(frequencies);
  const order = checkFrequencies(frequenciesHz) ? undefined : risingOrder(frequenciesHz);
  const solved = solveCurve(profile, radiusKm, order?.map((i) => frequenciesHz[i]) ?? frequenciesHz, chain);
  const nu = inFirstOrder(solved.nu, order);
  dNu?.set(inFirstOrder(solved.dNu, order));
  const [re, im] = [doubles(), doubles()];
  for (let at = 0; at < nu.length; at += 2) {
    re.push(nu[at]);
    im.push(nu[at + 1]);
  }
  return { re, im };
}

/** Undoes `risingOrder` on a table with a row for each frequency. */
function inFirstOrder(sorted: Float64Array, order: readonly number[] | undefined): Float64Array {
  if (!order) return sorted;
  const rowSize = sorted.length / order.length;
  const table = new Float64Array(sorted.length);
  order.forEach((i, rank) => table.set(sorted.subarray(rank * rowSize, (rank + 1) * rowSize), i * rowSize));
  return table;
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
