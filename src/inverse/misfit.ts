import { dot, doubles, vector } from '../common/numbers.js';
import type { Target } from '../targets/target.js';

/** Turns a target's predictions into residuals: (predicted − observed)/error, or its robust version, times the root of the weight. */
export class Misfit {
  private readonly observed: number[];
  private readonly scales: number[];
  private readonly robust: Target['residual'];

  constructor({ observed, error, weight, residual }: Target) {
    this.observed = vector(observed.length, (i) => observed[i]);
    this.scales = vector(observed.length, (i) => Math.sqrt(weight[i]) / (residual ? 1 : error[i]));
    this.robust = residual;
  }

  addResiduals(predicted: readonly number[], residuals: number[]): void {
    const { observed, scales, robust } = this;
    for (let i = 0; i < scales.length; i++)
      residuals.push(scales[i] * (robust ? robust(i, predicted[i])[0] : predicted[i] - observed[i]));
  }

  /** @param rows the derivatives of the predictions, which are used up */
  addRows(rows: number[][], predict: () => number[], jacobian: number[][]): void {
    const predicted = this.robust ? predict() : this.observed;
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      const slope = this.scales[i] * (this.robust?.(i, predicted[i])[1] ?? 1);
      for (let j = 0; j < row.length; j++) row[j] *= slope;
      jacobian.push(row);
    }
  }
}

export function targetChi2(target: Target, predicted: readonly number[]): number {
  const residuals = doubles();
  new Misfit(target).addResiduals(predicted, residuals);
  return dot(residuals, residuals);
}
