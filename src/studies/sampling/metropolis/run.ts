import { SolveError } from '../../../common/errors.js';
import { Random } from '../../../common/random.js';
import { covarianceAt } from '../../../inverse/errors/uncertainty.js';
import type { Problem } from '../../../inverse/problem.js';
import type { Sampled, SamplerRun } from '../draws.js';
import { posterior, type Density } from '../posterior.js';
import { initialState, runChains, type MetropolisState } from './rounds.js';

/** A short random walk from a minimum, shaped by its linearised covariance and shortened where that overshoots. */
function cloudAbout(problem: Problem, density: Density, minimum: number[], random: Random): number[][] {
  const { directions } = covarianceAt(problem, minimum);
  const cloud: number[][] = [];
  let [values, lnDensity, stride] = [minimum, density.ln(minimum), 1 / Math.sqrt(minimum.length)];
  for (let step = 0; step < 600 + 30 * minimum.length && lnDensity > -Infinity; step++) {
    // At a bound, only a step along few directions has a fair chance to stay inside.
    const moves = directions.map(() =>
      step % 2 === 0 || random.uniform() < 2 / directions.length ? stride * random.normal() : 0,
    );
    const candidate = values.map((value, j) =>
      directions.reduce((total, direction, k) => total + moves[k] * direction[j], value),
    );
    const inside = candidate.map((value, j) =>
      Math.min(2 * problem.parameters[j].max - value, Math.max(2 * problem.parameters[j].min - value, value)),
    );
    const lnCandidate = density.ln(inside);
    const accepted = Math.log(random.uniform()) < lnCandidate - lnDensity;
    if (accepted) [values, lnDensity] = [inside, lnCandidate];
    stride = Math.min(3, stride * (accepted ? 1.06 : 0.98));
    cloud.push(values);
  }
  return cloud;
}

function freshState({ problem, minima, settings, seed }: SamplerRun): MetropolisState {
  const density = posterior(problem);
  const clouds = minima
    .map((centre, m) => cloudAbout(problem, density, centre, new Random(seed, m, 1)))
    .filter((cloud) => cloud.length > 0);
  if (clouds.length === 0)
    throw new SolveError('The posterior is zero at the best fit, so no chain can start.');
  return initialState(density, clouds, settings.chains);
}

export async function sampleByMetropolis(run: SamplerRun, resumeFrom?: MetropolisState): Promise<Sampled> {
  return runChains(run, resumeFrom ?? freshState(run));
}
