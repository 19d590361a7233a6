import { SolveError } from '../../common/errors.js';
import { difference, shortLived } from '../../common/numbers.js';
import {
  equivalentResiduals,
  gram,
  transposeTimes,
  triangularRoot,
  type ResidualCurvature,
} from './curvature.js';
import type { LinearModel } from './damped-step.js';

export interface BoundedProblem {
  /** May throw a SolveError, which rejects the trial point. */
  residuals(x: Float64Array): Float64Array;
  /** `spare` is an earlier Jacobian that may be overwritten. */
  jacobian(x: Float64Array, spare: Float64Array[] | undefined): Float64Array[];
  lower: Float64Array;
  upper: Float64Array;
  /** Where all of x has one scale: damp each parameter as if its column were at least this share of the largest. */
  leastColumnShare?: number;
}

export interface Point {
  x: Float64Array;
  residuals: Float64Array;
  chi2: number;
}

/** χ² near a point, compressed to as many equations as there are parameters. */
export interface LocalModel extends LinearModel {
  x: Float64Array;
  /** The compressed residuals that go with `jacobian`. */
  residuals: Float64Array;
  fullJacobian: Float64Array[];
  /** Jᵀr. */
  gradient: Float64Array;
}

/** A column that has shrunk keeps much of its scale (after Moré), or its parameter would leap about. */
function columnScales(
  hessian: Float64Array,
  size: number,
  leastShare: number,
  earlier?: Float64Array,
): Float64Array {
  const scales = shortLived(size);
  let largest = 0;
  for (let j = 0; j < size; j++) {
    scales[j] = Math.max(Math.sqrt(hessian[j * (size + 1)]), earlier ? 0.7 * earlier[j] : 0);
    largest = Math.max(largest, scales[j]);
  }
  for (let j = 0; j < size; j++) scales[j] = Math.max(scales[j], leastShare * largest, 1e-100);
  return scales;
}

/** Teaches `curvature` the step from the `previous` model, and adds it to JᵀJ if `curved`. */
export function localModel(
  problem: BoundedProblem,
  { x, residuals }: Point,
  previous: LocalModel | undefined,
  curvature: ResidualCurvature,
  curved: boolean,
): LocalModel {
  const unchanged = previous && transposeTimes(previous.fullJacobian, residuals);
  const jacobian = problem.jacobian(x, previous?.fullJacobian);
  const gradient = transposeTimes(jacobian, residuals);
  const hessian = gram(jacobian);
  if (unchanged) curvature.update(difference(x, previous.x), difference(gradient, unchanged));
  const scales = columnScales(hessian, x.length, problem.leastColumnShare ?? 0, previous?.scales);
  const root =
    (curved ? triangularRoot(curvature.plus(hessian), scales) : undefined) ??
    triangularRoot(hessian, scales) ??
    triangularRoot(hessian, scales, 1e-10);
  if (!root) throw new SolveError('The Jacobian is not finite.');

  return {
    x,
    jacobian: root,
    residuals: equivalentResiduals(root, gradient),
    fullJacobian: jacobian,
    gradient,
    scales,
    least: difference(problem.lower, x),
    most: difference(problem.upper, x),
  };
}

/** The parameters that the gradient does not hold at a bound. */
export function unbound({ least, most, gradient }: LocalModel): number[] {
  const free: number[] = [];
  for (let j = 0; j < gradient.length; j++)
    if (gradient[j] === 0 || (gradient[j] > 0 ? least : most)[j] !== 0) free.push(j);
  return free;
}
