import { unlessUnsolvable } from '../../../common/errors.js';
import { addScaled, dot, shortLived } from '../../../common/numbers.js';
import type { Problem } from '../../../inverse/problem.js';
import { linearCavitiesAt } from '../../../model/cavities.js';
import { Metric } from './metric.js';
import { UnboundedCoordinates } from './unbounded.js';

/** A point of the sheet, with what a step from it needs. */
export interface Place {
  point: Float64Array;
  lifted: Float64Array;
  /** Of the posterior at the point, up to a constant. */
  lnDensity: number;
  gradient: Float64Array;
  metric: Metric;
}

/**
 * Precise data confine a posterior to a thin, curved region, in which straight steps must be very short. So each point is
 * lifted to the list of its residuals and its scaled coordinates. On the sheet of these lists the posterior is about one
 * unit wide in all directions, however precise the data are (Au, Graham and Thiery, 2023).
 * Both methods give undefined where the posterior is zero.
 */
export interface Sheet {
  lift(point: Float64Array): Float64Array | undefined;
  placeAt(point: Float64Array): Place | undefined;
}

export class PosteriorSheet implements Sheet {
  readonly coordinates: UnboundedCoordinates;
  private spare: Float64Array[] | undefined;

  constructor(private readonly problem: Problem) {
    this.coordinates = new UnboundedCoordinates(problem.parameters);
  }

  lift(point: Float64Array): Float64Array | undefined {
    const values = this.valuesAt(point);
    const residuals = values && unlessUnsolvable(() => this.problem.dataResiduals(values));
    return residuals && joined(residuals, this.coordinates.priorAt(point, values).scaled);
  }

  placeAt(point: Float64Array): Place | undefined {
    const values = this.valuesAt(point);
    const linearised = values && unlessUnsolvable(() => this.linearised(values));
    if (!linearised) return undefined;
    const { residuals, rows } = linearised;
    const { lnDensity, gradient, scaled, scaledSlopes, valueSlopes } = this.coordinates.priorAt(
      point,
      values,
    );
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      for (let j = 0; j < row.length; j++) row[j] *= valueSlopes[j];
      addScaled(gradient, row, -residuals[i]);
    }
    const metric = new Metric(rows, scaledSlopes);
    if (!Number.isFinite(metric.lnSize + lnDensity)) return undefined;
    const lifted = joined(residuals, scaled);
    return { point, lifted, lnDensity: lnDensity - dot(residuals, residuals) / 2, gradient, metric };
  }

  private valuesAt(point: Float64Array): number[] | undefined {
    const values = this.coordinates.toValues(point);
    const inside = this.problem.parameters.every(({ min, max }, j) => values[j] >= min && values[j] <= max);
    return inside ? values : undefined;
  }

  /** The targets' residuals and their Jacobian, from the same solves. */
  private linearised(values: readonly number[]): { residuals: Float64Array; rows: Float64Array[] } {
    const { problem } = this;
    const cavities = linearCavitiesAt(problem.model, values, problem.frequencies);
    const residuals = problem.residuals(values, cavities).subarray(0, problem.dataCount);
    const jacobian = problem.jacobian(values, this.spare, cavities);
    if (cavities) this.spare = jacobian;
    return { residuals, rows: jacobian.slice(0, problem.dataCount) };
  }
}

function joined(first: Float64Array, second: Float64Array): Float64Array {
  const both = shortLived(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}
