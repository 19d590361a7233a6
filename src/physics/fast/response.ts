import { addLayerResponse, zeroGradient, type NodeGradient } from '../../profile/nodes.js';
import { wavenumberPerKm } from '../../common/constants.js';
import { GAUSS_OFFSET, Step } from './mesh.js';
import { Field } from './sweep.js';
import type { ZerothMode } from './zeroth-mode.js';

/** The outer Gauss points on a step scaled to [−1, 1], and 1 − x² there. */
const X = 2 * GAUSS_OFFSET;
const BUBBLE = 1 - X * X;
const SIDE_WEIGHT = 5 / 18;
const MIDDLE_WEIGHT = 8 / 18;

/**
 * The derivatives of S² = λ/(ka)² by every node, from one pass over the converged field:
 * N·δλ = ∫ −ip (w² + λq²u²/r²) δ(ln σ) dr + a term from the top. See docs/solver.md.
 */
export class Response {
  re: NodeGradient = zeroGradient(0);
  im: NodeGradient = zeroGradient(0);
  /** H_C = a²N/u²(a), km. */
  electricHeightRe = NaN;
  electricHeightIm = NaN;
  /** Per layer, the integral with weight 1 and with weight rising from 0 to 1: re, im, re, im. */
  private moments = new Float64Array(0);
  private nRe = NaN;
  private nIm = NaN;

  compute(mode: ZerothMode): void {
    const { profile, sweep, mesh } = mode;
    const nodeCount = profile.heightsKm.length;
    if (this.re.perKm.length !== nodeCount) {
      this.re = zeroGradient(nodeCount);
      this.im = zeroGradient(nodeCount);
      this.moments = new Float64Array(4 * nodeCount);
    }
    const { re, im, moments } = this;
    for (let i = 0; i < nodeCount; i++) {
      re.perKm[i] = re.perLgSigma[i] = im.perKm[i] = im.perLgSigma[i] = 0;
      moments[4 * i] = moments[4 * i + 1] = moments[4 * i + 2] = moments[4 * i + 3] = 0;
    }
    this.integrate(mode);

    const { nRe, nIm } = this;
    const scale = 1 / ((nRe * nRe + nIm * nIm) * (wavenumberPerKm(sweep.frequencyHz) * mesh.radiusKm) ** 2);
    const perNr = scale * nRe;
    const perNi = -scale * nIm;
    for (let layer = 0; layer < nodeCount - 1; layer++) {
      const at = 4 * layer;
      const wholeRe = Math.LN10 * (moments[at] * perNr - moments[at + 1] * perNi);
      const wholeIm = Math.LN10 * (moments[at] * perNi + moments[at + 1] * perNr);
      const topRe = Math.LN10 * (moments[at + 2] * perNr - moments[at + 3] * perNi);
      const topIm = Math.LN10 * (moments[at + 2] * perNi + moments[at + 3] * perNr);
      addLayerResponse(re, profile, layer, wholeRe - topRe, topRe);
      addLayerResponse(im, profile, layer, wholeIm - topIm, topIm);
    }
    if (mesh.reachesTop && sweep.depth === mesh.count) this.addTop(mode, perNr, perNi);

    const ur = sweep.field[Field.U_RE];
    const ui = sweep.field[Field.U_IM];
    const perU4 = (mesh.radiusKm / (ur * ur + ui * ui)) ** 2;
    this.electricHeightRe = perU4 * (nRe * (ur * ur - ui * ui) + nIm * 2 * ur * ui);
    this.electricHeightIm = perU4 * (nIm * (ur * ur - ui * ui) - nRe * 2 * ur * ui);
  }

  /** The boundary condition depends on σ at the last node, ipq·uw/2, and on its height, −λqu²/r². There u = 1. */
  // prettier-ignore
  private addTop({ profile, sweep, mesh }: ZerothMode, perNr: number, perNi: number): void {
    const last = profile.heightsKm.length - 1;
    const p = mesh.steps[(mesh.count - 1) * Step.SIZE + Step.RATE_TOP] / (2 * Math.PI * sweep.frequencyHz);
    const qr = 1 / (1 + p * p), qi = p * qr;
    const sr = qr * perNr - qi * perNi, si = qr * perNi + qi * perNr;
    const wr = sweep.field[mesh.count * Field.SIZE + Field.W_RE], wi = sweep.field[mesh.count * Field.SIZE + Field.W_IM];
    this.re.perLgSigma[last] -= 0.5 * Math.LN10 * p * (sr * wi + si * wr);
    this.im.perLgSigma[last] += 0.5 * Math.LN10 * p * (sr * wr - si * wi);
    const r2 = (mesh.radiusKm + profile.heightsKm[last]) ** 2;
    this.re.perKm[last] -= (sweep.lambdaRe * sr - sweep.lambdaIm * si) / r2;
    this.im.perKm[last] -= (sweep.lambdaRe * si + sweep.lambdaIm * sr) / r2;
  }

  /** Gauss quadrature, with u (cubic) and w (quintic) interpolated from their values and derivatives at the steps' ends. */
  // prettier-ignore
  private integrate({ profile, sweep, mesh }: ZerothMode): void {
    const { steps, radiusKm } = mesh;
    const { field, lambdaRe: lr, lambdaIm: li } = sweep;
    const { heightsKm } = profile;
    const { moments } = this;
    const k2 = wavenumberPerKm(sweep.frequencyHz) ** 2;
    const perOmega = 1 / (2 * Math.PI * sweep.frequencyHz);
    let nr = 0, ni = 0;
    // At the step's bottom: u, u′, w, w′, and w″ = v + slope·j, which jumps at a node.
    let u0r = 0, u0i = 0, du0r = 0, du0i = 0, w0r = 0, w0i = 0, dw0r = 0, dw0i = 0, v0r = 0, v0i = 0, j0r = 0, j0i = 0;

    for (let step = -1; step < sweep.depth; step++) {
      const at = step * Step.SIZE, point = (step + 1) * Field.SIZE;
      const h = step < 0 ? 0 : steps[at + Step.LENGTH_KM];
      const z = step < 0 ? 0 : steps[at + Step.BOTTOM_KM];
      const p = (step < 0 ? mesh.groundRate : steps[at + Step.RATE_TOP]) * perOmega;
      const u1r = field[point + Field.U_RE], u1i = field[point + Field.U_IM];
      const w1r = field[point + Field.W_RE], w1i = field[point + Field.W_IM];
      const perR = 1 / (radiusKm + z + h), qr = 1 / (1 + p * p), qi = p * qr;
      const gr = (lr * qr - li * qi) * perR * perR, gi = (lr * qi + li * qr) * perR * perR;
      const gur = gr * u1r - gi * u1i, gui = gr * u1i + gi * u1r;
      const du1r = w1r + p * w1i, du1i = w1i - p * w1r;
      const dw1r = gur - k2 * u1r, dw1i = gui - k2 * u1i;
      const v1r = (gr - k2) * du1r - gi * du1i - 2 * perR * gur, v1i = (gr - k2) * du1i + gi * du1r - 2 * perR * gui;
      const j1r = (qr - 1) * gur - qi * gui, j1i = (qr - 1) * gui + qi * gur;

      if (step >= 0) {
        // On x ∈ [−1, 1]: y = mean + x·tilt + (1 − x²)(A + Bx) + (1 − x²)²(C + Dx).
        const slope = steps[at + Step.SLOPE], h8 = h / 8, hh64 = h8 * h8;
        const uTiltR = 0.5 * (u1r - u0r), uTiltI = 0.5 * (u1i - u0i);
        const uAr = h8 * (du0r - du1r), uAi = h8 * (du0i - du1i);
        const uBr = 0.5 * uTiltR - h8 * (du0r + du1r), uBi = 0.5 * uTiltI - h8 * (du0i + du1i);
        const wTiltR = 0.5 * (w1r - w0r), wTiltI = 0.5 * (w1i - w0i);
        const wAr = h8 * (dw0r - dw1r), wAi = h8 * (dw0i - dw1i);
        const wBr = 0.5 * wTiltR - h8 * (dw0r + dw1r), wBi = 0.5 * wTiltI - h8 * (dw0i + dw1i);
        const wCr = 0.25 * wAr + hh64 * (v1r + v0r + slope * (j1r + j0r)), wCi = 0.25 * wAi + hh64 * (v1i + v0i + slope * (j1i + j0i));
        const wDr = 0.75 * wBr + hh64 * (v1r - v0r + slope * (j1r - j0r)), wDi = 0.75 * wBi + hh64 * (v1i - v0i + slope * (j1i - j0i));
        const uMeanR = u0r + uTiltR, uMeanI = u0i + uTiltI, wMeanR = w0r + wTiltR, wMeanI = w0i + wTiltI;

        let sumR = 0, sumI = 0, leverR = 0, leverI = 0;
        for (let gauss = 0; gauss < 3; gauss++) {
          const x = (gauss - 1) * X, bubble = gauss === 1 ? 1 : BUBBLE;
          const weight = h * (gauss === 1 ? MIDDLE_WEIGHT : SIDE_WEIGHT);
          const ur = uMeanR + x * uTiltR + bubble * (uAr + x * uBr), ui = uMeanI + x * uTiltI + bubble * (uAi + x * uBi);
          const wr = wMeanR + x * wTiltR + bubble * (wAr + x * wBr + bubble * (wCr + x * wDr));
          const wi = wMeanI + x * wTiltI + bubble * (wAi + x * wBi + bubble * (wCi + x * wDi));
          const pg = steps[at + Step.RATE_LOW + gauss] * perOmega, qg = 1 / (1 + pg * pg);
          const share = qg * steps[at + Step.INVERSE_R2_LOW + gauss];
          const uur = ur * ur - ui * ui, uui = 2 * ur * ui;
          const er = share * (uur - pg * uui), ei = share * (uui + pg * uur);
          nr += weight * er;
          ni += weight * ei;
          const qer = qg * (er - pg * ei), qei = qg * (ei + pg * er);
          const kr = weight * pg * (2 * wr * wi + lr * qei + li * qer);
          const ki = weight * pg * (wi * wi - wr * wr - lr * qer + li * qei);
          sumR += kr;
          sumI += ki;
          leverR += x * kr;
          leverI += x * ki;
        }

        const layer = steps[at + Step.LAYER] | 0;
        const perThickness = 1 / (heightsKm[layer + 1] - heightsKm[layer]);
        const tMiddle = (z + 0.5 * h - heightsKm[layer]) * perThickness, tHalf = 0.5 * h * perThickness;
        moments[4 * layer] += sumR;
        moments[4 * layer + 1] += sumI;
        moments[4 * layer + 2] += tMiddle * sumR + tHalf * leverR;
        moments[4 * layer + 3] += tMiddle * sumI + tHalf * leverI;
      }
      u0r = u1r; u0i = u1i; du0r = du1r; du0i = du1i;
      w0r = w1r; w0i = w1i; dw0r = dw1r; dw0i = dw1i;
      v0r = v1r; v0i = v1i; j0r = j1r; j0i = j1i;
    }
    this.nRe = nr;
    this.nIm = ni;
  }
}
