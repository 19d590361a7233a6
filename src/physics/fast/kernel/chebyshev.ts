import { List } from './memory';
import { Complex, squaredModulus } from './complex';
import { both, Pair } from './pair';
import { MAX_PANEL_WIDTH } from './settings';

// Polynomial interpolation on the Chebyshev-Lobatto points of [−1, 1].

/** The degree that a band of this width in ln f needs. */
export function degreeFor(width: f64): i32 {
  return i32(Math.ceil(5 + 2.6 * Math.min(width, MAX_PANEL_WIDTH)));
}

export const MAX_POINTS: i32 = degreeFor(MAX_PANEL_WIDTH) + 1;

export function fillPoints(points: List<f64>, degree: i32): void {
  for (let j = 0; 2 * j <= degree; j++) points[j] = -(points[degree - j] = Math.cos((Math.PI * j) / degree));
}

/** The j-th barycentric weight, which is also its point's weight in the last coefficient. */
function alternating(j: i32, degree: i32): f64 {
  return (j % 2 === 0 ? 1.0 : -1.0) * (j === 0 || j === degree ? 0.5 : 1.0);
}

/** The sum of the squared moduli of the last two coefficients. */
export function squaredTail(points: List<f64>, degree: i32, values: List<Complex>): f64 {
  let last = both(0);
  let lastButOne = both(0);
  for (let j = 0; j <= degree; j++) {
    const term = values[j] * both(alternating(j, degree) / degree);
    last += term;
    lastButOne += term * both(2 * points[j]);
  }
  return squaredModulus(last) + squaredModulus(lastButOne);
}

/** The weight of each point's value in the interpolant at two positions, by the barycentric formula. */
export function fillWeights(points: List<f64>, degree: i32, x: Pair, weights: List<Pair>): void {
  let total = both(0);
  // The tiny term stands in for a division by zero on a point, whose weight then becomes 1.
  for (let j = 0; j <= degree; j++)
    total += weights[j] = both(alternating(j, degree)) / (x - both(points[j]) + both(1e-200));
  const perTotal = both(1) / total;
  for (let j = 0; j <= degree; j++) weights[j] = weights[j] * perTotal;
}
