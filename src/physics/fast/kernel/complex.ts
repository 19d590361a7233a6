import { both, inLane, pair, Pair, total } from './pair';

/** The two lanes as the real and the imaginary part of one number. Of the operators, only sums and real factors apply. */
export type Complex = v128;

export function complexInLane(re: Pair, im: Pair, lane: i32): Complex {
  return lane === 0 ? f64x2.shuffle(re, im, 0, 2) : f64x2.shuffle(re, im, 1, 3);
}

export function squaredModulus(z: Complex): f64 {
  return total(z * z);
}

export function complexProduct(z: Complex, factor: Complex): Complex {
  const im = inLane(factor, 1);
  return z * both(inLane(factor, 0)) + f64x2.shuffle(z, z, 1, 0) * pair(-im, im);
}

export function reciprocal(z: Complex): Complex {
  return (z * pair(1, -1)) / both(squaredModulus(z));
}

/** The root whose real part is positive. */
export function complexRoot(z: Complex): Complex {
  const re = inLane(z, 0);
  const im = inLane(z, 1);
  const larger = Math.sqrt(0.5 * (Math.sqrt(squaredModulus(z)) + Math.abs(re)));
  const smaller = (0.5 * Math.abs(im)) / larger;
  return pair(re >= 0 ? larger : smaller, (im < 0 ? -1.0 : 1.0) * (re >= 0 ? smaller : larger));
}
