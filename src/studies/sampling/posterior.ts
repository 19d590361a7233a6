import { unlessUnsolvable } from '../../common/errors.js';
import { dot, sum } from '../../common/numbers.js';
import { lnPriorDensity } from '../../model/priors.js';
import type { Problem } from '../../inverse/problem.js';
import type { CoordinateSystem } from '../../model/form.js';
import type { Model } from '../../model/model.js';
import type { Parameter } from '../../model/parameters.js';

/** A density to sample. */
export interface Density {
  /** Its logarithm, up to a constant; −∞ outside its support. */
  ln(values: readonly number[]): number;
  /** The coordinates in which proposals are made. */
  coordinates: CoordinateSystem[];
}

/** The parameters as the optimiser sees them: the priors are nearly normal here. */
function logarithmicCoordinates({ parameters }: Model): CoordinateSystem {
  return {
    toPoint: (values) =>
      values.map((value, j) => (parameters[j].logarithmic ? Math.log(Math.abs(value)) : value)),
    toValues: (point) =>
      point.map((x, j) => (parameters[j].logarithmic ? Math.sign(parameters[j].min) * Math.exp(x) : x)),
    lnVolume: (values) =>
      values.reduce(
        (total, value, j) => total + (parameters[j].logarithmic ? Math.log(Math.abs(value)) : 0),
        0,
      ),
  };
}

/** The coordinates that the profiles offer, together. Each changes only its own parameters. */
function offeredCoordinates({ profiles }: Model): CoordinateSystem[] {
  const offered = profiles.flatMap(({ coordinates }) => coordinates ?? []);
  if (offered.length < 2) return offered;
  return [
    {
      toPoint: (values) => offered.reduce((point, { toPoint }) => toPoint(point), [...values]),
      toValues: (point) => offered.reduce((values, { toValues }) => toValues(values), [...point]),
      lnVolume: (values) => sum(offered.map(({ lnVolume }) => lnVolume(values))),
    },
  ];
}

/** ln of the posterior's density up to a constant, given the targets' residuals at these values. */
export function lnPosterior(
  parameters: readonly Parameter[],
  values: readonly number[],
  residuals: Float64Array,
): number {
  let lnPrior = 0;
  for (let j = 0; j < values.length; j++) lnPrior += lnPriorDensity(parameters[j], values[j]);
  return lnPrior - dot(residuals, residuals) / 2;
}

/** exp(−χ²/2) of the targets, times the priors. It is zero beyond the bounds, and where the values make no profile that can be solved. */
export function posterior(problem: Problem): Density {
  const { model, parameters } = problem;
  return {
    ln(values) {
      for (let j = 0; j < values.length; j++)
        if (!(values[j] >= parameters[j].min && values[j] <= parameters[j].max)) return -Infinity;
      const residuals = unlessUnsolvable(() => problem.dataResiduals(values));
      return residuals ? lnPosterior(parameters, values, residuals) : -Infinity;
    },
    coordinates: [logarithmicCoordinates(model), ...offeredCoordinates(model)],
  };
}
