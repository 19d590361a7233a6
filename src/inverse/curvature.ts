import { dot, doubles } from '../common/numbers.js';

type Rows = readonly (readonly number[])[];

// These run in every iteration, where ml-matrix's allocations would cost more than the solver. Matrices are flat, by rows.

/** Jᵀv. */
export function transposeTimes(jacobian: Rows, vector: readonly number[]): Float64Array {
  const product = new Float64Array(jacobian[0].length);
  for (let i = 0; i < jacobian.length; i++) {
    const row = jacobian[i];
    for (let j = 0; j < row.length; j++) product[j] += row[j] * vector[i];
  }
  return product;
}

/** The upper triangle of JᵀJ. */
export function gram(jacobian: Rows): Float64Array {
  const size = jacobian[0].length;
  const product = new Float64Array(size * size);
  for (let i = 0; i < jacobian.length; i++) {
    const row = jacobian[i];
    for (let j = 0; j < size; j++) {
      const value = row[j];
      if (value !== 0) for (let k = j; k < size; k++) product[j * size + k] += value * row[k];
    }
  }
  return product;
}

/**
 * The upper triangle R with RᵀR = hessian, by Cholesky's method; undefined if the matrix is not positive definite.
 * The jitter keeps a singular JᵀJ factorable, and is at the level of rounding in the scaled matrix.
 */
export function triangularRoot(
  hessian: Float64Array,
  scales: readonly number[],
  jitter = 1e-14,
): number[][] | undefined {
  const size = scales.length;
  const root: number[][] = [];
  for (let j = 0; j < size; j++) {
    const row = doubles();
    for (let k = 0; k < size; k++) {
      let rest = k < j ? 0 : hessian[j * size + k];
      if (k >= j) for (let i = 0; i < j; i++) rest -= root[i][j] * root[i][k];
      row.push(k < j ? 0 : k === j ? Math.sqrt(rest + jitter * scales[j] * scales[j]) : rest / row[j]);
    }
    if (!(row[j] > 0 && row[j] < Infinity)) return undefined;
    root.push(row);
  }
  return root;
}

/** z with Rᵀz = g: the residuals that, with R as Jacobian, have the gradient g. */
export function equivalentResiduals(root: Rows, gradient: Float64Array): number[] {
  const z = doubles();
  for (let j = 0; j < gradient.length; j++) {
    let rest = gradient[j];
    for (let i = 0; i < j; i++) rest -= root[i][j] * z[i];
    z.push(rest / root[j][j]);
  }
  return z;
}

/** A step teaches nothing unless the change it made in the gradient is this well aligned with it. */
const LEAST_COSINE = 0.1;
/** What is kept of the estimate after such a step. */
const FADING = 0.7;

/**
 * An estimate of S = Σ rᵢ∇²rᵢ, the part of the Hessian that Gauss-Newton leaves out, by BFGS updates, which keep
 * JᵀJ + S positive. Where residuals stay large and a direction is barely constrained, it saves half of the iterations.
 */
export class ResidualCurvature {
  private readonly matrix: Float64Array;

  constructor(private readonly size: number) {
    this.matrix = new Float64Array(size * size);
  }

  /** sᵀSs. */
  along(step: readonly number[]): number {
    return dot(step, this.times(step));
  }

  plus(hessian: Float64Array): Float64Array {
    const total = hessian.slice();
    for (let at = 0; at < total.length; at++) total[at] += this.matrix[at];
    return total;
  }

  /** @param y the part of the gradient's change over the step that is due to the change in J */
  update(step: readonly number[], y: readonly number[]): void {
    const { matrix, size } = this;
    const ys = dot(y, step);
    const known = this.times(step);
    const along = dot(known, step);
    const teaches = ys > LEAST_COSINE * Math.sqrt(dot(y, y) * dot(step, step));
    const perAlong = along > 1e-6 * Math.sqrt(dot(known, known) * dot(step, step)) ? 1 / along : 0;
    for (let j = 0, at = 0; j < size; j++) {
      for (let k = 0; k < size; k++, at++)
        matrix[at] = teaches
          ? matrix[at] + (y[j] * y[k]) / ys - known[j] * known[k] * perAlong
          : FADING * matrix[at];
    }
  }

  private times(step: readonly number[]): number[] {
    const product = doubles();
    for (let j = 0, at = 0; j < this.size; j++) {
      let total = 0;
      for (let k = 0; k < this.size; k++) total += this.matrix[at++] * step[k];
      product.push(total);
    }
    return product;
  }
}
