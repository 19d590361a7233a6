import { CholeskyDecomposition } from 'ml-matrix';
import { sum, variance, zeroRows } from '../../common/numbers.js';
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

/** ln of a mixture's density at a point, up to a constant, and each component's share of it. */
export interface MixtureDensity {
  ln: number;
  shares: number[];
}

/** It runs at every step, so the components are first laid out in one array. */
export function densityOf(mixture: Mixture): (point: readonly number[]) => MixtureDensity {
  const table = Float64Array.from(
    mixture.flatMap(({ weight, lnSize, mean, lower }) => [
      Math.log(weight) - lnSize,
      ...lower.flatMap((row, j) => [mean[j], ...row.slice(0, j), 1 / row[j]]),
    ]),
  );
  const z = new Float64Array(mixture[0].mean.length);
  return (point) => {
    const shares: number[] = [];
    let [most, total] = [-Infinity, 0];
    for (let at = 0; at < table.length;) {
      let term = table[at++];
      for (let j = 0; j < z.length; j++) {
        let rest = point[j] - table[at++];
        for (let k = 0; k < j; k++) rest -= table[at++] * z[k];
        z[j] = rest * table[at++];
        term -= (z[j] * z[j]) / 2;
      }
      shares.push(term);
      most = Math.max(most, term);
    }
    for (let k = 0; k < shares.length; k++) total += shares[k] = Math.exp(shares[k] - most);
    for (let k = 0; k < shares.length; k++) shares[k] /= total;
    return { ln: most + Math.log(total), shares };
  };
}

/** The place of one of the weights, which sum to 1, by its chance. */
export function choose(weights: readonly number[], random: Random): number {
  let left = random.uniform();
  const place = weights.findIndex((weight) => (left -= weight) < 0);
  return place < 0 ? weights.length - 1 : place;
}

export function normalComponent(weight: number, mean: number[], covariance: number[][]): Component {
  const root = new CholeskyDecomposition(covariance).lowerTriangularMatrix;
  const lower = mean.map((_, j) => root.getRow(j).slice(0, j + 1));
  return { weight, mean, lower, lnSize: sum(lower.map((row, j) => Math.log(row[j]))) };
}

/** The normal distribution of weighted points. With few of them, its correlations are shrunk; `floor` is added to the variances. */
export function componentOf(
  points: Points,
  weights = points.map(() => 1),
  floor = varianceFloor(points),
): Component {
  const total = sum(weights);
  const size = floor.length;
  const moments = new Float64Array(size);
  for (let i = 0; i < points.length; i++)
    for (let j = 0; j < size; j++) moments[j] += weights[i] * points[i][j];
  const mean = Array.from(moments, (moment) => moment / total);
  const [offsets, ...scatter] = zeroRows(size + 1, size);
  for (let i = 0; i < points.length; i++) {
    if (weights[i] < 1e-6) continue;
    for (let j = 0; j < size; j++) {
      offsets[j] = points[i][j] - mean[j];
      const row = scatter[j];
      const weighted = (weights[i] * offsets[j]) / total;
      for (let k = 0; k <= j; k++) row[k] += weighted * offsets[k];
    }
  }
  const swelling = 1 + 1e-9 + (mean.length / total) ** 3;
  const covariance = scatter.map((row, j) =>
    Array.from(row, (value, k) => (k > j ? scatter[k][j] : k < j ? value : swelling * value + floor[j])),
  );
  return normalComponent(total / points.length, mean, covariance);
}

function varianceFloor(points: Points): number[] {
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
  const whole = componentOf(points);
  let mixture = Array.from({ length: most }, () => ({
    ...whole,
    weight: 1 / most,
    mean: [...points[random.index(points.length)]],
  }));
  for (let round = 0; round < EM_ROUNDS; round++) {
    const densityAt = densityOf(mixture);
    const shares = points.map((point) => densityAt(point).shares);
    const kept = mixture
      .map((_, k) => shares.map((row) => row[k]))
      .filter((weights) => sum(weights) > 3 * floor.length + 10);
    if (kept.length === 0) return [whole];
    mixture = kept.map((weights) => componentOf(points, weights, floor));
  }
  return mixture;
}
