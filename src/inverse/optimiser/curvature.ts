import { addScaled, dot, plusScaled, shortLived } from '../../common/numbers.js';

type Rows = readonly Float64Array[];

// These run in every iteration, where ml-matrix's allocations would cost more than the solver. Matrices are flat, by rows.

/** Jᵀv. */
export function transposeTimes(jacobian: Rows, values: Float64Array): Float64Array {
  const product = shortLived(jacobian[0].length);
  for (let i = 0; i < jacobian.length; i++) addScaled(product, jacobian[i], values[i]);
  return product;
}

/** The upper triangle of JᵀJ. Four rows at a time save most of the loads and stores. */
export function gram(jacobian: Rows): Float64Array {
  const size = jacobian[0].length;
  const zeros = shortLived(size);
  const product = shortLived(size * size);
  const rowAt = (i: number): Float64Array => (i < jacobian.length ? jacobian[i] : zeros);
  for (let i = 0; i < jacobian.length; i += 4) {
    const a = rowAt(i),
      b = rowAt(i + 1),
      c = rowAt(i + 2),
      d = rowAt(i + 3);
    for (let j = 0; j < size; j++) {
      const aj = a[j],
        bj = b[j],
        cj = c[j],
        dj = d[j];
      if (aj === 0 && bj === 0 && cj === 0 && dj === 0) continue;
      for (let k = j, at = j * size + j; k < size; k++, at++)
        product[at] = product[at] + aj * a[k] + bj * b[k] + cj * c[k] + dj * d[k];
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
  scales: Float64Array,
  jitter = 1e-14,
): Float64Array[] | undefined {
  const size = scales.length;
  const root: Float64Array[] = [];
  for (let j = 0; j < size; j++) {
    const row = (root[j] = shortLived(size));
    for (let k = j; k < size; k++) {
      let rest = hessian[j * size + k];
      for (let i = 0; i < j; i++) rest -= root[i][j] * root[i][k];
      row[k] = k === j ? Math.sqrt(rest + jitter * scales[j] * scales[j]) : rest / row[j];
    }
    if (!(row[j] > 0 && row[j] < Infinity)) return undefined;
  }
  return root;
}

/** z with Rᵀz = g: the residuals that, with R as Jacobian, have the gradient g. */
export function equivalentResiduals(root: Rows, gradient: Float64Array): Float64Array {
  const z = shortLived(gradient.length);
  for (let j = 0; j < gradient.length; j++) {
    let rest = gradient[j];
    for (let i = 0; i < j; i++) rest -= root[i][j] * z[i];
    z[j] = rest / root[j][j];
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
  along(step: Float64Array): number {
    return dot(step, this.times(step));
  }

  plus(hessian: Float64Array): Float64Array {
    return plusScaled(hessian, this.matrix, 1);
  }

  /** @param y the part of the gradient's change over the step that is due to the change in J */
  update(step: Float64Array, y: Float64Array): void {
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

  private times(step: Float64Array): Float64Array {
    const product = shortLived(this.size);
    for (let j = 0, at = 0; j < this.size; j++) {
      let total = 0;
      for (let k = 0; k < this.size; k++) total += this.matrix[at++] * step[k];
      product[j] = total;
    }
    return product;
  }
}
