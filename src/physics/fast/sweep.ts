import { wavenumberPerKm } from '../../common/constants.js';
import { Step, type Mesh } from './mesh.js';

/** Where u and w at the bottom of a step lie in `Sweep.field`. */
export const enum Field {
  U_RE,
  U_IM,
  W_RE,
  W_IM,
  SIZE,
}

const FIRST_MOMENT = Math.sqrt(15) / 3;
const SECOND_MOMENT = 10 / 3;

/**
 * One pass of u′ = εw, w′ = (λq/r² − k²)u from the top to the ground, by sixth-order Magnus steps.
 * docs/solver.md derives it in the same symbols. A complex number x is the pair xr, xi.
 */
export class Sweep {
  /** The trial eigenvalue: set before `run`, which replaces it by Newton's next. */
  lambdaRe = NaN;
  lambdaIm = NaN;
  /** |Δλ/λ| of that Newton step. */
  correction = NaN;
  /** κ = |λ|·∫|ε N²/u²| dr / |N|: bounds the curvature in λ, so 1/κ is how far away another mode can be. */
  nonlinearity = NaN;
  frequencyHz = NaN;
  /** The number of steps taken; `field` holds one more point. */
  depth = 0;
  field = new Float64Array(0);

  // prettier-ignore
  run(mesh: Mesh): void {
    const { steps } = mesh;
    const { lambdaRe: lr, lambdaIm: li, frequencyHz } = this;
    const depth = (this.depth = mesh.depthAt(frequencyHz));
    if (this.field.length <= depth * Field.SIZE) this.field = new Float64Array((2 * depth + 256) * Field.SIZE);
    const { field } = this;
    const k = wavenumberPerKm(frequencyHz);
    const perOmega = 1 / (2 * Math.PI * frequencyHz);

    // δ = ε^(−1/2) at the top, which is w = −ik√q·u.
    const pTop = steps[(depth - 1) * Step.SIZE + Step.RATE_TOP] * perOmega;
    const qModulus = 1 / Math.sqrt(1 + pTop * pTop);
    const rootRe = Math.sqrt(0.5 * qModulus * (1 + qModulus));
    let ur = 1, ui = 0;
    let wr = (0.5 * k * pTop * qModulus * qModulus) / rootRe, wi = -k * rootRe;
    let uur = 1, uui = 0;
    let nr = 0, ni = 0, curvature = 0;

    for (let step = depth - 1; ; step--) {
      const point = (step + 1) * Field.SIZE;
      field[point + Field.U_RE] = ur;
      field[point + Field.U_IM] = ui;
      field[point + Field.W_RE] = wr;
      field[point + Field.W_IM] = wi;
      if (step < 0) break;

      // ε = 1 − ip and g = q/r² at the three Gauss points.
      const at = step * Step.SIZE;
      const h = steps[at + Step.LENGTH_KM];
      const pLow = steps[at + Step.RATE_LOW] * perOmega;
      const pMid = steps[at + Step.RATE_MID] * perOmega;
      const pHigh = steps[at + Step.RATE_HIGH] * perOmega;
      const gLowR = steps[at + Step.INVERSE_R2_LOW] / (1 + pLow * pLow), gLowI = gLowR * pLow;
      const gMidR = steps[at + Step.INVERSE_R2_MID] / (1 + pMid * pMid), gMidI = gMidR * pMid;
      const gHighR = steps[at + Step.INVERSE_R2_HIGH] / (1 + pHigh * pHigh), gHighI = gHighR * pHigh;

      // Moments αⱼ = [[0, bⱼ], [cⱼ, 0]] of the system's matrix. Re b₁ = h; b₂ and b₃ are imaginary.
      const h2 = FIRST_MOMENT * h, h3 = SECOND_MOMENT * h;
      const b1i = -h * pMid, b2i = h2 * (pLow - pHigh), b3i = h3 * (2 * pMid - pLow - pHigh);
      const g1r = h * gMidR, g1i = h * gMidI;
      const g2r = h2 * (gHighR - gLowR), g2i = h2 * (gHighI - gLowI);
      const g3r = h3 * (gHighR + gLowR - 2 * gMidR), g3i = h3 * (gHighI + gLowI - 2 * gMidI);
      const c1r = lr * g1r - li * g1i - k * k * h, c1i = lr * g1i + li * g1r;
      const c2r = lr * g2r - li * g2i, c2i = lr * g2i + li * g2r;
      const c3r = lr * g3r - li * g3i, c3i = lr * g3i + li * g3r;

      // Commutators [α₁, α₂] = diag(D, −D) and [α₁, α₃] = −30·diag(E, −E).
      const Dr = h * c2r - b1i * c2i + c1i * b2i, Di = h * c2i + b1i * c2r - c1r * b2i;
      const Er = (b1i * c3i - h * c3r - c1i * b3i) * (1 / 30), Ei = (c1r * b3i - h * c3i - b1i * c3r) * (1 / 30);

      // Ω = α₁ + α₃/12 + [L, R]/240 = [[d, b], [c, −d]], where L has the diagonal D and R the diagonal E.
      const Lbr = -20 * h, Lbi = -20 * b1i - b3i;
      const Lcr = -20 * c1r - c3r, Lci = -20 * c1i - c3i;
      const Fr = Dr * (1 / 30), Fi = Di * (1 / 30);
      const Rbr = Fr * h - Fi * b1i, Rbi = b2i + Fr * b1i + Fi * h;
      const Rcr = c2r - (Fr * c1r - Fi * c1i), Rci = c2i - (Fr * c1i + Fi * c1r);
      const dr = (Lbr * Rcr - Lbi * Rci - (Lcr * Rbr - Lci * Rbi)) * (1 / 240);
      const di = (Lbr * Rci + Lbi * Rcr - (Lcr * Rbi + Lci * Rbr)) * (1 / 240);
      const br = h + (Dr * Rbr - Di * Rbi - (Lbr * Er - Lbi * Ei)) * (1 / 120);
      const bi = b1i + b3i * (1 / 12) + (Dr * Rbi + Di * Rbr - (Lbr * Ei + Lbi * Er)) * (1 / 120);
      const cr = c1r + c3r * (1 / 12) + (Lcr * Er - Lci * Ei - (Dr * Rcr - Di * Rci)) * (1 / 120);
      const ci = c1i + c3i * (1 / 12) + (Lcr * Ei + Lci * Er - (Dr * Rci + Di * Rcr)) * (1 / 120);

      // exp(−Ω) = C − SΩ. C = cosh θ and S = sinh θ / θ are series in t = θ² = d² + bc: no square root.
      const tr = dr * dr - di * di + (br * cr - bi * ci), ti = 2 * dr * di + (br * ci + bi * cr);
      const t2r = tr * tr - ti * ti, t2i = 2 * tr * ti;
      const t3r = t2r * tr - t2i * ti, t3i = t2r * ti + t2i * tr;
      const Cr = 1 + tr * (1 / 2) + t2r * (1 / 24) + t3r * (1 / 720), Ci = ti * (1 / 2) + t2i * (1 / 24) + t3i * (1 / 720);
      const Sr = 1 + tr * (1 / 6) + t2r * (1 / 120) + t3r * (1 / 5040), Si = ti * (1 / 6) + t2i * (1 / 120) + t3i * (1 / 5040);

      const xr = dr * ur - di * ui + (br * wr - bi * wi), xi = dr * ui + di * ur + (br * wi + bi * wr);
      const yr = cr * ur - ci * ui - (dr * wr - di * wi), yi = cr * ui + ci * ur - (dr * wi + di * wr);
      const nextUr = Cr * ur - Ci * ui - (Sr * xr - Si * xi);
      const nextWr = Cr * wr - Ci * wi - (Sr * yr - Si * yi);
      ui = Cr * ui + Ci * ur - (Sr * xi + Si * xr);
      wi = Cr * wi + Ci * wr - (Sr * yi + Si * yr);
      ur = nextUr;
      wr = nextWr;

      // N = ∫ g u² dr, with u² linear over the step: it only scales Newton's correction.
      const belowR = ur * ur - ui * ui, belowI = 2 * ur * ui;
      const meanR = 0.5 * (uur + belowR), meanI = 0.5 * (uui + belowI);
      const tiltR = (uur - belowR) * (1 / 12), tiltI = (uui - belowI) * (1 / 12);
      const g0r = g1r + g3r * (1 / 12), g0i = g1i + g3i * (1 / 12);
      nr += g0r * meanR - g0i * meanI + (g2r * tiltR - g2i * tiltI);
      ni += g0r * meanI + g0i * meanR + (g2r * tiltI + g2i * tiltR);
      curvature += ((h - b1i) * (nr * nr + ni * ni)) / (ur * ur + ui * ui);
      uur = belowR;
      uui = belowI;
    }

    // ∂(w/u)/∂λ = −N/u² at the ground, so Newton's step on w/u = 0 is Δλ = uw/N.
    const n2 = nr * nr + ni * ni;
    const uwr = ur * wr - ui * wi, uwi = ur * wi + ui * wr;
    const deltaR = (uwr * nr + uwi * ni) / n2, deltaI = (uwi * nr - uwr * ni) / n2;
    this.lambdaRe = lr + deltaR;
    this.lambdaIm = li + deltaI;
    const lambda2 = this.lambdaRe * this.lambdaRe + this.lambdaIm * this.lambdaIm;
    this.correction = Math.sqrt((deltaR * deltaR + deltaI * deltaI) / lambda2);
    this.nonlinearity = curvature * Math.sqrt(lambda2 / n2);
  }
}
