import { cavity, ka2At } from './cavity';
import { after, List } from './memory';
import { mesh } from './mesh';
import { Complex, complexInLane, complexProduct, reciprocal } from './complex';
import { both, inLane, pair, total } from './pair';
import { beginResponse, integrateField, respond, response } from './response';
import { runSweep, sweep, tuneSweep } from './sweep';
import { advance, beginMode, s2Im, s2Re } from './zeroth-mode';

/** S² = H_L/H_C and then H_C in km, for each of the frequencies, which rise. All are direct solves. */
export function solveHeights(frequenciesHz: List<f64>, count: i32, out: List<Complex>): void {
  beginResponse();
  beginMode(frequenciesHz[count - 1]);
  for (let i = 0; i < count;) {
    advance(frequenciesHz[i], frequenciesHz[i + 1 < count ? i + 1 : i]);
    integrateField();
    for (let lane = 0; lane < 2; lane++) {
      if (i === count || frequenciesHz[i] !== inLane(sweep.frequencyHz, lane)) continue;
      out[2 * i] = complexInLane(s2Re, s2Im, lane);
      out[2 * i++ + 1] = electricHeightKm(lane);
    }
  }
}

/** H_C = a²N/u²(a). */
function electricHeightKm(lane: i32): Complex {
  const u = complexInLane(mesh.ground.ur, mesh.ground.ui, lane) / both(cavity.radiusKm);
  return complexProduct(complexInLane(response.nr, response.ni, lane), reciprocal(complexProduct(u, u)));
}

/**
 * The derivatives of Re H_L by every node, straight after `solveHeights` at one frequency. With G(λ) the response of S²
 * evaluated off the root, δH_L = −H_C·S⁴·∂(G/S²)/∂S², so a pass on each side of the root serves for any number of nodes.
 */
export function magneticHeightGradient(solved: List<Complex>, perLgSigma: List<f64>, perKm: List<f64>): void {
  const side = pair(-1e-3, 1e-3) / both(Math.max(1, inLane(sweep.nonlinearity, 1)));
  tuneSweep(both(inLane(sweep.frequencyHz, 1)));
  const lambdaPerS2 = (both(1) + side) * ka2At(sweep.frequencyHz);
  const lambdaRe = (sweep.lambdaRe = lambdaPerS2 * both(inLane(solved[0], 0)));
  const lambdaIm = (sweep.lambdaIm = lambdaPerS2 * both(inLane(solved[0], 1)));
  runSweep();
  sweep.lambdaRe = lambdaRe;
  sweep.lambdaIm = lambdaIm;
  respond();
  const weight = both(-0.5) / (side * (both(1) + side));
  const weightRe = weight * both(inLane(solved[1], 0));
  const weightIm = weight * both(inLane(solved[1], 1));
  for (let i = 0; i <= cavity.lastNode; i++) {
    const node = after(response.nodes, i);
    perLgSigma[i] = total(weightRe * node.perLiftRe - weightIm * node.perLiftIm);
    perKm[i] = total(weightRe * node.perRaiseRe - weightIm * node.perRaiseIm);
  }
}
