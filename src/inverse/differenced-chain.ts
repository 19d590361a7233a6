import { unlessUnsolvable } from '../common/errors.js';
import type { NodeChain, Profile } from '../profile/nodes.js';
import { differenceStep, type Parameter } from './parameters.js';

/**
 * The chain rule of any model, from central differences of its nodes, which cost no solve.
 * Undefined where a parameter's change adds a node, takes one away or moves one past another.
 */
export function differencedChain(
  build: (values: readonly number[]) => Profile,
  parameters: readonly Parameter[],
  values: readonly number[],
): NodeChain | undefined {
  const { heightsKm } = build(values);
  const columns: { lgSigma: number[]; km: number[] }[] = [];
  for (const [j, parameter] of parameters.entries()) {
    const step = differenceStep(parameter, values[j]);
    const [low, high] = [-step, step].map((offset) =>
      unlessUnsolvable(() => build(values.with(j, values[j] + offset))),
    );
    if (low?.heightsKm.length !== heightsKm.length || high?.heightsKm.length !== heightsKm.length)
      return undefined;
    if (heightsKm.some((h, i) => Math.abs(low.heightsKm[i] + high.heightsKm[i] - 2 * h) > 1e-3 * step))
      return undefined;
    const slopes = (key: keyof Profile): number[] =>
      high[key].map((value, i) => (value - low[key][i]) / (2 * step));
    columns.push({ lgSigma: slopes('lgSigma'), km: slopes('heightsKm') });
  }
  return {
    parameterCount: parameters.length,
    apply({ perLgSigma, perKm }, out, offset, stride) {
      for (let j = 0; j < columns.length; j++) {
        const { lgSigma, km } = columns[j];
        let total = 0;
        for (let i = 0; i < km.length; i++) total += perLgSigma[i] * lgSigma[i] + perKm[i] * km[i];
        out[offset + j * stride] = total;
      }
    },
  };
}
