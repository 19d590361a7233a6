import { List } from './memory';
import { Complex } from './complex';
import { both, inLane, pair, Pair } from './pair';

/**
 * Two rows of a matrix product: Σⱼ weight[j] · rows[j], with the weights of lane 0 into `low` and of lane 1 into `high`.
 * It takes four columns at a time, so that eight sums stay in registers. So it reads up to three places past the rows.
 */
// prettier-ignore
export function mixRows(
  rows: List<Complex>, rowCount: i32, columns: i32, weights: List<Pair>, low: List<Complex>, high: List<Complex>,
): void {
  for (let left = 0; left < columns; left += 4) {
    let a0 = both(0), a1 = a0, a2 = a0, a3 = a0, b0 = a0, b1 = a0, b2 = a0, b3 = a0;
    let row = rows.from(left), weight = changetype<List<f64>>(weights);
    for (let j = 0; j < rowCount; j++) {
      const a = both(weight[0]), b = both(weight[1]), x0 = row[0], x1 = row[1], x2 = row[2], x3 = row[3];
      a0 += a * x0; b0 += b * x0; a1 += a * x1; b1 += b * x1;
      a2 += a * x2; b2 += b * x2; a3 += a * x3; b3 += b * x3;
      row = row.from(columns);
      weight = weight.from(2);
    }
    low[left] = a0; high[left] = b0;
    if (left + 1 < columns) { low[left + 1] = a1; high[left + 1] = b1; }
    if (left + 2 < columns) { low[left + 2] = a2; high[left + 2] = b2; }
    if (left + 3 < columns) { low[left + 3] = a3; high[left + 3] = b3; }
  }
}

/** `complexProduct` along a row, with the factor laid out once. */
export function scaleRow(row: List<Complex>, columns: i32, factor: Complex): void {
  const straight = both(inLane(factor, 0));
  const crossed = pair(-inLane(factor, 1), inLane(factor, 1));
  for (const end = row.from(columns); row !== end; row = row.from(1))
    row[0] = row[0] * straight + f64x2.shuffle(row[0], row[0], 1, 0) * crossed;
}
