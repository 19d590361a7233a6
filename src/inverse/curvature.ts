import { CholeskyDecomposition } from 'ml-matrix';
import { dot } from '../common/numbers.js';

type Rows = readonly (readonly number[])[];

/** Keeps a singular JᵀJ factorable; it is at the level of rounding in the scaled matrix. */
const JITTER = 1e-14;

/** Jᵀv. */
export function transposeTimes(jacobian: Rows, vector: readonly number[]): number[] {
  const product = jacobian[0].map(() => 0);
  for (let i = 0; i < jacobian.length; i++) {
    const row = jacobian[i];
    for (let j = 0; j < row.length; j++) product[j] += row[j] * vector[i];
  }
  return product;
}

/** JᵀJ. */
export function gram(jacobian: Rows): number[][] {
  const product = jacobian[0].map(() => jacobian[0].map(() => 0));
  for (const row of jacobian) {
    for (let j = 0; j < row.length; j++) {
      const [target, value] = [product[j], row[j]];
      if (value !== 0) for (let k = 0; k <= j; k++) target[k] += value * row[k];
    }
  }
  return product.map((row, j) => row.map((value, k) => (k <= j ? value : product[k][j])));
}

/** The upper triangle R with RᵀR = hessian, or undefined if the matrix is not positive definite. */
export function triangularRoot(
  hessian: Rows,
  scales: readonly number[],
  jitter = JITTER,
): number[][] | undefined {
  const cholesky = new CholeskyDecomposition(
    hessian.map((row, j) => row.map((value, k) => value / (scales[j] * scales[k]) + (j === k ? jitter : 0))),
  );
  if (!cholesky.isPositiveDefinite()) return undefined;
  const lower = cholesky.lowerTriangularMatrix;
  return scales.map((_, j) => scales.map((scale, k) => lower.get(k, j) * scale));
}

/** z with Rᵀz = g: the residuals that, with R as Jacobian, have the gradient g. */
export function equivalentResiduals(root: Rows, gradient: readonly number[]): number[] {
  const z: number[] = [];
  gradient.forEach((g, j) =>
    z.push((g - z.reduce((total, value, i) => total + root[i][j] * value, 0)) / root[j][j]),
  );
  return z;
}

/**
 * An estimate of Σ rᵢ∇²rᵢ, the part of the Hessian that Gauss-Newton leaves out, by the secant update of Dennis, Gay and Welsch.
 * Where residuals stay large and a direction is barely constrained, as here, leaving it out costs hundreds of iterations.
 */
export class ResidualCurvature {
  private matrix: number[][];

  constructor(size: number) {
    this.matrix = Array.from({ length: size }, () => new Array<number>(size).fill(0));
  }

  /** sᵀSs. */
  along(step: readonly number[]): number {
    return dot(
      step,
      this.matrix.map((row) => dot(row, step)),
    );
  }

  addTo(hessian: Rows): number[][] {
    return hessian.map((row, j) => row.map((value, k) => value + this.matrix[j][k]));
  }

  /** @param y the change in the gradient over the step @param wanted the part of it due to the change in J */
  update(step: readonly number[], y: readonly number[], wanted: readonly number[]): void {
    const ys = dot(y, step);
    if (!(ys > 0)) return;
    const size = Math.min(1, Math.abs(dot(step, wanted) / this.along(step))) || 0;
    const miss = wanted.map((value, j) => value - size * dot(this.matrix[j], step));
    const excess = dot(miss, step) / ys;
    this.matrix = this.matrix.map((row, j) =>
      row.map((value, k) => size * value + (miss[j] * y[k] + y[j] * miss[k] - excess * (y[j] * y[k])) / ys),
    );
  }
}
