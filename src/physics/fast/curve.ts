import { TERM_SIZE, type NodeChain } from '../../profile/chain.js';
import type { Profile } from '../../profile/nodes.js';
import { kernelFor } from './instance.js';

/**
 * ν of the zeroth mode at frequencies in rising order, and a row of its derivatives by the chain's parameters for each.
 * Real and imaginary parts alternate. Both lie in the kernel's memory, so copy them before the next solve.
 */
export function solveCurve(
  profile: Profile,
  radiusKm: number,
  frequenciesHz: readonly number[],
  { terms, parameterCount }: NodeChain,
): { nu: Float64Array; dNu: Float64Array } {
  const kernel = kernelFor(profile, radiusKm);
  const count = frequenciesHz.length;
  const nu = kernel.reserve(2 * count);
  const dNu = kernel.reserve(2 * count * parameterCount);
  kernel.calls.setChain(kernel.put(terms), terms.length / TERM_SIZE, parameterCount);
  if (count > 0) kernel.calls.solveCurve(kernel.put(frequenciesHz), count, nu, dNu);
  return { nu: kernel.read(nu, 2 * count), dNu: kernel.read(dNu, 2 * count * parameterCount) };
}
