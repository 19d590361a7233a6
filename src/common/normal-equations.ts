// Least squares from the normal equations G·x = b, for hot loops with a few dozen unknowns. G is flat, by rows.
import { factorInPlace, solveLowerInPlace, solveTransposeInPlace } from './cholesky.js';
import { dot, shortLived } from './numbers.js';

/** Cholesky's factor of the part of G that belongs to the unknowns `chosen`. */
function subsetFactor(gram: Float64Array, size: number, chosen: readonly number[]): Float64Array {
  const count = chosen.length;
  const lower = new Float64Array(count * count);
  for (let j = 0; j < count; j++)
    for (let k = 0; k <= j; k++) lower[j * count + k] = gram[chosen[j] * size + chosen[k]];
  factorInPlace(lower, count, true);
  return lower;
}

function picked(values: ArrayLike<number>, chosen: readonly number[]): Float64Array {
  const part = shortLived(chosen.length);
  for (let j = 0; j < part.length; j++) part[j] = values[chosen[j]];
  return part;
}

/** A function that solves the equations in the unknowns `chosen` alone, with all others zero. */
export function subsetSolver(
  gram: Float64Array,
  size: number,
  chosen: readonly number[],
): (right: ArrayLike<number>) => number[] {
  const lower = subsetFactor(gram, size, chosen);
  return (right) => {
    const part = solveTransposeInPlace(lower, solveLowerInPlace(lower, picked(right, chosen)));
    const x = new Array<number>(size).fill(0);
    for (let j = 0; j < part.length; j++) x[chosen[j]] = part[j];
    return x;
  };
}

/** A function that gives gᵀG⁻¹g, the variance of a quantity with the gradient g, if only the unknowns `chosen` are free. */
export function subsetVariance(
  gram: Float64Array,
  size: number,
  chosen: readonly number[],
): (gradient: Float64Array) => number {
  const lower = subsetFactor(gram, size, chosen);
  return (gradient) => {
    const whitened = solveLowerInPlace(lower, picked(gradient, chosen));
    return dot(whitened, whitened);
  };
}

/** The best x ≥ 0, by the active-set method of Lawson and Hanson, from any `start` ≥ 0. */
export function nonNegativeSolution(
  gram: Float64Array,
  right: Float64Array,
  start: readonly number[],
): number[] {
  const size = right.length;
  let x = [...start];
  let positive = [...x.keys()].filter((j) => x[j] > 0);
  for (let round = 0; round < 6 * size; round++) {
    const wanted = subsetSolver(gram, size, positive)(right);
    let [share, blocking] = [1, -1];
    for (const j of positive) {
      if (wanted[j] <= 0 && x[j] / (x[j] - wanted[j]) <= share)
        [share, blocking] = [x[j] / (x[j] - wanted[j]), j];
    }
    if (blocking >= 0) {
      // An unknown that leaves as soon as it has entered was let in by rounding.
      if (share === 0 && x[blocking] === 0) break;
      for (const j of positive) x[j] = j === blocking ? 0 : Math.max(0, x[j] + share * (wanted[j] - x[j]));
      positive = positive.filter((j) => j !== blocking);
      continue;
    }
    x = wanted;
    let [steepest, entering] = [1e-9, -1];
    for (let j = 0; j < size; j++) {
      if (x[j] > 0) continue;
      let slope = right[j];
      for (let k = 0; k < size; k++) slope -= gram[j * size + k] * x[k];
      slope /= Math.sqrt(gram[j * size + j]);
      if (slope > steepest) [steepest, entering] = [slope, j];
    }
    if (entering < 0) break;
    positive.push(entering);
  }
  return x;
}
