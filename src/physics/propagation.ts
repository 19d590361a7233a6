import type { Complex } from 'complex.js';
import { wavenumberPerKm } from '../common/constants.js';

const DB_PER_NEPER = 20 / Math.LN10;

/** ν from λ = ν(ν+1), on the branch with Re ν ≥ −1/2. */
export function nuFromLambda(lambda: Complex): Complex {
  return lambda.div(lambda.add(0.25).sqrt().add(0.5));
}

export function lambdaFromNu(nu: Complex): Complex {
  return nu.mul(nu.add(1));
}

export function attenuationDbPerMm(nuIm: number, radiusKm: number): number {
  return (Math.abs(nuIm) * DB_PER_NEPER) / (radiusKm / 1000);
}

/** c/v = Re √λ / (ka). */
export function cOverV(nu: Complex, frequencyHz: number, radiusKm: number): number {
  return lambdaFromNu(nu).sqrt().re / (wavenumberPerKm(frequencyHz) * radiusKm);
}

/** H_L = λ H_C / (ka)². Eq. (10) of the paper lacks the (ka)². */
export function magneticHeightKm(
  lambda: Complex,
  electricHeightKm: Complex,
  frequencyHz: number,
  radiusKm: number,
): Complex {
  return lambda.mul(electricHeightKm).div((wavenumberPerKm(frequencyHz) * radiusKm) ** 2);
}

/** A complex number as JSON holds it. */
export type ComplexPair = [re: number, im: number];

export function pair(z: Complex): ComplexPair {
  return [z.re, z.im];
}
