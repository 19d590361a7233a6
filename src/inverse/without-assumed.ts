import { InputError } from '../common/errors.js';
import { argMax, steps } from '../common/numbers.js';
import { collect, TasksStopped, type Runner } from '../common/tasks.js';
import { forEachProfile } from '../model/model.js';
import { withStartValues } from '../model/parameters.js';
import { lgSigmaAt, topKm } from '../profile/nodes.js';
import { bandedProfile, covarianceAt } from './errors/uncertainty.js';
import type { ProblemConfig } from './problem-schema.js';
import { Problem } from './problem.js';
import type { WithoutAssumed } from './result.js';
import { MinimaTally } from './search/minima.js';
import type { Search } from './search/search.js';
import { startsTask } from './search/starts.js';

/** It descends from this many of the best minima. */
const DESCENTS = 2;
/** Without its assumptions the best profile may lie in another valley, so it also draws this share of `search.starts`. */
const DRAWN = { share: 1 / 4, most: 64 };
/** The main thread describes the fit meanwhile, and hands out no task. So a task should keep its worker busy for this long. */
const TASK_MS = 200;

/** The fit to the measured targets alone. Undefined if no target is assumed, and null if there is no such fit. */
export async function fitWithoutAssumed(
  search: Search,
  config: ProblemConfig,
  { map }: Runner,
): Promise<WithoutAssumed | null | undefined> {
  const measured = { ...config, targets: config.targets.filter(({ assumed }) => !assumed) };
  if (measured.targets.length === config.targets.length) return undefined;
  if (measured.targets.length === 0 || search.cutShort) return null;
  try {
    const problem = Problem.from(measured);
    if (problem.parameters.length === 0) return null;
    const configs = search.tally
      .ranked()
      .slice(0, DESCENTS)
      .map(({ values }) => {
        const fitted = search.problem.parameters.map(({ name }, j) => ({ name, value: values[j] }));
        return JSON.stringify(withStartValues(measured, problem.parameters, fitted));
      });
    const drawn = Math.min(Math.floor(DRAWN.share * config.search.starts), DRAWN.most);
    const perTask = Math.ceil(TASK_MS / Math.max(1, search.msPerStart));
    // Start 0 of each config is a descent. The drawn starts follow that of the last one.
    const batches = configs.flatMap((configJson, k) => {
      const last = k === configs.length - 1 ? drawn : 0;
      return steps(0, last, perTask).map((first) => ({
        configJson,
        first,
        end: Math.min(first + perTask, last + 1),
      }));
    });
    const tally = new MinimaTally(problem.model);
    for (const outcome of (await collect({ map }, startsTask, batches)).flat()) tally.add(outcome);
    const best = tally.best();
    if (!best) return null;
    const covariance = covarianceAt(problem, best.values);
    return {
      converged: best.stop === 'minimum',
      chi2: best.chi2,
      ...forEachProfile(problem.model, (model, k) => {
        const { profile, band } = bandedProfile(problem, model, best.values, covariance);
        const before = search.problem.model.profiles[k].build(search.best.values);
        const moves = band.height_km.map((h, i) =>
          h <= topKm(before) ? band.lg_sigma[i] - lgSigmaAt(before, h) : 0,
        );
        const most = argMax(moves.map(Math.abs));
        return { profile, band, greatest_move: { height_km: band.height_km[most], lg_sigma: moves[most] } };
      }),
    };
  } catch (error) {
    // A tie may name a parameter of an assumed target. Neither that nor an interruption may cost the fit itself.
    if (error instanceof InputError || error instanceof TasksStopped) return null;
    throw error;
  }
}
