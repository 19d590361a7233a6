import type { Complex } from 'complex.js';

/**
 * Power of the vertical electric field under lightning spread evenly over the globe, in arbitrary units:
 * |λ/(2πf)|² Σ (2n + 1)/|n(n + 1) − λ|², the series of the paper's section 4.
 */
export function uniformSourcePower(lambda: Complex, frequencyHz: number): number {
  const { re, im } = lambda;
  const size2 = re * re + im * im;
  const terms = 40 + 20 * Math.floor(Math.sqrt(Math.sqrt(size2)) / 10);
  let series = 0;
  for (let n = 0; n < terms; n++) series += (2 * n + 1) / ((n * (n + 1) - re) ** 2 + im * im);
  // The terms fall only as 2/n³, so the rest is added as the integral from n = terms − ½.
  const beyond = terms * terms - 0.25 - re;
  const tail = im === 0 ? 1 / beyond : Math.atan(im / beyond) / im;
  return (size2 * (series + tail)) / (2 * Math.PI * frequencyHz) ** 2;
}
