import type { Task } from '../common/tasks.js';

export const STUDY_TASKS: Task<never, unknown>[] = [];
