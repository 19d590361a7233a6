import { InputError, SolveError } from '../../common/errors.js';
import { TasksStopped, type Runner } from '../../common/tasks.js';
import { NO_FREE_PARAMETER, type ProblemConfig } from '../problem-schema.js';
import { Problem } from '../problem.js';
import type { Endpoint } from './descent.js';
import { MinimaTally } from './minima.js';
import { batches, drawnStartCount, startsTask, type StartOutcome } from './starts.js';

export interface Search {
  problem: Problem;
  tally: MinimaTally;
  best: Endpoint;
  cutShort: string | null;
  /** The wall time for each start. */
  msPerStart: number;
}

/** Runs all starts. If the work is stopped, the starts that had finished still count. */
export async function searchMinima(config: ProblemConfig, { map, onProgress }: Runner): Promise<Search> {
  const problem = Problem.from(config);
  if (problem.parameters.length === 0) throw new InputError(NO_FREE_PARAMETER);
  const tally = new MinimaTally(problem.model);
  const configJson = JSON.stringify(config);
  const began = performance.now();
  let cutShort: string | null = null;
  try {
    const { starts } = config.search;
    for (const end of [drawnStartCount(problem, starts), starts]) {
      const best = tally.best();
      const around = best && new Float64Array(best.values);
      const inputs = function* (): Generator<Parameters<typeof startsTask.run>[0]> {
        for (const batch of batches({ first: tally.finished, end })) yield { ...batch, configJson, around };
      };
      for await (const outcomes of map(startsTask, inputs())) {
        for (const outcome of outcomes) {
          tally.add(outcome);
          onProgress?.(tally.finished, starts);
        }
      }
    }
  } catch (error) {
    if (!(error instanceof TasksStopped)) throw error;
    for (const outcome of error.finished.flat()) tally.add(outcome as StartOutcome);
    if (!tally.best())
      throw new TasksStopped(`${error.message} No start had finished, so there is nothing to keep.`);
    cutShort = error.message;
  }
  const best = tally.best();
  if (!best)
    throw new SolveError(
      `The model could not be solved from any start. The first start failed because: ${tally.firstFailure}`,
    );
  return { problem, tally, best, cutShort, msPerStart: (performance.now() - began) / tally.finished };
}
