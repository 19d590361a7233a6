import { levenbergMarquardt } from 'ml-levenberg-marquardt';
import { dot } from '../common/numbers.js';

/** The residuals near a point: r + J·step. */
export interface LinearModel {
  jacobian: readonly (readonly number[])[];
  /** The size of each column; damping acts on the columns divided by it. */
  scales: readonly number[];
  /** The least and the greatest step that the bounds allow. */
  room: readonly (readonly [number, number])[];
}

/**
 * One Levenberg-Marquardt step in the columns `free`. This is the library's part. It is handed the linearised,
 * scaled problem and no weights or bounds, because version 5.1 mishandles both.
 */
function libraryStep(
  { jacobian, scales }: LinearModel,
  residuals: readonly number[],
  free: readonly number[],
  damping: number,
): number[] {
  const rows = jacobian.map((row) => free.map((j) => row[j] / scales[j]));
  const y = residuals.map((r) => -r);
  // It refuses fewer than two points.
  rows.push(free.map(() => 0));
  y.push(0);
  const { parameterValues } = levenbergMarquardt(
    { x: y.map((_, i) => i), y },
    (step) => (i) => dot(rows[i], step),
    {
      initialValues: free.map(() => 0),
      jacobianFunction: () => (i) => rows[i],
      damping,
      maxIterations: 1,
      errorTolerance: 0,
    },
  );
  return parameterValues.map((value, k) => value / scales[free[k]]);
}

/** A damped step within the bounds: a parameter that would leave them stops there, and the rest are solved for again. */
export function boundedStep(
  model: LinearModel,
  residuals: readonly number[],
  movable: readonly number[],
  damping: number,
): number[] {
  const step = model.scales.map(() => 0);
  for (let free = movable, remaining = residuals; free.length > 0;) {
    const moves = libraryStep(model, remaining, free, damping);
    // The share of its move that each parameter has room for.
    const shares = free.map((j, k) =>
      moves[k] === 0 ? Infinity : model.room[j][moves[k] < 0 ? 0 : 1] / moves[k],
    );
    const least = Math.min(...shares);
    if (!(least < 1)) {
      free.forEach((j, k) => (step[j] = moves[k]));
      break;
    }
    // Stopping only the first to hit is best, but with many parameters it would take a solve for each.
    const stopped = free.filter((_, k) => shares[k] <= least || (free.length > 20 && shares[k] < 1));
    for (const j of stopped) step[j] = model.room[j][moves[free.indexOf(j)] < 0 ? 0 : 1];
    remaining = linearResiduals(model.jacobian, residuals, step);
    free = free.filter((j) => !stopped.includes(j));
  }
  return step;
}

export function linearResiduals(
  jacobian: LinearModel['jacobian'],
  residuals: readonly number[],
  step: readonly number[],
): number[] {
  return residuals.map((r, i) => r + dot(jacobian[i], step));
}
