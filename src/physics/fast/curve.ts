import { vector } from '../../common/numbers.js';
import type { NodeChain, Profile } from '../../profile/nodes.js';
import { ChebyshevBand } from '../chebyshev.js';
import { wavenumberPerKm } from '../../common/constants.js';
import { mixRows } from './mix-rows.js';
import { Response } from './response.js';
import { FAST_SOLVER } from './settings.js';
import { ZerothMode } from './zeroth-mode.js';

/** What `solveCurve` fills in. With a chain, ∂ν(fᵢ)/∂pⱼ goes to dNu[2(iP + j)] (re) and the place after (im). */
export interface CurveOutput {
  re: number[];
  im: number[];
  chain: NodeChain | undefined;
  dNu: Float64Array | undefined;
}

const MAX_POINTS = 32;
const mode = new ZerothMode();
const response = new Response();
const valuesRe = vector(MAX_POINTS, () => NaN);
const valuesIm = vector(MAX_POINTS, () => NaN);
const seriesRe = vector(MAX_POINTS, () => NaN);
const seriesIm = vector(MAX_POINTS, () => NaN);
const weights = new Float64Array(2 * MAX_POINTS);
const factors = new Float64Array(4);
let pointDerivatives = new Float64Array(0);

/** ν of the zeroth mode at frequencies in rising order, by direct solves or, where fewer, from a Chebyshev series of S². */
export function solveCurve(
  profile: Profile,
  radiusKm: number,
  frequenciesHz: readonly number[],
  out: CurveOutput,
): void {
  const count = frequenciesHz.length;
  if (count === 0) return;
  const rowSize = 2 * (out.chain?.parameterCount ?? 0);
  if (pointDerivatives.length < MAX_POINTS * rowSize)
    pointDerivatives = new Float64Array(MAX_POINTS * rowSize);
  mode.begin(profile, radiusKm, frequenciesHz[count - 1]);
  solveRange(frequenciesHz, 0, count, out);
}

function solveRange(frequenciesHz: readonly number[], from: number, to: number, out: CurveOutput): void {
  const lowHz = frequenciesHz[from];
  const highHz = frequenciesHz[to - 1];
  const width = Math.log(highHz / lowHz);
  const degree = Math.ceil(5 + 2.6 * Math.min(width, FAST_SOLVER.maxPanelWidth));
  if (to - from <= degree + 2 || width < 1e-3) return solveDirectly(frequenciesHz, from, to, out);

  const band = new ChebyshevBand(lowHz, highHz, degree);
  if (width <= FAST_SOLVER.maxPanelWidth && fitSeries(band, out.chain))
    return interpolate(band, frequenciesHz, from, to, out);

  const middleHz = Math.sqrt(lowHz * highHz);
  let split = from;
  while (frequenciesHz[split] < middleHz) split++;
  solveRange(frequenciesHz, from, split, out);
  solveRange(frequenciesHz, split, to, out);
}

function solveDirectly(frequenciesHz: readonly number[], from: number, to: number, out: CurveOutput): void {
  for (let i = from; i < to; i++) {
    solvePoint(frequenciesHz[i], 0, out.chain, true);
    storeNu(frequenciesHz[i], valuesRe[0], valuesIm[0], i, out);
    if (out.chain && out.dNu) {
      weights[0] = weights[1] = 1;
      storeFactor(frequenciesHz[i], out.re[i], out.im[i], 0);
      factors.copyWithin(2, 0, 2);
      mixRows(pointDerivatives, 1, out.chain.parameterCount, weights, factors, out.dNu, i, i);
    }
  }
}

function solvePoint(frequencyHz: number, point: number, chain: NodeChain | undefined, polish = false): void {
  mode.solve(frequencyHz);
  valuesRe[point] = mode.s2Re;
  valuesIm[point] = mode.s2Im;
  if (chain) {
    // The field is that of the last trial λ, not of the root. Among a series' points the two are close anyway.
    if (polish && mode.sweep.correction > 1e-5) mode.sweep.run(mode.mesh);
    response.compute(mode);
    chain.apply(response.re, pointDerivatives, 2 * point * chain.parameterCount, 2);
    chain.apply(response.im, pointDerivatives, 2 * point * chain.parameterCount + 1, 2);
  }
}

/** Solves at the band's points, and says whether the series through them has converged. */
function fitSeries(band: ChebyshevBand, chain: NodeChain | undefined): boolean {
  const n = band.degree;
  let leastS4 = Infinity;
  for (let j = 0; j <= n; j++) {
    solvePoint(band.nodeHz(j), j, chain);
    leastS4 = Math.min(leastS4, valuesRe[j] ** 2 + valuesIm[j] ** 2);
  }
  band.coefficients(valuesRe, seriesRe);
  band.coefficients(valuesIm, seriesIm);
  const tail2 = seriesRe[n] ** 2 + seriesIm[n] ** 2 + seriesRe[n - 1] ** 2 + seriesIm[n - 1] ** 2;
  return tail2 < FAST_SOLVER.interpolationTolerance ** 2 * leastS4;
}

/** Two frequencies at a time, which halves the reads of the derivatives. An odd one out is done twice. */
function interpolate(
  band: ChebyshevBand,
  frequenciesHz: readonly number[],
  from: number,
  to: number,
  out: CurveOutput,
): void {
  const n = band.degree;
  for (let first = from; first < to; first += 2) {
    const second = Math.min(first + 1, to - 1);
    for (let slot = 0; slot < 2; slot++) {
      const i = slot === 0 ? first : second;
      const x = band.position(frequenciesHz[i]);
      // Clenshaw's recurrence.
      let re = 0;
      let im = 0;
      let olderRe = 0;
      let olderIm = 0;
      for (let order = n; order > 0; order--) {
        const nextRe = seriesRe[order] - olderRe + 2 * x * re;
        const nextIm = seriesIm[order] - olderIm + 2 * x * im;
        olderRe = re;
        olderIm = im;
        re = nextRe;
        im = nextIm;
      }
      storeNu(frequenciesHz[i], seriesRe[0] - olderRe + x * re, seriesIm[0] - olderIm + x * im, i, out);
      if (out.chain) {
        band.weights(x, weights, slot * (n + 1));
        storeFactor(frequenciesHz[i], out.re[i], out.im[i], slot);
      }
    }
    if (out.chain && out.dNu)
      mixRows(pointDerivatives, n + 1, out.chain.parameterCount, weights, factors, out.dNu, first, second);
  }
}

/** ν = λ/(√(λ + ¼) + ½), a form that keeps its digits on a small planet. */
function storeNu(frequencyHz: number, s2Re: number, s2Im: number, i: number, out: CurveOutput): void {
  const ka2 = (wavenumberPerKm(frequencyHz) * mode.mesh.radiusKm) ** 2;
  const lr = ka2 * s2Re;
  const li = ka2 * s2Im;
  const shifted = lr + 0.25;
  const larger = Math.sqrt(0.5 * (Math.sqrt(shifted * shifted + li * li) + Math.abs(shifted)));
  const smaller = (0.5 * Math.abs(li)) / larger;
  const dr = (shifted >= 0 ? larger : smaller) + 0.5;
  const di = (li < 0 ? -1 : 1) * (shifted >= 0 ? smaller : larger);
  const perD2 = 1 / (dr * dr + di * di);
  out.re[i] = (lr * dr + li * di) * perD2;
  out.im[i] = (li * dr - lr * di) * perD2;
}

/** dν/dS² = (ka)²/(2ν + 1). */
function storeFactor(frequencyHz: number, nuRe: number, nuIm: number, slot: number): void {
  const scale =
    (wavenumberPerKm(frequencyHz) * mode.mesh.radiusKm) ** 2 / ((2 * nuRe + 1) ** 2 + 4 * nuIm * nuIm);
  factors[2 * slot] = scale * (2 * nuRe + 1);
  factors[2 * slot + 1] = -scale * 2 * nuIm;
}
