import type { Task } from '../common/tasks.js';
import { leaveOneOutTask } from './leave-one-out.js';
import { scanTask } from './profile-likelihood.js';
import { nutsTask } from './sampling/nuts/chain.js';
import { chainTask } from './sampling/metropolis/chain.js';
import { observablesTask, targetValuesTask } from './sampling/predictions.js';
import { recordsTask } from './series/record-fit.js';
import { surveyTask } from './series/survey.js';
import { sobolTask } from './sobol.js';
import { sweepTask } from './sweep.js';

/** What a worker can run, besides the starts of a fit. */
export const STUDY_TASKS: Task<never, unknown>[] = [
  sweepTask,
  leaveOneOutTask,
  scanTask,
  sobolTask,
  chainTask,
  nutsTask,
  observablesTask,
  targetValuesTask,
  recordsTask,
  surveyTask,
];
