import * as z from 'zod';
import { wholeNumber } from '../model/fields.js';
import { modelSchema } from '../model/model-schema.js';
import { referenceSchema } from '../model/reference.js';
import { targetSchema } from '../targets/kinds.js';

export const NO_FREE_PARAMETER =
  'No parameter is free, so there is nothing to fit. Write at least one as { start, min, max }.';
export const NO_TARGET = 'There is no target to fit. List at least one under targets.';

const MOST_KNEES = 20;

export const problemSchema = z.strictObject({
  name: z.string().min(1).default('kneefit').describe('The name of the run'),
  description: z.string().optional().describe('Shown in the report'),
  ...modelSchema.shape,
  reference: referenceSchema.optional(),
  targets: z.array(targetSchema).default([]).describe('The observations to fit'),
  knees: wholeNumber(0, MOST_KNEES)
    .optional()
    .describe(
      'A number of knees. "kneefit fit" then also approximates its profile by a model with that number',
    ),
  search: z
    .strictObject({
      starts: wholeNumber(1, 10_000_000)
        .default(32)
        .describe('The number of starts. The first uses the start values, and the others are random'),
      seed: wholeNumber(0, 2 ** 32 - 1).default(1),
      max_iterations: wholeNumber(1, 1_000_000)
        .default(500)
        .describe('The greatest number of iterations from each start'),
    })
    .prefault({}),
});

/** A checked config with its files read in. It is plain data, so it can be sent to a worker and stored. */
export type ProblemConfig = z.output<typeof problemSchema>;
