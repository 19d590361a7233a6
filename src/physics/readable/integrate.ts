import { Complex } from 'complex.js';
import { SolveError } from '../../common/errors.js';
import type { Profile } from '../../profile/nodes.js';

export interface System {
  /** dy/dh, per km. */
  slope(heightKm: number, y: Complex[]): Complex[];
  /** The norm in which the error of a step is measured against the state. */
  size(heightKm: number, y: Complex[]): number;
}

/** The relative error allowed in one step. */
export const STEP_TOLERANCE = 1e-9;
const MAX_STEPS = 200_000;

// The pair of Dormand and Prince (1980). The last stage is the fifth-order result.
const STAGE_HEIGHTS = [1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1];
const STAGE_WEIGHTS = [
  [1 / 5],
  [3 / 40, 9 / 40],
  [44 / 45, -56 / 15, 32 / 9],
  [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
  [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
  [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
];
const ERROR_WEIGHTS = [71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40];

/** Carries y from one height down to another with adaptive Runge-Kutta steps, none of which crosses a node. */
export function integrateDown(
  system: System,
  profile: Profile,
  start: Complex[],
  fromKm: number,
  toKm: number,
  tolerance = STEP_TOLERANCE,
): Complex[] {
  const stopsKm = [...profile.heightsKm.filter((h) => h < fromKm && h > toKm).reverse(), toKm];
  let y = start;
  let z = fromKm;
  let slope = system.slope(z, y);
  let strideKm = 0.1;
  let count = 0;
  for (const stopKm of stopsKm) {
    while (z > stopKm) {
      if (++count > MAX_STEPS)
        throw new SolveError(`The Riccati equation could not be integrated past ${z.toFixed(2)} km.`);
      const nextZ = Math.max(stopKm, z - strideKm);
      const h = nextZ - z;
      const slopes = [slope];
      let next = y;
      STAGE_WEIGHTS.forEach((weights, stage) => {
        next = combine(slopes, weights, h).map((change, i) => y[i].add(change));
        slopes.push(system.slope(z + STAGE_HEIGHTS[stage] * h, next));
      });
      const excess =
        system.size(z, combine(slopes, ERROR_WEIGHTS, h)) /
        (tolerance * Math.max(system.size(z, y), system.size(z, next)));
      if (excess <= 1) [y, z, slope] = [next, nextZ, slopes[6]];
      const factor = Number.isFinite(excess) ? Math.min(4, Math.max(0.1, 0.85 * excess ** -0.2)) : 0.1;
      // A step cut short by a node says nothing against the longer stride.
      strideKm = excess <= 1 && nextZ === stopKm ? Math.max(strideKm, -h * factor) : -h * factor;
      if (!(strideKm > 1e-13)) count = MAX_STEPS;
    }
  }
  return y;
}

function combine(slopes: Complex[][], weights: number[], h: number): Complex[] {
  return slopes[0].map((_, i) => {
    let re = 0;
    let im = 0;
    for (let stage = 0; stage < weights.length; stage++) {
      re += weights[stage] * slopes[stage][i].re;
      im += weights[stage] * slopes[stage][i].im;
    }
    return new Complex(h * re, h * im);
  });
}
