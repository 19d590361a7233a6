import type { Random } from '../../../common/random.js';
import { coloured, normalComponent, whitened, type Component } from '../mixture.js';
import type { Place, Sheet } from './sheet.js';

/** The normal distribution about a place, with the inverse of its mass as the covariance. */
export function laplaceApproximation({ point, metric }: Place): Component {
  const mean = [...point];
  const zeros = point.map(() => 0);
  const covariance = mean.map((_, j) => [...metric.moved(zeros, metric.whiten(zeros.with(j, 1)))]);
  const symmetric = covariance.map((row, j) => row.map((entry, k) => (entry + covariance[k][j]) / 2));
  return normalComponent(1, mean, symmetric);
}

/** No trajectory crosses a high ridge. So a Metropolis step offers the same place relative to another minimum. */
export function hop(sheet: Sheet, minima: readonly Component[], place: Place, random: Random): Place {
  const from = random.index(minima.length);
  const [a, b] = [minima[from], minima[(from + 1 + random.index(minima.length - 1)) % minima.length]];
  const other = sheet.placeAt(Float64Array.from(coloured(b, whitened(a, [...place.point]))));
  const lnChance = other ? other.lnDensity - place.lnDensity + b.lnSize - a.lnSize : -Infinity;
  return other && Math.log(random.uniform()) < lnChance ? other : place;
}
