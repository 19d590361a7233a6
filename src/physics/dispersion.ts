import { Complex } from 'complex.js';
import { EARTH_RADIUS_KM } from '../common/constants.js';
import { InputError } from '../common/errors.js';
import { shortLivedCopy } from '../common/numbers.js';
import { NO_PARAMETERS, type NodeChain } from '../profile/chain.js';
import { profileFault, withGeomagnetic, type Profile } from '../profile/nodes.js';
import { solveCurve, type ComplexCurve } from './fast/curve.js';
import { magnetisedCurve } from './magnetised/curve.js';
import { lambdaFromNu, magneticHeightKm } from './propagation.js';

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

/** The solvers take frequencies in this range. The model of an isotropic ionosphere is meant for 3 Hz to 3 kHz. */
export const FREQUENCY_LIMITS_HZ = { min: 0.01, max: 10_000 } as const;

/**
 * The propagation constant ν(f) of the zeroth mode, to 1e-6 relative from 3 Hz to 3 kHz. If the profile has a
 * geomagnetic field, it is good to 1e-5 for one path and 1e-3 for the dipole, from 3 to 300 Hz.
 * @param frequenciesHz f in Hz, in any order
 */
export function dispersion(
  profile: Profile,
  frequenciesHz: ArrayLike<number>,
  options: CavityOptions = {},
): Dispersion {
  return parts(solveInAnyOrder(profile, frequenciesHz, options, NO_PARAMETERS, false)[0].values);
}

/** ν(f) and its exact derivatives by the parameters of `chain`. `reuse` is a `dNu` of the same shape to overwrite. */
export function dispersionWithJacobian(
  profile: Profile,
  frequenciesHz: ArrayLike<number>,
  chain: NodeChain,
  options: CavityOptions = {},
  reuse?: Float64Array,
): DispersionWithJacobian {
  const [{ values, rows }] = solveInAnyOrder(profile, frequenciesHz, options, chain, false);
  const { re, im } = parts(values);
  reuse?.set(rows);
  return { re, im, dNu: reuse ?? rows.slice() };
}

/** ν and, if asked, H_C in km, each with its exact derivatives by the parameters of `chain`. */
export function solveWaves(
  profile: Profile,
  frequenciesHz: readonly number[],
  chain: NodeChain,
  options: CavityOptions,
  withHeights: boolean,
): ComplexCurve[] {
  const curves = solveInAnyOrder(profile, frequenciesHz, options, chain, withHeights);
  for (let i = 0; i < curves.length; i++) {
    const curve = curves[i];
    curve.values = shortLivedCopy(curve.values);
    curve.rows = shortLivedCopy(curve.rows);
  }
  return curves;
}

/** ν and the characteristic heights at each frequency. */
export function guidedWaves(
  profile: Profile,
  frequenciesHz: readonly number[],
  options: CavityOptions = {},
): GuidedWave[] {
  const [nu, electric] = solveInAnyOrder(profile, frequenciesHz, options, NO_PARAMETERS, true);
  return frequenciesHz.map((f, i) =>
    guidedWave(f, complexAt(nu, i), complexAt(electric, i), options.radiusKm ?? EARTH_RADIUS_KM),
  );
}

export function guidedWave(
  frequencyHz: number,
  nu: Complex,
  electricHeightKm: Complex,
  radiusKm: number,
): GuidedWave {
  const magnetic = magneticHeightKm(lambdaFromNu(nu), electricHeightKm, frequencyHz, radiusKm);
  return { frequencyHz, nu, electricHeightKm, magneticHeightKm: magnetic };
}

export function complexAt({ values }: ComplexCurve, i: number): Complex {
  return new Complex(values[2 * i], values[2 * i + 1]);
}

function parts(values: Float64Array): Dispersion {
  const nu: Dispersion = { re: [], im: [] };
  for (let at = 0; at < values.length; at += 2) {
    nu.re.push(values[at]);
    nu.im.push(values[at + 1]);
  }
  return nu;
}

function solveInAnyOrder(
  profile: Profile,
  frequencies: ArrayLike<number>,
  options: CavityOptions,
  chain: NodeChain,
  withHeights: boolean,
): ComplexCurve[] {
  const radiusKm = checkedRadiusKm(profile, options);
  const frequenciesHz = Array.isArray(frequencies) ? (frequencies as number[]) : Array.from(frequencies);
  if (checkFrequencies(frequenciesHz))
    return solveRising(profile, radiusKm, frequenciesHz, chain, withHeights);
  const order = risingOrder(frequenciesHz);
  const rising = order.map((i) => frequenciesHz[i]);
  return solveRising(profile, radiusKm, rising, chain, withHeights).map(({ values, rows }) => ({
    values: inFirstOrder(values, order),
    rows: inFirstOrder(rows, order),
  }));
}

/** Under a geomagnetic field, ν is the magnetised solver's and H_C stays the isotropic one. */
function solveRising(
  profile: Profile,
  radiusKm: number,
  risingHz: readonly number[],
  chain: NodeChain,
  withHeights: boolean,
): ComplexCurve[] {
  const { geomagnetic } = profile;
  if (!geomagnetic) return solveCurve(profile, radiusKm, risingHz, chain, withHeights);
  const isotropic = (): ComplexCurve[] =>
    solveCurve(withGeomagnetic(profile, undefined), radiusKm, risingHz, chain, withHeights);
  if (geomagnetic !== 'dipole' && geomagnetic.field_nT === 0) return isotropic();
  const nu = magnetisedCurve(profile, geomagnetic, radiusKm, risingHz, chain);
  return withHeights ? [nu, isotropic()[1]] : [nu];
}

/** Undoes `risingOrder` on a table with a row for each frequency. */
function inFirstOrder(sorted: Float64Array, order: readonly number[]): Float64Array {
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
