import * as z from 'zod';
import { error, fileFields, independentPoints, name, oneOrMany, wholeNumber } from '../model/fields.js';
import { covarianceFields } from './covariance.js';

export const MAX_MODE = 20;

const columnNames = (what: string): z.ZodOptional<z.ZodArray<z.ZodString>> =>
  z.array(z.string()).min(1).optional().describe(`The file's columns of ${what}, one for each mode`);
const values = (what: string): z.ZodOptional<z.ZodArray<z.ZodNullable<z.ZodNumber>>> =>
  z
    .array(z.number().nullable())
    .min(1)
    .optional()
    .describe(`${what} of each mode; null where it is not known`);

const errorColumns = oneOrMany(z.string())
  .optional()
  .describe("The file's column of these errors, or one for each mode's column");

/** What describes measured resonances, apart from their numbers. */
export const resonanceSettings = {
  kind: z.literal('resonances'),
  name,
  definition: z
    .enum(['peak', 'eigenfrequency', 'crossing'])
    .describe(
      "What the frequencies mean: the peak of the electric spectrum for uniform sources; Re of the complex eigenfrequency, as a Lorentzian's centre; or where Re ν = n",
    ),
  modes: z.array(wholeNumber(1, MAX_MODE)).min(1).optional().describe('The mode numbers; 1, 2, … by default'),
  error: error.optional().describe('The error of the frequencies'),
  q_error: error.optional(),
  width_error: error.optional(),
  frequency_columns: columnNames('frequencies'),
  q_columns: columnNames('Q'),
  width_columns: columnNames('full widths'),
  half_width_columns: columnNames('half widths'),
  error_column: errorColumns,
  q_error_column: errorColumns,
  width_error_column: errorColumns,
  ...covarianceFields,
};

export const resonancesSchema = z
  .strictObject({
    ...resonanceSettings,
    ...fileFields,
    frequency_Hz: values('The frequency'),
    q: values('Q = Re f/(2 Im f)'),
    width_Hz: values('The full width at half maximum, 2 Im f,'),
    half_width_Hz: values('The half width at half maximum, Im f,'),
    independent_points: independentPoints,
  })
  .describe('Measured Schumann resonances');
export type ResonancesConfig = z.output<typeof resonancesSchema>;
