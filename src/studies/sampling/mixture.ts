import { CholeskyDecomposition } from 'ml-matrix';
import { argMax, sum, variance } from '../../common/numbers.js';
import type { Random } from '../../common/random.js';

/** A normal distribution with covariance L·Lᵀ, and its share of a mixture. */
export interface Component {
  weight: number;
  mean: number[];
  /** L, by rows; row j has j + 1 entries. */
  lower: number[][];
  /** ln det L. */
  lnSize: number;
}

export type Mixture = Component[];
type Points = readonly (readonly number[])[];

const EM_ROUNDS = 12;

/** L⁻¹(point − mean). */
export function whitened({ mean, lower }: Component, point: readonly number[]): number[] {
  const z: number[] = [];
  for (let j = 0; j < mean.length; j++) {
    const row = lower[j];
    let rest = point[j] - mean[j];
    for (let k = 0; k < j; k++) rest -= row[k] * z[k];
    z.push(rest / row[j]);
  }
  return z;
}

/** mean + L·z. */
export function coloured({ mean, lower }: Component, z: readonly number[]): number[] {
  return lower.map((row, j) => {
    let total = mean[j];
    for (let k = 0; k <= j; k++) total += row[k] * z[k];
    return total;
  });
}

/** ln of the mixture's density at a point, up to a constant, and each component's share of it. */
export function densityAt(mixture: Mixture, point: readonly number[]): { ln: number; shares: number[] } {
  const terms = mixture.map((component) => {
    let distance2 = 0;
    for (const z of whitened(component, point)) distance2 += z * z;
    return Math.log(component.weight) - component.lnSize - distance2 / 2;
  });
  const most = terms[argMax(terms)];
  const scaled = terms.map((term) => Math.exp(term - most));
  const total = sum(scaled);
  return { ln: most + Math.log(total), shares: scaled.map((value) => value / total) };
}

/** The place of one of the weights, which sum to 1, by its chance. */
export function choose(weights: readonly number[], random: Random): number {
  let left = random.uniform();
  const place = weights.findIndex((weight) => (left -= weight) < 0);
  return place < 0 ? weights.length - 1 : place;
}

/** The normal distribution of weighted points. With few of them, its correlations are shrunk; `floor` is added to the variances. */
export function componentOf(points: Points, weights: readonly number[], floor: readonly number[]): Component {
  const total = sum(weights);
  const mean = floor.map(
    (_, j) => points.reduce((moment, point, i) => moment + weights[i] * point[j], 0) / total,
  );
  const scatter = mean.map(() => mean.map(() => 0));
  points.forEach((point, i) => {
    if (weights[i] < 1e-6) return;
    for (let j = 0; j < mean.length; j++) {
      const [row, offset] = [scatter[j], (weights[i] * (point[j] - mean[j])) / total];
      for (let k = 0; k <= j; k++) row[k] += offset * (point[k] - mean[k]);
    }
  });
  const swelling = 1 + 1e-9 + (mean.length / total) ** 3;
  const covariance = scatter.map((row, j) =>
    row.map((value, k) => (k > j ? scatter[k][j] : k < j ? value : swelling * value + floor[j])),
  );
  const root = new CholeskyDecomposition(covariance).lowerTriangularMatrix;
  const lower = mean.map((_, j) => root.getRow(j).slice(0, j + 1));
  return { weight: total / points.length, mean, lower, lnSize: sum(lower.map((row, j) => Math.log(row[j]))) };
}

export function varianceFloor(points: Points): number[] {
  return points[0].map(
    (first, j) => 1e-8 * variance(points.map((point) => point[j])) + (1e-10 * first) ** 2 + 1e-100,
  );
}

export function widened({ mean, lower, lnSize }: Component, factor: number, weight: number): Component {
  return {
    weight,
    mean,
    lower: lower.map((row) => row.map((value) => factor * value)),
    lnSize: lnSize + mean.length * Math.log(factor),
  };
}

/** A mixture of up to `most` components for these points, by expectation maximisation from components at some of them. */
export function fitMixture(points: Points, most: number, random: Random): Mixture {
  const floor = varianceFloor(points);
  const whole = componentOf(
    points,
    points.map(() => 1),
    floor,
  );
  let mixture = Array.from({ length: most }, () => ({
    ...whole,
    weight: 1 / most,
    mean: [...points[random.index(points.length)]],
  }));
  for (let round = 0; round < EM_ROUNDS; round++) {
    const shares = points.map((point) => densityAt(mixture, point).shares);
    const kept = mixture
      .map((_, k) => shares.map((row) => row[k]))
      .filter((weights) => sum(weights) > 3 * floor.length + 10);
    if (kept.length === 0) return [whole];
    mixture = kept.map((weights) => componentOf(points, weights, floor));
  }
  return mixture;
}
