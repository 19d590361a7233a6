import { TERM_SIZE, type NodeChain } from '../../profile/chain.js';
import type { Profile } from '../../profile/nodes.js';
import { kernelFor } from './instance.js';

/** Complex values at each frequency, and a row of derivatives by the parameters for each. Real and imaginary parts alternate. */
export interface ComplexCurve {
  values: Float64Array;
  rows: Float64Array;
}

/**
 * ν of the zeroth mode at frequencies in rising order and, if asked, H_C in km, with their derivatives by the chain's
 * parameters. All lie in the kernel's memory, so copy them before the next solve.
 */
export function solveCurve(
  profile: Profile,
  radiusKm: number,
  frequenciesHz: readonly number[],
  { terms, parameterCount }: NodeChain,
  withHeights: boolean,
): ComplexCurve[] {
  const kernel = kernelFor(profile, radiusKm);
  const count = frequenciesHz.length;
  const size = 2 * count;
  const rowsSize = size * parameterCount;
  const nu = kernel.reserve(size);
  const dNu = kernel.reserve(rowsSize);
  const heights = withHeights ? kernel.reserve(size) : 0;
  const dHeights = withHeights ? kernel.reserve(rowsSize) : 0;
  kernel.calls.setChain(kernel.put(terms), terms.length / TERM_SIZE, parameterCount);
  if (count > 0) kernel.calls.solveCurve(kernel.put(frequenciesHz), count, nu, dNu, heights, dHeights);
  const curves = [{ values: kernel.read(nu, size), rows: kernel.read(dNu, rowsSize) }];
  if (withHeights) curves.push({ values: kernel.read(heights, size), rows: kernel.read(dHeights, rowsSize) });
  return curves;
}
