import { List } from './memory';
import { Complex, complexProduct } from './complex';
import { both, Pair } from './pair';

/**
 * Two rows of a matrix product, each times a factor: Σⱼ weight[j] · rows[j], with the weights of lane 0 into `low`
 * and of lane 1 into `high`. It takes four columns at a time, so that eight sums stay in registers. So it reads up to
 * three places past the rows.
 */
// prettier-ignore
export function mixRows(
  rows: List<Complex>, rowCount: i32, columns: i32, weights: List<Pair>,
  low: List<Complex>, lowFactor: Complex, high: List<Complex>, highFactor: Complex,
): void {
  for (let left = columns; left > 0; left -= 4, rows = rows.from(4), low = low.from(4), high = high.from(4)) {
    let a0 = both(0), a1 = a0, a2 = a0, a3 = a0, b0 = a0, b1 = a0, b2 = a0, b3 = a0;
    for (let row = rows, weight = weights, end = weights.from(rowCount); weight !== end; weight = weight.from(1)) {
      const a = weight.inBothLanes(0), b = weight.inBothLanes(1);
      const x0 = row[0], x1 = row[1], x2 = row[2], x3 = row[3];
      a0 += a * x0; b0 += b * x0; a1 += a * x1; b1 += b * x1;
      a2 += a * x2; b2 += b * x2; a3 += a * x3; b3 += b * x3;
      row = row.from(columns);
    }
    low[0] = complexProduct(a0, lowFactor); high[0] = complexProduct(b0, highFactor);
    if (left > 1) { low[1] = complexProduct(a1, lowFactor); high[1] = complexProduct(b1, highFactor); }
    if (left > 2) { low[2] = complexProduct(a2, lowFactor); high[2] = complexProduct(b2, highFactor); }
    if (left > 3) { low[3] = complexProduct(a3, lowFactor); high[3] = complexProduct(b3, highFactor); }
  }
}
