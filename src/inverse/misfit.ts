import { dot } from '../common/numbers.js';
import type { Target } from '../targets/target.js';
import { whitenRows } from '../targets/whitening.js';

/**
 * Turns a target's predictions into residuals: (predicted − observed)/error, or its robust version, times the root of the weight.
 * Correlated ones are whitened, so that least squares on them are generalised least squares.
 */
export class Misfit {
  private readonly observed: Float64Array;
  private readonly scales: Float64Array;
  private readonly robust: Target['residual'];
  private readonly whiten: Target['whiten'];

  constructor({ observed, error, weight, residual, whiten }: Target) {
    this.observed = Float64Array.from(observed);
    this.scales = this.observed.map((_, i) => Math.sqrt(weight[i]) / (residual ? 1 : error[i]));
    this.robust = residual;
    this.whiten = whiten;
  }

  setResiduals(predicted: readonly number[], residuals: Float64Array, first: number): void {
    const { observed, scales, robust } = this;
    for (let i = 0; i < scales.length; i++)
      residuals[first + i] = scales[i] * (robust ? robust(i, predicted[i])[0] : predicted[i] - observed[i]);
    this.whiten?.(residuals.subarray(first, first + scales.length));
  }

  /** Turns the derivatives of the predictions into those of the residuals, in place. */
  scaleRows(rows: readonly Float64Array[], predict: () => number[]): void {
    const predicted = this.robust ? predict() : [];
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      const slope = this.scales[i] * (this.robust?.(i, predicted[i])[1] ?? 1);
      for (let j = 0; j < row.length; j++) row[j] *= slope;
    }
    if (this.whiten) whitenRows(rows, this.whiten);
  }
}

export function targetChi2(target: Target, predicted: readonly number[]): number {
  const residuals = new Float64Array(predicted.length);
  new Misfit(target).setResiduals(predicted, residuals, 0);
  return dot(residuals, residuals);
}
