import { clamp } from '../common/numbers.js';
import { gaussLegendre } from '../common/quadrature.js';
import { affine, over, plus, root, times, type PlainComplex } from './plain-complex.js';

// To first order, a resonance in a cavity with day and night is that of a uniform one with λ = (ka)²⟨1/H_C⟩/⟨1/H_L⟩.

/** Where day turns into night, as a solar zenith angle χ. Across the width, each height is linear in χ. */
export interface Terminator {
  angleDeg: number;
  widthDeg: number;
}

/** A part of the globe: its share of the area, and how far its heights have gone from the day's (0) to the night's (1). */
export interface Zone {
  area: number;
  night: number;
}

export function zonesOf({ angleDeg, widthDeg }: Terminator): Zone[] {
  const [from, to] = [-0.5, 0.5].map((side) => (clamp(angleDeg + side * widthDeg, 0, 180) * Math.PI) / 180);
  const twilight = gaussLegendre(5, -1, 1).map(({ at: x, weight }) => ({
    area: (weight * (to - from) * Math.sin(from + ((x + 1) / 2) * (to - from))) / 4,
    night: (x + 1) / 2,
  }));
  return [
    { area: (1 - Math.cos(from)) / 2, night: 0 },
    { area: (1 + Math.cos(to)) / 2, night: 1 },
    ...(to > from ? twilight : []),
  ];
}

/** H̄ = 1/⟨1/H⟩, and ⟨share/H²⟩ of the day and of the night: H̄² times that is ∂H̄/∂H of the side. */
export interface MeanHeight {
  mean: PlainComplex;
  weights: PlainComplex[];
}

// prettier-ignore
export function meanHeight(zones: readonly Zone[], day: PlainComplex, night: PlainComplex): MeanHeight {
  let sumRe = 0, sumIm = 0, dayRe = 0, dayIm = 0, nightRe = 0, nightIm = 0;
  for (let i = 0; i < zones.length; i++) {
    const { area, night: share } = zones[i];
    const re = day.re + share * (night.re - day.re), im = day.im + share * (night.im - day.im);
    const scale = 1 / (re * re + im * im), inverseRe = scale * re, inverseIm = -scale * im;
    const squareRe = area * (inverseRe * inverseRe - inverseIm * inverseIm), squareIm = area * 2 * inverseRe * inverseIm;
    sumRe += area * inverseRe; sumIm += area * inverseIm;
    dayRe += (1 - share) * squareRe; dayIm += (1 - share) * squareIm;
    nightRe += share * squareRe; nightIm += share * squareIm;
  }
  const scale = 1 / (sumRe * sumRe + sumIm * sumIm);
  return {
    mean: { re: scale * sumRe, im: -scale * sumIm },
    weights: [{ re: dayRe, im: dayIm }, { re: nightRe, im: nightIm }],
  };
}

interface SideWave {
  nu: PlainComplex;
  electricHeightKm: PlainComplex;
}

export interface MeanWave {
  nu: PlainComplex;
  electricHeightKm: MeanHeight;
  magneticHeightKm: MeanHeight;
  /** The day's and the night's. */
  sides: readonly SideWave[];
  ka2: number;
}

export type MeanQuantity = 'nu' | 'electricHeightKm' | 'magneticHeightKm';
/** For each side, the derivatives by its ν and by its H_C. */
export type MeanSlopes = PlainComplex[][];

const ZERO: PlainComplex = { re: 0, im: 0 };

/** S² = ν(ν + 1)/(ka)² = H_L/H_C. */
const s2Of = (nu: PlainComplex, ka2: number): PlainComplex => times(nu, affine(nu, 1 / ka2, 1 / ka2));

export function meanWave(zones: readonly Zone[], sides: readonly SideWave[], ka2: number): MeanWave {
  const [day, night] = sides;
  const electricHeightKm = meanHeight(zones, day.electricHeightKm, night.electricHeightKm);
  const magneticHeightKm = meanHeight(
    zones,
    times(s2Of(day.nu, ka2), day.electricHeightKm),
    times(s2Of(night.nu, ka2), night.electricHeightKm),
  );
  const lambda = affine(over(magneticHeightKm.mean, electricHeightKm.mean), ka2);
  const nu = over(lambda, affine(root(affine(lambda, 1, 0.25)), 1, 0.5));
  return { nu, electricHeightKm, magneticHeightKm, sides, ka2 };
}

export function meanSlopes(wave: MeanWave, quantity: MeanQuantity): MeanSlopes {
  const { nu, electricHeightKm: electric, magneticHeightKm: magnetic, sides, ka2 } = wave;
  // δν = λ/(2ν + 1)·(δH̄_L/H̄_L − δH̄_C/H̄_C).
  const perLnLambda = over(times(nu, affine(nu, 1, 1)), affine(nu, 2, 1));
  const [perLnElectric, perLnMagnetic] =
    quantity === 'nu'
      ? [affine(perLnLambda, -1), perLnLambda]
      : quantity === 'electricHeightKm'
        ? [electric.mean, ZERO]
        : [ZERO, magnetic.mean];
  return sides.map((side, k) => {
    const perElectric = times(times(perLnElectric, electric.mean), electric.weights[k]);
    const perMagnetic = times(times(perLnMagnetic, magnetic.mean), magnetic.weights[k]);
    return [
      times(times(perMagnetic, side.electricHeightKm), affine(side.nu, 2 / ka2, 1 / ka2)),
      plus(perElectric, times(perMagnetic, s2Of(side.nu, ka2))),
    ];
  });
}
