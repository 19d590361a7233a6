import { SingularValueDecomposition } from 'ml-matrix';
import { dot, sum } from '../../common/numbers.js';

export interface Covariance {
  /** A square root of the covariance: C = Σ d·dᵀ over these directions. */
  directions: number[][];
  standardErrors: number[];
  /** Those of them that only the bounds limit. */
  unconstrained: number[][];
  /** True where a parameter's error comes from its bounds and not from the data or a prior. */
  fromBounds: boolean[];
  /** The same, unless the bounds are other parameters' and confine this one to a tenth of its own, or the residuals alone confine it better than its own. */
  undetermined: boolean[];
}

/** Singular values and right singular vectors of the Jacobian, with each parameter in units of its `spread`. */
export function scaledSvd(
  jacobian: readonly Float64Array[],
  spreads: readonly number[],
): { singular: number; vector: number[] }[] {
  const rows = jacobian.map((row) => spreads.map((spread, j) => row[j] * spread));
  while (rows.length < spreads.length) rows.push(spreads.map(() => 0));
  const svd = new SingularValueDecomposition(rows, { computeLeftSingularVectors: false });
  const vectors = svd.rightSingularVectors;
  return spreads.map((_, k) => ({ singular: svd.diagonal[k], vector: vectors.getColumn(k) }));
}

/**
 * (JᵀJ)⁻¹ by SVD. A direction that the residuals constrain less than the bounds do is given the bounds' spread,
 * so that errors stay finite and a null direction does not pass for a known one.
 */
export function linearisedCovariance(
  jacobian: readonly Float64Array[],
  boundsSpreads: readonly number[],
): Covariance {
  const modes = scaledSvd(jacobian, boundsSpreads);
  const directions = modes.map(({ singular, vector }) =>
    vector.map((v, j) => (v * boundsSpreads[j]) / Math.max(1, singular)),
  );
  const unconstrained = directions.filter((_, k) => modes[k].singular < 1);
  const variance = (j: number, along: number[][]): number => sum(along.map((direction) => direction[j] ** 2));
  const standardErrors = boundsSpreads.map((_, j) => Math.sqrt(variance(j, directions)));
  const fromBounds = standardErrors.map((sd, j) => variance(j, unconstrained) > 0.5 * sd * sd);
  // With no bounds at all, in units of the parameter's spread. The floor keeps rounding in a null direction from counting.
  const freeVariance = (j: number): number =>
    sum(modes.map(({ singular, vector }) => (vector[j] / Math.max(singular, 1e-8)) ** 2));
  const undetermined = standardErrors.map(
    (sd, j) => fromBounds[j] && sd > 0.1 * boundsSpreads[j] && freeVariance(j) > 1,
  );
  return { directions, unconstrained, standardErrors, fromBounds, undetermined };
}

/** The standard deviation of a quantity with this gradient. */
export function propagatedError(
  { directions }: Pick<Covariance, 'directions'>,
  gradient: ArrayLike<number>,
): number {
  return Math.sqrt(directions.reduce((total, direction) => total + dot(direction, gradient) ** 2, 0));
}

/** Null where either parameter is undetermined. */
export function correlations({ directions, standardErrors, undetermined }: Covariance): (number | null)[][] {
  const unit = standardErrors.map((sd, j) => directions.map((direction) => direction[j] / sd));
  return unit.map((a, i) => unit.map((b, j) => (undetermined[i] || undetermined[j] ? null : dot(a, b))));
}
