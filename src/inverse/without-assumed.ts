import { argMax, steps } from '../common/numbers.js';
import { collect, TasksStopped, type Runner } from '../common/tasks.js';
import { forEachProfile } from '../model/model.js';
import { lgSigmaAt, topKm } from '../profile/nodes.js';
import { bandedProfile, covarianceAt } from './errors/uncertainty.js';
import type { ProblemConfig } from './problem-schema.js';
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
  const { targets } = search.problem;
  if (!targets.some(({ assumed }) => assumed)) return undefined;
  if (targets.every(({ assumed }) => assumed) || search.cutShort) return null;
  try {
    const problem = search.problem.withoutAssumed();
    const configJson = JSON.stringify(config);
    const minima = search.tally.ranked().slice(0, DESCENTS);
    const drawn = Math.min(Math.floor(DRAWN.share * config.search.starts), DRAWN.most);
    const perTask = Math.ceil(TASK_MS / Math.max(1, search.msPerStart));
    // Start 0 is a descent from a minimum. The drawn starts follow that of the last one.
    const batches = minima.flatMap(({ values }, k) => {
      const last = k === minima.length - 1 ? drawn : 0;
      return steps(0, last, perTask).map((first) => ({
        configJson,
        withoutAssumed: true,
        from: Float64Array.from(values),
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
    // An interruption must not cost the fit itself.
    if (error instanceof TasksStopped) return null;
    throw error;
  }
}
