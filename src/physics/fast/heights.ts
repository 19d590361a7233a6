import { Complex } from 'complex.js';
import type { NodeGradient, Profile } from '../../profile/nodes.js';
import { kernelFor } from './instance.js';

/** S² = λ/(ka)² = H_L/H_C, and H_C, from a direct solve at each of the frequencies, which rise. */
export function solveHeights(
  profile: Profile,
  radiusKm: number,
  frequenciesHz: readonly number[],
): { s2: Complex; electricKm: Complex }[] {
  const kernel = kernelFor(profile, radiusKm);
  const count = frequenciesHz.length;
  const out = kernel.reserve(4 * count);
  if (count > 0) kernel.calls.solveHeights(kernel.put(frequenciesHz), count, out);
  const parts = kernel.read(out, 4 * count);
  return frequenciesHz.map((_, i) => ({
    s2: new Complex(parts[4 * i], parts[4 * i + 1]),
    electricKm: new Complex(parts[4 * i + 2], parts[4 * i + 3]),
  }));
}

/** The derivatives of Re H_L by every node. */
export function magneticHeightGradient(
  profile: Profile,
  radiusKm: number,
  frequencyHz: number,
): NodeGradient {
  const kernel = kernelFor(profile, radiusKm);
  const nodeCount = profile.heightsKm.length;
  const solved = kernel.reserve(4);
  const perLgSigma = kernel.reserve(nodeCount);
  const perKm = kernel.reserve(nodeCount);
  kernel.calls.solveHeights(kernel.put([frequencyHz]), 1, solved);
  kernel.calls.magneticHeightGradient(solved, perLgSigma, perKm);
  return {
    perLgSigma: kernel.read(perLgSigma, nodeCount).slice(),
    perKm: kernel.read(perKm, nodeCount).slice(),
  };
}
