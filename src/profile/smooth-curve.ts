import { factorInPlace } from '../common/cholesky.js';

/** The Matérn 3/2 correlation at a distance d, for the length ℓ. */
function maternCorrelation(distanceKm: number, lengthKm: number): number {
  const x = (Math.sqrt(3) * Math.abs(distanceKm)) / lengthKm;
  return (1 + x) * Math.exp(-x);
}

/** The rows of the lower triangle L with L·Lᵀ = the correlations at these heights: so g = Lx has them, for standard normal x. */
export function correlationRoot(heightsKm: readonly number[], lengthKm: number): Float64Array[] {
  const size = heightsKm.length;
  const lower = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let k = 0; k < i; k++)
      lower[i * size + k] = maternCorrelation(heightsKm[i] - heightsKm[k], lengthKm);
    // The small excess keeps a very long ℓ factorable.
    lower[i * size + i] = 1 + 1e-12;
  }
  factorInPlace(lower, size);
  return heightsKm.map((_, i) => lower.subarray(i * size, i * size + i + 1));
}
