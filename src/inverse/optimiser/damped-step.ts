import { levenbergMarquardt } from 'ml-levenberg-marquardt';
import { dot, shortLived, shortLivedCopy } from '../../common/numbers.js';

/** The residuals near a point: r + J·step. */
export interface LinearModel {
  jacobian: readonly Float64Array[];
  /** The size of each column; damping acts on the columns divided by it. */
  scales: Float64Array;
  /** The least and the greatest step that the bounds allow. */
  least: Float64Array;
  most: Float64Array;
}

/**
 * One Levenberg-Marquardt step in the columns `free`. This is the library's part. It is handed the linearised,
 * scaled problem and no weights or bounds, because version 5.1 mishandles both.
 */
function libraryStep(
  { jacobian, scales }: LinearModel,
  residuals: Float64Array,
  free: readonly number[],
  damping: number,
): Float64Array {
  // It refuses fewer than two points, so there is one more, of zeros.
  const x = shortLived(jacobian.length + 1);
  const y = shortLived(x.length);
  const rows: Float64Array[] = [];
  for (let i = 0; i < x.length; i++) rows.push(shortLived(free.length));
  for (let i = 0; i < jacobian.length; i++) {
    for (let k = 0; k < free.length; k++) rows[i][k] = jacobian[i][free[k]] / scales[free[k]];
    x[i + 1] = i + 1;
    y[i] = -residuals[i];
  }
  const { parameterValues } = levenbergMarquardt(
    { x, y },
    (parameters) => {
      const step = shortLivedCopy(parameters);
      return (i) => dot(rows[i], step);
    },
    {
      initialValues: shortLived(free.length),
      // It only reads a row by index, though its type asks for an Array.
      jacobianFunction: () => (i) => rows[i] as unknown as number[],
      damping,
      maxIterations: 1,
      errorTolerance: 0,
    },
  );
  const moves = shortLivedCopy(parameterValues);
  for (let k = 0; k < free.length; k++) moves[k] /= scales[free[k]];
  return moves;
}

/** A damped step within the bounds: a parameter that would leave them stops there, and the rest are solved for again. */
export function boundedStep(
  model: LinearModel,
  residuals: Float64Array,
  movable: readonly number[],
  damping: number,
): Float64Array {
  const step = shortLived(model.scales.length);
  const roomFor = (j: number, move: number): number => (move < 0 ? model.least : model.most)[j];
  for (let free = movable, remaining = residuals; free.length > 0;) {
    const moves = libraryStep(model, remaining, free, damping);
    // The share of its move that each parameter has room for.
    const shares = shortLived(free.length);
    free.forEach((j, k) => (shares[k] = moves[k] === 0 ? Infinity : roomFor(j, moves[k]) / moves[k]));
    const least = Math.min(...shares);
    if (!(least < 1)) {
      free.forEach((j, k) => (step[j] = moves[k]));
      break;
    }
    // Stopping only the first to hit is best, but with many parameters it would take a solve for each.
    const stopped = free.filter((_, k) => shares[k] <= least || (free.length > 20 && shares[k] < 1));
    for (const j of stopped) step[j] = roomFor(j, moves[free.indexOf(j)]);
    remaining = linearResiduals(model.jacobian, residuals, step);
    free = free.filter((j) => !stopped.includes(j));
  }
  return step;
}

export function linearResiduals(
  jacobian: LinearModel['jacobian'],
  residuals: Float64Array,
  step: Float64Array,
): Float64Array {
  const moved = shortLived(residuals.length);
  for (let i = 0; i < moved.length; i++) moved[i] = residuals[i] + dot(jacobian[i], step);
  return moved;
}
