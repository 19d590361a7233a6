import { both, Pair } from './pair';
import { after } from './memory';
import { Step } from './step';

// The sixth-order Magnus step of u′ = εw, w′ = (λq/r² − k²)u. docs/solver.md derives it in the same symbols.

const FIRST_MOMENT: f64 = Math.sqrt(15) / 3;
const SECOND_MOMENT: f64 = 10.0 / 3;

/** αⱼ = [[0, bⱼ], [λgⱼ, 0]], but for k², from ε = 1 − ip and g = q/r² at the Gauss points. Re b₁ = h; b₂ and b₃ are imaginary. */
// prettier-ignore
export function setMoments(step: Step, perOmega: Pair): void {
  const h = both(step.lengthKm), h2 = both(FIRST_MOMENT) * h, h3 = both(SECOND_MOMENT) * h, one = both(1);
  const pLow = both(step.rateLow) * perOmega, pMid = both(step.rateMid) * perOmega, pHigh = both(step.rateHigh) * perOmega;
  const gLowR = both(step.perR2Low) / (one + pLow * pLow), gLowI = gLowR * pLow;
  const gMidR = both(step.perR2Mid) / (one + pMid * pMid), gMidI = gMidR * pMid;
  const gHighR = both(step.perR2High) / (one + pHigh * pHigh), gHighI = gHighR * pHigh;
  step.b1i = -h * pMid;
  step.b2i = h2 * (pLow - pHigh);
  step.b3i = h3 * (pMid + pMid - pLow - pHigh);
  step.g1r = h * gMidR;
  step.g1i = h * gMidI;
  step.g2r = h2 * (gHighR - gLowR);
  step.g2i = h2 * (gHighI - gLowI);
  step.g3r = h3 * (gHighR + gLowR - gMidR - gMidR);
  step.g3i = h3 * (gHighI + gLowI - gMidI - gMidI);
}

/** Ω = α₁ + α₃/12 + [L, R]/240. */
// prettier-ignore
export function setExponent(step: Step, lr: Pair, li: Pair, k2: Pair): void {
  const h = both(step.lengthKm), b1i = step.b1i, b2i = step.b2i, b3i = step.b3i;
  const c1r = lr * step.g1r - li * step.g1i - k2 * h, c1i = lr * step.g1i + li * step.g1r;
  const c2r = lr * step.g2r - li * step.g2i, c2i = lr * step.g2i + li * step.g2r;
  const c3r = lr * step.g3r - li * step.g3i, c3i = lr * step.g3i + li * step.g3r;

  // Commutators [α₁, α₂] = diag(D, −D) and [α₁, α₃] = −30·diag(E, −E).
  const per30 = both(1.0 / 30), per12 = both(1.0 / 12), per120 = both(1.0 / 120);
  const Dr = h * c2r - b1i * c2i + c1i * b2i, Di = h * c2i + b1i * c2r - c1r * b2i;
  const Er = (b1i * c3i - h * c3r - c1i * b3i) * per30, Ei = (c1r * b3i - h * c3i - b1i * c3r) * per30;

  // L has the diagonal D, and R the diagonal E.
  const Lbr = both(-20) * h, Lbi = both(-20) * b1i - b3i;
  const Lcr = both(-20) * c1r - c3r, Lci = both(-20) * c1i - c3i;
  const Fr = Dr * per30, Fi = Di * per30;
  const Rbr = Fr * h - Fi * b1i, Rbi = b2i + Fr * b1i + Fi * h;
  const Rcr = c2r - (Fr * c1r - Fi * c1i), Rci = c2i - (Fr * c1i + Fi * c1r);
  step.dr = (Lbr * Rcr - Lbi * Rci - (Lcr * Rbr - Lci * Rbi)) * both(1.0 / 240);
  step.di = (Lbr * Rci + Lbi * Rcr - (Lcr * Rbi + Lci * Rbr)) * both(1.0 / 240);
  step.br = h + (Dr * Rbr - Di * Rbi - (Lbr * Er - Lbi * Ei)) * per120;
  step.bi = b1i + b3i * per12 + (Dr * Rbi + Di * Rbr - (Lbr * Ei + Lbi * Er)) * per120;
  step.cr = c1r + c3r * per12 + (Lcr * Er - Lci * Ei - (Dr * Rcr - Di * Rci)) * per120;
  step.ci = c1i + c3i * per12 + (Lcr * Ei + Lci * Er - (Dr * Rci + Di * Rcr)) * per120;
}

/** The field at the top of the step below, by exp(−Ω) = C − SΩ. C = cosh θ and S = sinh θ / θ are series in t = θ² = d² + bc. */
// prettier-ignore
export function stepDown(step: Step): void {
  const dr = step.dr, di = step.di, br = step.br, bi = step.bi, cr = step.cr, ci = step.ci;
  const tr = dr * dr - di * di + (br * cr - bi * ci), ti = (dr + dr) * di + (br * ci + bi * cr);
  const ur = step.ur, ui = step.ui, wr = step.wr, wi = step.wi, below = after(step, -1);
  const xr = dr * ur - di * ui + (br * wr - bi * wi), xi = dr * ui + di * ur + (br * wi + bi * wr);
  const yr = cr * ur - ci * ui - (dr * wr - di * wi), yi = cr * ui + ci * ur - (dr * wi + di * wr);
  const t2r = tr * tr - ti * ti, t2i = (tr + tr) * ti;
  const t3r = t2r * tr - t2i * ti, t3i = t2r * ti + t2i * tr;
  const Cr = both(1) + coshTerms(tr, t2r, t3r), Ci = coshTerms(ti, t2i, t3i);
  const Sr = both(1) + sinhTerms(tr, t2r, t3r), Si = sinhTerms(ti, t2i, t3i);
  below.ur = Cr * ur - Ci * ui - (Sr * xr - Si * xi);
  below.ui = Cr * ui + Ci * ur - (Sr * xi + Si * xr);
  below.wr = Cr * wr - Ci * wi - (Sr * yr - Si * yi);
  below.wi = Cr * wi + Ci * wr - (Sr * yi + Si * yr);
}

function coshTerms(t: Pair, t2: Pair, t3: Pair): Pair {
  return t * both(1.0 / 2) + t2 * both(1.0 / 24) + t3 * both(1.0 / 720);
}

function sinhTerms(t: Pair, t2: Pair, t3: Pair): Pair {
  return t * both(1.0 / 6) + t2 * both(1.0 / 120) + t3 * both(1.0 / 5040);
}
