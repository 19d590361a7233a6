import { Complex } from 'complex.js';
import { wavenumberPerKm } from '../../common/constants.js';
import { zeroGradient, type NodeGradient, type Profile } from '../../profile/nodes.js';
import { Response } from './response.js';
import { ZerothMode } from './zeroth-mode.js';

const mode = new ZerothMode();
const response = new Response();

/** S² = λ/(ka)² = H_L/H_C, and H_C, from a direct solve at each of the frequencies, which rise. */
export function solveHeights(
  profile: Profile,
  radiusKm: number,
  frequenciesHz: readonly number[],
): { s2: Complex; electricKm: Complex }[] {
  mode.begin(profile, radiusKm, frequenciesHz[frequenciesHz.length - 1]);
  return frequenciesHz.map((frequencyHz) => {
    mode.solve(frequencyHz);
    response.compute(mode);
    return {
      s2: new Complex(mode.s2Re, mode.s2Im),
      electricKm: new Complex(response.electricHeightRe, response.electricHeightIm),
    };
  });
}

/**
 * The derivatives of Re H_L by every node. With G(λ) the response of S² evaluated off the root,
 * δH_L = −H_C·S⁴·∂(G/S²)/∂S², so two passes beside the root serve for any number of nodes. See docs/solver.md.
 */
export function magneticHeightGradient(
  profile: Profile,
  radiusKm: number,
  frequencyHz: number,
): NodeGradient {
  const [{ s2, electricKm }] = solveHeights(profile, radiusKm, [frequencyHz]);
  const { sweep, mesh } = mode;
  const offset = 1e-3 / Math.max(1, sweep.nonlinearity);
  const gradient = zeroGradient(profile.heightsKm.length);
  for (const side of [-offset, offset]) {
    const lambda = s2.mul((1 + side) * (wavenumberPerKm(frequencyHz) * radiusKm) ** 2);
    [sweep.lambdaRe, sweep.lambdaIm] = [lambda.re, lambda.im];
    sweep.run(mesh);
    [sweep.lambdaRe, sweep.lambdaIm] = [lambda.re, lambda.im];
    response.compute(mode);
    const weight = electricKm.div(-2 * side * (1 + side));
    for (const key of ['perLgSigma', 'perKm'] as const) {
      for (let i = 0; i < gradient[key].length; i++)
        gradient[key][i] += weight.re * response.re[key][i] - weight.im * response.im[key][i];
    }
  }
  return gradient;
}
