import { unlessUnsolvable } from '../../../common/errors.js';
import { addScaled, dot, shortLived } from '../../../common/numbers.js';
import type { Problem } from '../../../inverse/problem.js';
import { linearCavitiesAt } from '../../../model/cavities.js';
import { Metric } from './metric.js';
import { liftingProblem } from './stand-ins.js';
import { UnboundedCoordinates } from './unbounded.js';

/** A point of the sheet, with what a step from it needs. */
export interface Place {
  point: Float64Array;
  lifted: Float64Array;
  /** Of the posterior at the point, up to a constant. */
  lnDensity: number;
  /** The targets' χ². */
  chi2: number;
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
  private readonly lifting: Problem;
  private readonly spares = new Map<Problem, Float64Array[]>();

  /** @param bestPoint the same for all steps of a run */
  constructor(
    private readonly problem: Problem,
    bestPoint: readonly number[],
  ) {
    this.coordinates = new UnboundedCoordinates(problem.parameters);
    this.lifting = liftingProblem(problem, this.coordinates.toValues(bestPoint));
  }

  lift(point: Float64Array): Float64Array | undefined {
    const values = this.valuesAt(point);
    const residuals = values && unlessUnsolvable(() => this.lifting.dataResiduals(values));
    return residuals && joined(residuals, this.coordinates.priorAt(point, values).scaled);
  }

  placeAt(point: Float64Array): Place | undefined {
    const values = this.valuesAt(point);
    return values && unlessUnsolvable(() => this.solvedPlace(point, values));
  }

  private solvedPlace(point: Float64Array, values: readonly number[]): Place | undefined {
    const { lnDensity, gradient, scaled, scaledSlopes, valueSlopes } = this.coordinates.priorAt(
      point,
      values,
    );
    const { residuals, rows } = this.linearised(this.problem, values, valueSlopes);
    const lift =
      this.lifting === this.problem
        ? { residuals, rows }
        : this.linearised(this.lifting, values, valueSlopes);
    rows.forEach((row, i) => addScaled(gradient, row, -residuals[i]));
    const metric = new Metric(lift.rows, scaledSlopes);
    if (!Number.isFinite(metric.lnSize + lnDensity)) return undefined;
    const chi2 = dot(residuals, residuals);
    return {
      point,
      lifted: joined(lift.residuals, scaled),
      lnDensity: lnDensity - chi2 / 2,
      chi2,
      gradient,
      metric,
    };
  }

  private valuesAt(point: Float64Array): number[] | undefined {
    const values = this.coordinates.toValues(point);
    const inside = this.problem.parameters.every(({ min, max }, j) => values[j] >= min && values[j] <= max);
    return inside ? values : undefined;
  }

  /** The targets' residuals and their derivatives by the coordinates, from the same solves. */
  private linearised(
    problem: Problem,
    values: readonly number[],
    valueSlopes: Float64Array,
  ): { residuals: Float64Array; rows: Float64Array[] } {
    const cavities = linearCavitiesAt(problem.model, values, problem.frequencies);
    const residuals = problem.residuals(values, cavities).subarray(0, problem.dataCount);
    const jacobian = problem.jacobian(values, this.spares.get(problem), cavities);
    if (cavities) this.spares.set(problem, jacobian);
    const rows = jacobian.slice(0, problem.dataCount);
    for (let j = 0; j < valueSlopes.length; j++)
      if (valueSlopes[j] !== 1) for (const row of rows) row[j] *= valueSlopes[j];
    return { residuals, rows };
  }
}

function joined(first: Float64Array, second: Float64Array): Float64Array {
  const both = shortLived(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}
