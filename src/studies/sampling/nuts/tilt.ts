import { subsetSolver } from '../../../common/normal-equations.js';
import { addScaled, difference } from '../../../common/numbers.js';
import type { Place } from './sheet.js';

// The exact force of ln det L would need second derivatives of every target. A constant force is fitted in its place.

/** The normal equations for the slope of ln det L along the steps of warm-up. */
export interface TiltSums {
  gram: Float64Array;
  right: Float64Array;
}

/** This share of each diagonal entry is added to it, so that directions with little movement get little force. */
const RIDGE = 0.02;

export function emptySums(size: number): TiltSums {
  return { gram: new Float64Array(size * size), right: new Float64Array(size) };
}

export function addStep({ gram, right }: TiltSums, from: Place, to: Place): void {
  const move = difference(to.point, from.point);
  const size = move.length;
  addScaled(right, move, to.metric.lnSize - from.metric.lnSize);
  for (let j = 0; j < size; j++) for (let k = 0; k <= j; k++) gram[j * size + k] += move[j] * move[k];
}

export function fittedTilt(ofChains: readonly TiltSums[]): number[] {
  const size = ofChains[0].right.length;
  const { gram, right } = emptySums(size);
  for (const sums of ofChains) {
    addScaled(gram, sums.gram, 1);
    addScaled(right, sums.right, 1);
  }
  for (let j = 0; j < size; j++) gram[j * size + j] *= 1 + RIDGE;
  return subsetSolver(gram, size, [...right.keys()])(right);
}
