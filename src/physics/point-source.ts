import { SolveError } from '../common/errors.js';

export type WaveField = 'electric' | 'magnetic';

/** Terms of the power series in λ that stands for all the far poles. */
const FAR_TERMS = 12;
/** The far poles are summed to here. What is left is below 1e-9. */
const LAST_POLE = 4000;

/** P_n(cos θ), or its derivative by θ, for n = 0 … LAST_POLE. */
function zonalHarmonics(theta: number, derivative: boolean): number[] {
  const x = Math.cos(theta);
  const P = [1, x];
  for (let n = 1; n < LAST_POLE; n++) P.push(((2 * n + 1) * x * P[n] - n * P[n - 1]) / (n + 1));
  return derivative ? P.map((value, n) => (n === 0 ? 0 : (n * (x * value - P[n - 1])) / Math.sin(theta))) : P;
}

/**
 * The power that a point source gives at fixed angular distances θ: |λG/f|² in the vertical electric field and
 * |∂G/∂θ|² in the horizontal magnetic field, where G = −π P_ν(−cos θ)/sin πν = Σ (2n + 1) P_n(cos θ)/(n(n + 1) − λ).
 * The near poles are summed as they stand and the rest as a series in λ, whose coefficients depend on θ alone.
 */
export class PointSources {
  private readonly poles: number;
  private readonly size: number;
  /** For each distance, the coefficients of the near poles and then of the powers of λ. */
  private readonly coefficients: Float64Array;
  private readonly termsRe: Float64Array;
  private readonly termsIm: Float64Array;

  /** @param highestKa ka at the highest frequency that will be asked for */
  constructor(
    private readonly field: WaveField,
    private readonly thetas: readonly number[],
    highestKa: number,
  ) {
    const poles = (this.poles = Math.ceil(3.2 * highestKa) + 3);
    this.size = poles + FAR_TERMS;
    [this.termsRe, this.termsIm] = [new Float64Array(this.size), new Float64Array(this.size)];
    this.coefficients = new Float64Array(thetas.length * this.size);
    thetas.forEach((theta, source) => {
      const row = this.coefficients.subarray(source * this.size);
      // The series' first sum converges too slowly, but over all n ≥ 1 it has a closed form.
      row[poles] = field === 'magnetic' ? -1 / Math.tan(theta / 2) : -1 - 2 * Math.log(Math.sin(theta / 2));
      zonalHarmonics(theta, field === 'magnetic').forEach((P, n) => {
        const [residue, pole] = [(2 * n + 1) * P, n * (n + 1)];
        if (n < poles) row[n] = residue;
        if (n < poles && n > 0) row[poles] -= residue / pole;
        if (n >= poles)
          for (let k = 1, term = residue / pole; k < FAR_TERMS; k++) row[poles + k] += term /= pole;
      });
    });
  }

  /** Writes the power from each distance to out[offset], out[offset + 1], … */
  // prettier-ignore
  powers(lambdaRe: number, lambdaIm: number, frequencyHz: number, out: Float64Array, offset: number): void {
    const { poles, size, coefficients, termsRe, termsIm } = this;
    const lambda2 = lambdaRe * lambdaRe + lambdaIm * lambdaIm;
    if (!(Math.sqrt(lambda2) < 0.5 * poles * (poles + 1)))
      throw new SolveError('The wave is too slow for the model of a spectrum: c/v is above 2.2.');
    for (let n = 0; n < poles; n++) {
      const gap = n * (n + 1) - lambdaRe, perGap2 = 1 / (gap * gap + lambdaIm * lambdaIm);
      termsRe[n] = gap * perGap2;
      termsIm[n] = lambdaIm * perGap2;
    }
    termsRe[poles] = 1;
    termsIm[poles] = 0;
    for (let k = poles + 1; k < size; k++) {
      termsRe[k] = termsRe[k - 1] * lambdaRe - termsIm[k - 1] * lambdaIm;
      termsIm[k] = termsRe[k - 1] * lambdaIm + termsIm[k - 1] * lambdaRe;
    }
    const factor = this.field === 'electric' ? lambda2 / (frequencyHz * frequencyHz) : 1;
    for (let source = 0, at = 0; source < this.thetas.length; source++) {
      let re = 0, im = 0;
      for (let k = 0; k < size; k++, at++) {
        re += coefficients[at] * termsRe[k];
        im += coefficients[at] * termsIm[k];
      }
      out[offset + source] = factor * (re * re + im * im);
    }
  }
}
