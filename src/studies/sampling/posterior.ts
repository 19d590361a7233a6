import { unlessUnsolvable } from '../../common/errors.js';
import { sum } from '../../common/numbers.js';
import { lnPriorDensity } from '../../model/priors.js';
import type { Problem } from '../../inverse/problem.js';
import type { CoordinateSystem } from '../../model/form.js';
import type { Model } from '../../model/model.js';
import type { Parameter } from '../../model/parameters.js';

/** A density to sample. */
export interface Density {
  /** Its logarithm, up to a constant; −∞ outside its support. Below `floor` it is −∞ too, which saves solves. */
  ln(values: readonly number[], floor?: number): number;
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

/** ln of the priors' density within the bounds, up to a constant. */
export function lnPriors(parameters: readonly Parameter[], values: readonly number[]): number {
  let total = 0;
  for (let j = 0; j < values.length; j++) total += lnPriorDensity(parameters[j], values[j]);
  return total;
}

/** exp(−χ²/2) of the targets, times the priors. It is zero beyond the bounds, and where the values make no profile that can be solved. */
export function posterior(problem: Problem): Density {
  const { model, parameters } = problem;
  return {
    ln(values, floor = -Infinity) {
      for (let j = 0; j < values.length; j++)
        if (!(values[j] >= parameters[j].min && values[j] <= parameters[j].max)) return -Infinity;
      const lnPrior = lnPriors(parameters, values);
      const chi2 = unlessUnsolvable(() => problem.dataChi2(values, 2 * (lnPrior - floor)));
      return lnPrior - (chi2 ?? Infinity) / 2;
    },
    coordinates: [logarithmicCoordinates(model), ...offeredCoordinates(model)],
  };
}
