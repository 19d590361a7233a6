// For hot loops, where ml-matrix would cost more than the solver. Matrices are flat, by rows.

/** The scalar product of two stretches of arrays, in four sums, which the processor adds at once. */
// prettier-ignore
export function product(a: Float64Array, fromA: number, b: Float64Array, fromB: number, count: number): number {
  let s0 = 0, s1 = 0, s2 = 0, s3 = 0, i = fromA, k = fromB;
  const end = fromA + count;
  for (; i + 3 < end; i += 4, k += 4) {
    s0 += a[i] * b[k]; s1 += a[i + 1] * b[k + 1]; s2 += a[i + 2] * b[k + 2]; s3 += a[i + 3] * b[k + 3];
  }
  for (; i < end; i++, k++) s0 += a[i] * b[k];
  return s0 + s1 + s2 + s3;
}

/**
 * Replaces the lower triangle of a symmetric matrix by L, where L·Lᵀ is that matrix. Gives ln det L, which is not finite if there is no such L.
 * @param lenient raise a pivot of mere rounding, which nearly dependent columns leave
 */
export function factorInPlace(matrix: Float64Array, size: number, lenient = false): number {
  let lnSize = 0;
  for (let j = 0; j < size; j++) {
    const row = j * size;
    for (let k = 0; k < j; k++)
      matrix[row + k] = (matrix[row + k] - product(matrix, row, matrix, k * size, k)) / matrix[k * size + k];
    const pivot = matrix[row + j] - product(matrix, row, matrix, row, j);
    matrix[row + j] = Math.sqrt(lenient ? Math.max(pivot, 1e-13 * matrix[row + j], 1e-300) : pivot);
    lnSize += Math.log(matrix[row + j]);
  }
  return lnSize;
}

/** Replaces b by y, where L·y = b. */
export function solveLowerInPlace(lower: Float64Array, b: Float64Array): Float64Array {
  const size = b.length;
  for (let j = 0; j < size; j++) b[j] = (b[j] - product(lower, j * size, b, 0, j)) / lower[j * size + j];
  return b;
}

/** Replaces y by x, where Lᵀ·x = y. */
export function solveTransposeInPlace(lower: Float64Array, y: Float64Array): Float64Array {
  const size = y.length;
  for (let j = size - 1; j >= 0; j--) {
    const entry = (y[j] /= lower[j * size + j]);
    for (let k = 0, at = j * size; k < j; k++, at++) y[k] -= lower[at] * entry;
  }
  return y;
}
