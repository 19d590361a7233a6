export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** The rows of a matrix of zeros, in one buffer. */
export function zeroRows(rowCount: number, columnCount: number): Float64Array[] {
  const buffer = new Float64Array(rowCount * columnCount);
  const rows: Float64Array[] = [];
  for (let i = 0; i < rowCount; i++) rows.push(buffer.subarray(i * columnCount, (i + 1) * columnCount));
  return rows;
}

const SLAB_SIZE = 8192;
let [slab, slabUsed] = [new ArrayBuffer(0), SLAB_SIZE];

/** Zeros for use within one solve. They share a buffer with others, as a buffer of its own costs more than the arithmetic on a short array. */
export function shortLived(length: number): Float64Array {
  if (length > SLAB_SIZE / 4) return new Float64Array(length);
  if (slabUsed + length >= SLAB_SIZE) {
    slab = new ArrayBuffer(8 * SLAB_SIZE);
    slabUsed = 0;
  }
  slabUsed += length;
  return new Float64Array(slab, 8 * (slabUsed - length), length);
}

export function shortLivedCopy(values: ArrayLike<number>): Float64Array {
  const copy = shortLived(values.length);
  copy.set(values);
  return copy;
}

/** a + factor·b, short-lived. */
export function plusScaled(a: Float64Array, b: Float64Array, factor: number): Float64Array {
  const total = shortLived(a.length);
  for (let i = 0; i < a.length; i++) total[i] = a[i] + factor * b[i];
  return total;
}

/** a − b, short-lived. */
export function difference(a: Float64Array, b: Float64Array): Float64Array {
  return plusScaled(a, b, -1);
}

/** Adds factor·values to `sums`. */
export function addScaled(sums: Float64Array, values: Float64Array, factor: number): void {
  for (let i = 0; i < sums.length; i++) sums[i] += factor * values[i];
}

export function rms(values: ArrayLike<number>): number {
  return Math.sqrt(dot(values, values) / values.length);
}

/** The value below which the share p of sorted values lies, interpolated. */
export function quantile(sorted: ArrayLike<number>, p: number): number {
  const place = p * (sorted.length - 1);
  const below = Math.floor(place);
  return sorted[below] + (place - below) * (sorted[Math.ceil(place)] - sorted[below]);
}

export function median(values: readonly number[]): number {
  return quantile(
    values.toSorted((a, b) => a - b),
    0.5,
  );
}

export function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

/** The sample variance. */
export function variance(values: readonly number[]): number {
  const centre = mean(values);
  return values.reduce((total, value) => total + (value - centre) ** 2, 0) / (values.length - 1);
}

/** The least and the greatest value, of a list of any length. An empty list gives [0, 1]. */
export function extent(values: readonly number[]): [number, number] {
  return values.length === 0
    ? [0, 1]
    : [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

/** The place of the greatest value; the first, if several tie. */
export function argMax(values: readonly number[]): number {
  return values.reduce((best, value, i) => (value > values[best] ? i : best), 0);
}

export function clamp(value: number, min: number, max: number): number {
  return Math.min(max, Math.max(min, value));
}

/** `value` rounded to so many significant digits. */
export function toDigits(value: number, digits: number): number {
  return Number(value.toPrecision(digits));
}

/** `from`, `from + step`, … up to and including `to`, free of rounding dust (0.3, not 0.30000000000000004). */
export function steps(from: number, to: number, step: number): number[] {
  const count = Math.floor((to - from) / step + 1e-9) + 1;
  return Array.from({ length: count }, (_, i) => toDigits(from + i * step, 14));
}

/** As `steps`, with `to` appended where the last step falls short of it. */
export function stepsThrough(from: number, to: number, step: number): number[] {
  const grid = steps(from, to, step);
  if (to - grid[grid.length - 1] > 1e-9 * step) grid.push(to);
  return grid;
}

/** `value` to so many significant digits, without trailing zeros; a dash where there is no number. */
export function significant(value: number | null | undefined, digits = 4): string {
  if (value == null || !Number.isFinite(value)) return '–';
  const rounded = toDigits(value, digits);
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-4 || size >= 1e7) ? rounded.toExponential() : String(rounded);
}
