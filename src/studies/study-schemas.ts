import * as z from 'zod';
import { freeSchema } from '../model/parameters.js';
import {
  frequencyHz,
  heightKm,
  oneOrMany,
  percentage,
  positive,
  range,
  wholeNumber,
} from '../model/fields.js';
import { OBSERVABLE_KEYS } from './observables.js';

const starts = (usual: number): z.ZodDefault<z.ZodNumber> =>
  wholeNumber(1, 10_000)
    .default(usual)
    .describe('The number of starts for each refit. The first is the best fit, and the others are random');
const outputs = (...usual: (typeof OBSERVABLE_KEYS)[number][]): z.ZodDefault<z.ZodArray<typeof observable>> =>
  z.array(observable).min(1).default(usual);
const observable = z.enum(OBSERVABLE_KEYS);

const of = z.string().min(1).optional().describe('The profile to study; all of them by default');
const targetNames = oneOrMany(z.string().min(1));

const axisSchema = z.strictObject({
  path: z.string().min(1).describe('Any config value, written as for --set, or the name of a parameter'),
  values: z
    .array(z.union([z.number(), z.string()]))
    .min(1)
    .optional()
    .describe('Numbers, percentages or words'),
  from: z.union([z.number(), percentage]).optional(),
  to: z.union([z.number(), percentage]).optional(),
  step: z.union([positive, percentage]).optional(),
  count: z.number().int().min(2).optional().describe('In place of step: how many evenly spaced values'),
});

export const studySchema = z.discriminatedUnion('kind', [
  z
    .strictObject({
      kind: z.literal('kernels'),
      of,
      frequencies_Hz: z
        .array(frequencyHz)
        .min(1)
        .max(6)
        .default([8, 20, 76])
        .describe('The frequencies at which the kernels are drawn as curves'),
      band_Hz: range(frequencyHz)
        .default([4, 100])
        .describe('The frequencies of the maps by height and frequency'),
      step_km: z.number().min(0.1).max(20).default(1),
    })
    .describe('The response of each observable to lg σ at each height'),
  z
    .strictObject({ kind: z.literal('resolution'), of })
    .describe("How much the data shrink the prior's spread, by height"),
  z
    .strictObject({
      kind: z.literal('sweep'),
      of,
      vary: z
        .union([axisSchema, z.array(axisSchema).min(1).max(2)])
        .describe('One value to vary, or two for a grid'),
      refit: z.boolean().default(true).describe('If false, the other parameters stay at the best fit'),
      starts: starts(4),
      outputs: outputs('potential_kV', 'peak_1_Hz', 'attenuation_76_Hz_dB_per_Mm').describe(
        'The quantities to draw; the table contains all of them',
      ),
    })
    .describe('Varies any config value over a list, a range or a grid'),
  z
    .strictObject({
      kind: z.literal('leave-one-out'),
      of,
      starts: starts(12),
      groups: z
        .union([z.array(targetNames), z.record(z.string(), targetNames)])
        .optional()
        .describe(
          'Targets to leave out together, by their names or kinds. The assumed ones are always a group',
        ),
    })
    .describe('A refit without each target, each prior and each group of targets'),
  z
    .strictObject({
      kind: z.literal('profile-likelihood'),
      of,
      parameters: oneOrMany(z.string()).optional().describe('All free parameters by default'),
      points: wholeNumber(3, 1000)
        .default(12)
        .describe('The number of refits on each side of the best value'),
    })
    .describe('Intervals from refits with one parameter fixed'),
  z
    .strictObject({
      kind: z.literal('sobol'),
      of,
      samples: z
        .number()
        .int()
        .min(64)
        .default(4096)
        .describe(
          'The number of random samples. With p free parameters, each needs p + 2 solutions of the model',
        ),
      outputs: outputs('potential_kV', 'nu_re_8_Hz', 'nu_im_8_Hz', 'attenuation_76_Hz_dB_per_Mm'),
    })
    .describe('The share of each output’s variance, over the priors, that each parameter causes'),
  z
    .strictObject({
      kind: z.literal('knees'),
      of: of.describe('The profile whose layers are replaced; needed if there are several'),
      up_to: wholeNumber(1, 20).default(5).describe('The greatest number of knees to try'),
      criterion: z.enum(['bic', 'aic']).default('bic'),
      starts: starts(16),
      top_km: heightKm
        .min(10)
        .optional()
        .describe("The top of the models; by default that of the config's profile"),
      scale_height_km: z
        .union([positive, freeSchema(positive)])
        .describe('The scale height of every layer')
        .default({
          start: 4,
          min: 1,
          max: 30,
        }),
    })
    .describe('How many knees the data need'),
]);

export type StudyConfig = z.output<typeof studySchema>;
export type StudyOf<Kind extends StudyConfig['kind']> = StudyConfig & { kind: Kind };
export type AxisConfig = z.output<typeof axisSchema>;

export const sensitivitySchema = z
  .union([studySchema, z.array(studySchema).min(1).max(20)])
  .describe('What "kneefit sensitivity" runs: one study or a list');

export const sampleSchema = z
  .strictObject({
    method: z
      .enum(['auto', 'metropolis', 'nuts'])
      .optional()
      .describe('By default nuts for a smooth curve or many parameters, and else metropolis'),
    chains: wholeNumber(2, 64).default(8),
    r_hat: z
      .number()
      .gt(1)
      .default(1.01)
      .describe('Sampling continues until every split R-hat is below this'),
    effective_size: wholeNumber(10, 50_000)
      .default(1000)
      .describe('Sampling continues until every effective sample size has reached this'),
    max_steps: wholeNumber(5000, 1e9)
      .default(600_000)
      .describe('Sampling stops, converged or not, before a chain exceeds this number of steps'),
  })
  .describe('The settings of "kneefit sample"');
export type SampleConfig = z.output<typeof sampleSchema>;
