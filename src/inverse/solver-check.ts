import { Complex } from 'complex.js';
import { unlessUnsolvable } from '../common/errors.js';
import { dispersion } from '../physics/dispersion.js';
import { magnetisedRiccatiNu } from '../physics/readable/magnetised.js';
import { quickRiccatiNu, riccatiWaves } from '../physics/readable/riccati.js';
import { withGeomagnetic, type Profile } from '../profile/nodes.js';
import { guidesOf } from './guides.js';
import type { Problem } from './problem.js';
import type { SolverCheck } from './result.js';

export const SOLVER_TOLERANCE = 1e-6;
const MAGNETISED_TOLERANCE = 1e-5;

/** How far the two solvers may differ for these profiles, or targets. */
export function solverTolerance(parts: readonly { geomagnetic?: unknown }[]): number {
  return parts.some(({ geomagnetic }) => geomagnetic) ? MAGNETISED_TOLERANCE : SOLVER_TOLERANCE;
}

/** Of the dipole's mean one path is checked: that to the north-east at 30° of latitude. */
const DIPOLE_PATH = { field_nT: 39_700, dip_deg: 49, azimuth_deg: 45 };

/** The relative difference in ν between the two solvers, at the frequencies with these places. */
function differences(profile: Profile, radiusKm: number, risingHz: number[], places: number[]): number[] {
  const given = profile.geomagnetic === 'dipole' ? DIPOLE_PATH : profile.geomagnetic;
  const field = given?.field_nT === 0 ? undefined : given;
  const { re, im } = dispersion(withGeomagnetic(profile, field), risingHz, { radiusKm });
  const fast = places.map((i) => new Complex(re[i], im[i]));
  const checkedHz = places.map((i) => risingHz[i]);
  const from = (readable: Complex[]): number[] => readable.map((nu, i) => nu.sub(fast[i]).abs() / nu.abs());
  if (field) return from(checkedHz.map((f, i) => magnetisedRiccatiNu(profile, field, radiusKm, f, fast[i])));
  const isotropic = withGeomagnetic(profile, undefined);
  // Only the full solve may say that the solvers disagree.
  const quick = unlessUnsolvable(() => from(quickRiccatiNu(isotropic, checkedHz, radiusKm)));
  return quick?.every((difference) => difference <= SOLVER_TOLERANCE)
    ? quick
    : from(riccatiWaves(isotropic, checkedHz, radiusKm).map(({ nu }) => nu));
}

/** Checks ν of each profile against the readable solver, at the lowest, middle and highest frequency at which it was fitted. */
export function checkSolver(problem: Problem, values: readonly number[]): SolverCheck {
  const checkedHz = new Set<number>();
  let passed = true;
  const difference = unlessUnsolvable(() =>
    Math.max(
      ...guidesOf(problem, values).map(({ profile, risingHz }) => {
        const used = risingHz.length > 0 ? risingHz : [8];
        const places = [...new Set([0, used.length >> 1, used.length - 1])];
        places.forEach((i) => checkedHz.add(used[i]));
        const worst = Math.max(...differences(profile, problem.model.radiusKm, used, places));
        passed &&= worst <= solverTolerance([profile]);
        return worst;
      }),
    ),
  );
  return {
    frequency_Hz: [...checkedHz].sort((a, b) => a - b),
    relative_difference: difference ?? null,
    passed: difference !== undefined && passed,
  };
}
