/** Least squares from the normal equations G·x = b, for hot loops with a few dozen unknowns. G is flat, by rows. */

/** A function that solves the equations in the unknowns `chosen` alone, with all others zero. */
export function subsetSolver(
  gram: Float64Array,
  size: number,
  chosen: readonly number[],
): (right: ArrayLike<number>) => number[] {
  const count = chosen.length;
  const lower = new Float64Array(count * count);
  for (let j = 0; j < count; j++) {
    for (let k = 0; k <= j; k++) {
      const entry = gram[chosen[j] * size + chosen[k]];
      let rest = entry;
      for (let i = 0; i < k; i++) rest -= lower[j * count + i] * lower[k * count + i];
      // Nearly dependent columns leave a pivot of mere rounding.
      lower[j * count + k] =
        k < j ? rest / lower[k * count + k] : Math.sqrt(Math.max(rest, 1e-13 * entry, 1e-300));
    }
  }
  return (right) => {
    const y: number[] = [];
    for (let j = 0; j < count; j++) {
      let rest = right[chosen[j]];
      for (let i = 0; i < j; i++) rest -= lower[j * count + i] * y[i];
      y.push(rest / lower[j * count + j]);
    }
    const x = new Array<number>(size).fill(0);
    for (let j = count - 1; j >= 0; j--) {
      for (let i = j + 1; i < count; i++) y[j] -= lower[i * count + j] * y[i];
      x[chosen[j]] = y[j] /= lower[j * count + j];
    }
    return x;
  };
}

/** The best x ≥ 0, by the active-set method of Lawson and Hanson, from any `start` ≥ 0. */
export function nonNegativeSolution(
  gram: Float64Array,
  right: Float64Array,
  start: readonly number[],
): number[] {
  const size = right.length;
  let x = [...start];
  let positive = [...x.keys()].filter((j) => x[j] > 0);
  for (let round = 0; round < 6 * size; round++) {
    const wanted = subsetSolver(gram, size, positive)(right);
    let [share, blocking] = [1, -1];
    for (const j of positive) {
      if (wanted[j] <= 0 && x[j] / (x[j] - wanted[j]) <= share)
        [share, blocking] = [x[j] / (x[j] - wanted[j]), j];
    }
    if (blocking >= 0) {
      // An unknown that leaves as soon as it has entered was let in by rounding.
      if (share === 0 && x[blocking] === 0) break;
      for (const j of positive) x[j] = j === blocking ? 0 : Math.max(0, x[j] + share * (wanted[j] - x[j]));
      positive = positive.filter((j) => j !== blocking);
      continue;
    }
    x = wanted;
    let [steepest, entering] = [1e-9, -1];
    for (let j = 0; j < size; j++) {
      if (x[j] > 0) continue;
      let slope = right[j];
      for (let k = 0; k < size; k++) slope -= gram[j * size + k] * x[k];
      slope /= Math.sqrt(gram[j * size + j]);
      if (slope > steepest) [steepest, entering] = [slope, j];
    }
    if (entering < 0) break;
    positive.push(entering);
  }
  return x;
}
