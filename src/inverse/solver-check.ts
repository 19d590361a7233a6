import { unlessUnsolvable } from '../common/errors.js';
import { dispersion } from '../physics/dispersion.js';
import { riccatiWaves } from '../physics/readable/riccati.js';
import type { Profile } from '../profile/nodes.js';
import type { Problem } from './problem.js';
import type { SolverCheck } from './result.js';

export const SOLVER_TOLERANCE = 1e-6;

/** Checks ν as the fit computed it against the readable solver, at the lowest, middle and highest of its frequencies. */
export function checkSolver(problem: Problem, profile: Profile): SolverCheck {
  const used = problem.frequenciesHz.length > 0 ? problem.frequenciesHz : [8];
  const places = [...new Set([0, used.length >> 1, used.length - 1])];
  const frequenciesHz = places.map((i) => used[i]);
  const difference = unlessUnsolvable(() => {
    const fast = dispersion(profile, used, problem.planet);
    const readable = riccatiWaves(profile, frequenciesHz, problem.planet.radiusKm);
    return Math.max(
      ...readable.map(({ nu }, k) => nu.sub(fast.re[places[k]], fast.im[places[k]]).abs() / nu.abs()),
    );
  });
  return {
    frequency_Hz: frequenciesHz,
    relative_difference: difference ?? null,
    passed: difference !== undefined && difference <= SOLVER_TOLERANCE,
  };
}
