import { factorInPlace, solveLowerInPlace, solveTransposeInPlace } from '../../../common/cholesky.js';
import { addScaled, shortLived, shortLivedCopy } from '../../../common/numbers.js';

/**
 * G = AᵀA = L·Lᵀ, where A is the Jacobian of the lifted point: the targets' rows, and under them a diagonal.
 * It measures lengths along the sheet, and is the mass matrix of the place. It is made at every step, so it is in flat arrays.
 */
export class Metric {
  /** ln det L. It is not finite if the Jacobian is not. */
  readonly lnSize: number;
  private readonly size: number;
  private readonly count: number;
  /** The transpose of the targets' rows. */
  private readonly columns: Float64Array;
  private readonly lower: Float64Array;

  constructor(
    rows: readonly Float64Array[],
    private readonly diagonal: Float64Array,
  ) {
    const [size, count] = [(this.size = diagonal.length), (this.count = rows.length)];
    const both = new Float64Array(size * (count + size));
    const columns = (this.columns = both.subarray(0, size * count));
    for (let i = 0; i < count; i++)
      for (let j = 0, row = rows[i]; j < size; j++) columns[j * count + i] = row[j];
    this.lower = both.subarray(size * count);
    setGram(this.lower, columns, size, count);
    // The small excess keeps the pivots positive against rounding, however precise the data are.
    for (let j = 0, at = 0; j < size; j++, at += size + 1)
      this.lower[at] += 1e-13 * this.lower[at] + diagonal[j] ** 2;
    this.lnSize = factorInPlace(this.lower, size);
  }

  /** L⁻¹Aᵀ·v: the part of a lifted vector that lies along the sheet, in coordinates where the mass is 1. */
  along(lifted: Float64Array): Float64Array {
    const { count, diagonal } = this;
    const pulled = this.transposeTimes(lifted);
    for (let j = 0; j < pulled.length; j++) pulled[j] += diagonal[j] * lifted[count + j];
    return this.whiten(pulled);
  }

  /** The targets' rows, each times an entry of v, summed. Four columns at a time share the loads of v. */
  // prettier-ignore
  private transposeTimes(v: Float64Array): Float64Array {
    const { size, count, columns } = this;
    const sums = shortLived(size), last = size - 1;
    for (let j0 = 0; j0 < size; j0 += 4) {
      const j1 = Math.min(j0 + 1, last), j2 = Math.min(j0 + 2, last), j3 = Math.min(j0 + 3, last);
      const at0 = j0 * count, at1 = j1 * count, at2 = j2 * count, at3 = j3 * count;
      let s0 = 0, s1 = 0, s2 = 0, s3 = 0;
      for (let i = 0; i < count; i++) {
        const entry = v[i];
        s0 += entry * columns[at0 + i]; s1 += entry * columns[at1 + i]; s2 += entry * columns[at2 + i]; s3 += entry * columns[at3 + i];
      }
      sums[j0] = s0; sums[j1] = s1; sums[j2] = s2; sums[j3] = s3;
    }
    return sums;
  }

  /** L⁻¹·force, in place. */
  whiten(force: Float64Array): Float64Array {
    return solveLowerInPlace(this.lower, force);
  }

  /** point + L⁻ᵀ·z. */
  moved(point: Float64Array, z: Float64Array): Float64Array {
    const move = solveTransposeInPlace(this.lower, shortLivedCopy(z));
    addScaled(move, point, 1);
    return move;
  }
}

/** The lower triangle of the columns' products, in blocks of 3 × 3 that stay in registers. */
// prettier-ignore
function setGram(gram: Float64Array, columns: Float64Array, size: number, count: number): void {
  const last = size - 1;
  for (let j0 = 0; j0 < size; j0 += 3) {
    const j1 = Math.min(j0 + 1, last), j2 = Math.min(j0 + 2, last);
    for (let k0 = 0; k0 <= j0; k0 += 3) {
      const k1 = Math.min(k0 + 1, last), k2 = Math.min(k0 + 2, last);
      let s00 = 0, s01 = 0, s02 = 0, s10 = 0, s11 = 0, s12 = 0, s20 = 0, s21 = 0, s22 = 0;
      for (let i = 0; i < count; i++) {
        const a0 = columns[j0 * count + i], a1 = columns[j1 * count + i], a2 = columns[j2 * count + i];
        const b0 = columns[k0 * count + i], b1 = columns[k1 * count + i], b2 = columns[k2 * count + i];
        s00 += a0 * b0; s01 += a0 * b1; s02 += a0 * b2;
        s10 += a1 * b0; s11 += a1 * b1; s12 += a1 * b2;
        s20 += a2 * b0; s21 += a2 * b1; s22 += a2 * b2;
      }
      gram[j0 * size + k0] = s00; gram[j0 * size + k1] = s01; gram[j0 * size + k2] = s02;
      gram[j1 * size + k0] = s10; gram[j1 * size + k1] = s11; gram[j1 * size + k2] = s12;
      gram[j2 * size + k0] = s20; gram[j2 * size + k1] = s21; gram[j2 * size + k2] = s22;
    }
  }
}
