import { cavity, K_PER_HZ, ka2At } from './cavity';
import { after, allocate } from './memory';
import { GAUSS_OFFSET, mesh } from './mesh';
import { both, Pair } from './pair';
import { sweep } from './sweep';

// The derivatives of S² = λ/(ka)² by every node, from one pass over the converged field:
// N·δλ = ∫ −ip (w² + λq²u²/r²) δ(ln σ) dr + a term from the top. See docs/solver.md.

/** The outer Gauss points on a step scaled to [−1, 1], and 1 − x² there. */
const X: f64 = 2 * GAUSS_OFFSET;
const BUBBLE: f64 = 0.4;
const SIDE_WEIGHT: f64 = 5.0 / 18;
const MIDDLE_WEIGHT: f64 = 8.0 / 18;

/** The first three are in the order of `Move`. */
@unmanaged
export class NodeResponse {
  perLiftRe: Pair;
  perLiftIm: Pair;
  perLiftFromHereRe: Pair;
  perLiftFromHereIm: Pair;
  perRaiseRe: Pair;
  perRaiseIm: Pair;
  /** The integral over the layer above, with weight 1, and with a weight that rises from 0 to 1. */
  wholeRe: Pair;
  wholeIm: Pair;
  risingRe: Pair;
  risingIm: Pair;

  /** One Gauss point, at the share t of the layer's thickness. */
  // prettier-ignore
  @inline addPoint(weightKm: f64, t: f64, p: Pair, perR2: f64, ur: Pair, ui: Pair, wr: Pair, wi: Pair): void {
    const lr = sweep.lambdaRe, li = sweep.lambdaIm, weight = both(weightKm);
    // q = qr·(1 + ip), and e = qu²/r².
    const qr = both(1) / (both(1) + p * p), share = qr * both(perR2);
    const uur = ur * ur - ui * ui, uui = (ur + ur) * ui;
    const er = share * (uur - p * uui), ei = share * (uui + p * uur);
    response.nr += weight * er;
    response.ni += weight * ei;
    const qer = qr * (er - p * ei), qei = qr * (ei + p * er);
    const kr = weight * p * ((wr + wr) * wi + lr * qei + li * qer);
    const ki = weight * p * (wi * wi - wr * wr - lr * qer + li * qei);
    this.wholeRe += kr;
    this.wholeIm += ki;
    this.risingRe += both(t) * kr;
    this.risingIm += both(t) * ki;
  }
}

@unmanaged
export class Response {
  /** N = ∫ qu²/r² dr. */
  nr: Pair;
  ni: Pair;
  /** That of the ground's node. The others follow it. */
  nodes: NodeResponse;
}

export const response = changetype<Response>(memory.data(offsetof<Response>(), 16));

export function beginResponse(): void {
  response.nodes = changetype<NodeResponse>(allocate(cavity.lastNode + 1, offsetof<NodeResponse>()));
}

/** Gauss quadrature, with u (cubic) and w (quintic) interpolated from their values and derivatives at the steps' ends. */
// prettier-ignore
export function integrateField(): void {
  const lr = sweep.lambdaRe, li = sweep.lambdaIm, one = both(1), zero = both(0);
  const k = sweep.frequencyHz * both(K_PER_HZ), k2 = k * k;
  const perOmega = sweep.perOmega;
  for (let i = 0; i <= cavity.lastNode; i++) {
    const node = after(response.nodes, i);
    node.wholeRe = node.wholeIm = node.risingRe = node.risingIm = zero;
  }
  // At the step's bottom: u′, w′, and w″ = v + slope·j, which jumps at a node.
  let du0r = zero, du0i = zero, dw0r = zero, dw0i = zero, v0r = zero, v0i = zero, j0r = zero, j0i = zero;

  for (let step = mesh.ground, end = after(sweep.highest, 1); step !== end; step = after(step, 1)) {
    const u1r = step.ur, u1i = step.ui, w1r = step.wr, w1i = step.wi;
    const p = both(step.rateTop) * perOmega, qr = one / (one + p * p), qi = p * qr;
    const perR2 = both(step.perRTop * step.perRTop), twoPerR = both(2 * step.perRTop);
    const gr = (lr * qr - li * qi) * perR2, gi = (lr * qi + li * qr) * perR2;
    const gur = gr * u1r - gi * u1i, gui = gr * u1i + gi * u1r;
    const du1r = w1r + p * w1i, du1i = w1i - p * w1r;
    const dw1r = gur - k2 * u1r, dw1i = gui - k2 * u1i;
    const v1r = (gr - k2) * du1r - gi * du1i - twoPerR * gur, v1i = (gr - k2) * du1i + gi * du1r - twoPerR * gui;
    const j1r = (qr - one) * gur - qi * gui, j1i = (qr - one) * gui + qi * gur;

    if (step !== mesh.ground) {
      // On x ∈ [−1, 1]: y = mean + x·tilt + (1 − x²)(A + Bx) + (1 − x²)²(C + Dx).
      const below = after(step, -1), h = step.lengthKm, layer = step.layer;
      const slope = both(cavity.slopes[layer]), h8 = both(h / 8), hh64 = h8 * h8, half = both(0.5);
      const uTiltR = half * (u1r - below.ur), uTiltI = half * (u1i - below.ui);
      const uAr = h8 * (du0r - du1r), uAi = h8 * (du0i - du1i);
      const uBr = half * uTiltR - h8 * (du0r + du1r), uBi = half * uTiltI - h8 * (du0i + du1i);
      const wTiltR = half * (w1r - below.wr), wTiltI = half * (w1i - below.wi);
      const wAr = h8 * (dw0r - dw1r), wAi = h8 * (dw0i - dw1i);
      const wBr = half * wTiltR - h8 * (dw0r + dw1r), wBi = half * wTiltI - h8 * (dw0i + dw1i);
      const wCr = both(0.25) * wAr + hh64 * (v1r + v0r + slope * (j1r + j0r));
      const wCi = both(0.25) * wAi + hh64 * (v1i + v0i + slope * (j1i + j0i));
      const wDr = both(0.75) * wBr + hh64 * (v1r - v0r + slope * (j1r - j0r));
      const wDi = both(0.75) * wBi + hh64 * (v1i - v0i + slope * (j1i - j0i));
      const uMeanR = u1r - uTiltR, uMeanI = u1i - uTiltI, wMeanR = w1r - wTiltR, wMeanI = w1i - wTiltI;

      // The even and the odd part at the outer points.
      const bubble = both(BUBBLE), x = both(X);
      const uEvenR = uMeanR + bubble * uAr, uEvenI = uMeanI + bubble * uAi;
      const uOddR = x * (uTiltR + bubble * uBr), uOddI = x * (uTiltI + bubble * uBi);
      const wEvenR = wMeanR + bubble * (wAr + bubble * wCr), wEvenI = wMeanI + bubble * (wAi + bubble * wCi);
      const wOddR = x * (wTiltR + bubble * (wBr + bubble * wDr)), wOddI = x * (wTiltI + bubble * (wBi + bubble * wDi));

      const node = after(response.nodes, layer);
      const perThickness = 1 / (cavity.heightsKm[layer + 1] - cavity.heightsKm[layer]);
      const tMid = (step.topKm - 0.5 * h - cavity.heightsKm[layer]) * perThickness, tOffset = GAUSS_OFFSET * h * perThickness;
      node.addPoint(h * SIDE_WEIGHT, tMid - tOffset, both(step.rateLow) * perOmega, step.perR2Low,
        uEvenR - uOddR, uEvenI - uOddI, wEvenR - wOddR, wEvenI - wOddI);
      node.addPoint(h * MIDDLE_WEIGHT, tMid, both(step.rateMid) * perOmega, step.perR2Mid,
        uMeanR + uAr, uMeanI + uAi, wMeanR + wAr + wCr, wMeanI + wAi + wCi);
      node.addPoint(h * SIDE_WEIGHT, tMid + tOffset, both(step.rateHigh) * perOmega, step.perR2High,
        uEvenR + uOddR, uEvenI + uOddI, wEvenR + wOddR, wEvenI + wOddI);
    } else {
      response.nr = response.ni = zero;
    }
    du0r = du1r; du0i = du1i; dw0r = dw1r; dw0i = dw1i;
    v0r = v1r; v0i = v1i; j0r = j1r; j0i = j1i;
  }
}

/**
 * Fills in each node's derivatives. Raising a node at fixed lg σ changes a layer as lowering its lg σ by the slope
 * would, so the layer's two integrals give all.
 */
// prettier-ignore
export function respond(): void {
  integrateField();
  const nr = response.nr, ni = response.ni, zero = both(0);
  const scale = both(1) / ((nr * nr + ni * ni) * ka2At(sweep.frequencyHz));
  const perNr = scale * nr, perNi = -scale * ni;
  // By ln σ and by height, what comes from above the node: for the last one, from the boundary condition.
  let lnR = zero, lnI = zero, kmR = zero, kmI = zero, sumR = zero, sumI = zero;
  if (mesh.reachesTop && sweep.highest === mesh.last) {
    // ipq·uw/2 and −λqu²/r², where u = 1.
    const top = mesh.last, p = both(top.rateTop) * sweep.perOmega;
    const qr = both(1) / (both(1) + p * p), qi = p * qr, perR2 = both(top.perRTop * top.perRTop);
    lnR = both(-0.5) * p * (qr * top.wi + qi * top.wr);
    lnI = both(0.5) * p * (qr * top.wr - qi * top.wi);
    kmR = perR2 * (sweep.lambdaIm * qi - sweep.lambdaRe * qr);
    kmI = -perR2 * (sweep.lambdaRe * qi + sweep.lambdaIm * qr);
  }
  for (let i = cavity.lastNode; i >= 0; i--) {
    const node = after(response.nodes, i), below = after(node, -1), slope = both(i > 0 ? cavity.slopes[i - 1] : 0);
    const risingR = i > 0 ? below.risingRe : zero, risingI = i > 0 ? below.risingIm : zero;
    const liftR = both(Math.LN10) * (lnR + risingR), liftI = both(Math.LN10) * (lnI + risingI);
    const raiseR = kmR - slope * risingR, raiseI = kmI - slope * risingI;
    node.perLiftFromHereRe = sumR += node.perLiftRe = liftR * perNr - liftI * perNi;
    node.perLiftFromHereIm = sumI += node.perLiftIm = liftR * perNi + liftI * perNr;
    node.perRaiseRe = raiseR * perNr - raiseI * perNi;
    node.perRaiseIm = raiseR * perNi + raiseI * perNr;
    if (i === 0) break;
    lnR = below.wholeRe - risingR;
    lnI = below.wholeIm - risingI;
    kmR = -slope * lnR;
    kmI = -slope * lnI;
  }
}
