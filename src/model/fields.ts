import * as z from 'zod';
import { KeyError } from '../common/errors.js';
import { FREQUENCY_LIMITS_HZ } from '../physics/dispersion.js';
import { LG_SIGMA_LIMIT } from '../profile/nodes.js';
import { errorTerms } from './measurements/error-spec.js';

/** Pieces that the schemas of several kinds share. */

export const positive = z.number().positive();
export const frequencyHz = z.number().min(FREQUENCY_LIMITS_HZ.min).max(FREQUENCY_LIMITS_HZ.max);
export const heightKm = z.number().min(0).max(10_000);
export const lgSigma = z.number().min(-LG_SIGMA_LIMIT).max(LG_SIGMA_LIMIT);

export function wholeNumber(min: number, max: number): z.ZodNumber {
  return z.number().int().min(min).max(max);
}

export function oneOrMany<T extends z.ZodType>(item: T): z.ZodUnion<[T, z.ZodArray<T>]> {
  return z.union([item, z.array(item).min(1)]);
}

export function range(item: z.ZodNumber): z.ZodArray<z.ZodNumber> {
  return z
    .array(item)
    .length(2)
    .refine(([low, high]) => !(low >= high), 'Give the lower end first: [low, high].');
}

const NOT_POSITIVE = 'An error must be greater than 0. Give one standard deviation.';

export const percentage = z
  .string()
  .regex(/^\+?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?%$/, {
    message: 'Give a positive number, or a percentage such as 5%.',
    abort: true,
  })
  .refine((text) => parseFloat(text) > 0, NOT_POSITIVE);

const errorNumber = z.number().positive(NOT_POSITIVE);
/** An error with a percent sign, a unit or a floor. */
export const errorText = z
  .string()
  .refine((text) => errorTerms(text) !== undefined, {
    message: 'Give a positive number, or a text such as 5%, 0.1 dB/km or 5% + 0.01.',
    abort: true,
  })
  .refine((text) => {
    const { percent = 0, floor = 0 } = errorTerms(text) ?? {};
    return percent + floor > 0 && percent + floor < Infinity;
  }, NOT_POSITIVE);

export const error = z
  .union([errorNumber, errorText, z.array(z.union([errorNumber, errorText]).nullable()).min(1)])
  .describe(
    "One standard deviation: a number in the value's unit, 0.1 dB/km, 5%, 5% + 0.01, or a list with one for each row",
  );
export const errorColumn = z
  .string()
  .optional()
  .describe("The file's column of errors: in the unit that its name gives, or else in that of the values");

export const name = z.string().min(1).optional().describe('A name for summaries, figures and --set');
export const independentPoints = positive
  .optional()
  .describe('How many independent points the whole curve counts as');

export const arrayAxis = z.strictObject({
  start: z.union([z.number(), z.string()]).describe('The first value, or a date'),
  step: z.number().optional(),
  step_s: positive.optional().describe('The step of a time axis, in seconds'),
});

/** Which part of a workbook or of a file of arrays is the table. */
export const binaryOptions = {
  sheet: z.string().optional().describe("The workbook's sheet, by its name or its number from 1"),
  arrays: z
    .union([z.string(), z.array(z.string()).min(1), z.record(z.string(), z.union([z.string(), arrayAxis]))])
    .optional()
    .describe(
      'The arrays to read: a list, or each under the name of its column. An axis may be { start, step }',
    ),
  spectra_in: z
    .enum(['rows', 'columns'])
    .optional()
    .describe('Whether each row or each column of the file is one spectrum or profile'),
};

export const tableOptions = {
  ...binaryOptions,
  encoding: z
    .enum(['utf-8', 'utf-16le', 'utf-16be', 'windows-1252', 'windows-1251'])
    .optional()
    .describe("The file's encoding, if it is not recognised"),
  decimal: z.enum(['point', 'comma']).optional().describe("The file's decimal mark, if it is not evident"),
  columns: z
    .array(z.string())
    .optional()
    .describe("Names for the file's columns, from the left, in place of its header"),
  height_unit: z
    .enum(['km', 'm'])
    .optional()
    .describe("The unit of the file's heights, if its header gives none"),
  missing: oneOrMany(z.number()).optional().describe('Numbers that stand for no value, such as -999'),
};

export const origin = z
  .string()
  .optional()
  .describe('A note on where the numbers in this config came from. It has no effect');

export const fileFields = {
  file: z.string().min(1).optional().describe('A table, relative to this config'),
  ...tableOptions,
  origin,
};

export const profileTableOptions = {
  ...tableOptions,
  profile: z
    .string()
    .min(1)
    .optional()
    .describe('Which profile to take from a config or a run that has several'),
  column: z.string().optional().describe('Which profile to take from a table that has several'),
  below: z
    .enum(['extend', 'uniform', 'hybrid'])
    .optional()
    .describe('How to continue the profile downward if the table does not reach the ground'),
};

/** Whether a key says how to read a table, and so means nothing without one. */
export function isTableKey(key: string): boolean {
  return key in profileTableOptions || /_columns?$/.test(key);
}

/** The config with a file's numbers in place of the keys that said how to read it. */
export function inlined<Config extends object>(
  config: Config,
  file: string,
  numbers: Partial<Config>,
): Config {
  const clash = Object.keys(numbers).find((key) => key in config && !/(error|covariance)$/.test(key));
  if (clash !== undefined) throw new KeyError([clash], `Give either ${clash} or a file, not both.`);
  const kept = Object.entries(config).filter(
    ([key]) => key !== 'file' && key !== 'source' && !isTableKey(key),
  );
  return { ...Object.fromEntries(kept), origin: file.split(/[\\/]/).findLast(Boolean), ...numbers } as Config;
}

export function required<T>(value: T | undefined, key: string, remedy: string): T {
  if (value === undefined) throw new KeyError([key], `This key is missing. ${remedy}`);
  return value;
}

export function equalWeights(count: number, independent: number = count): number[] {
  return new Array<number>(count).fill(independent / count);
}

/** Weights by the trapezoid rule, so that a finer grid of the same curve gives the same sum. */
export function trapezoidWeights(grid: readonly number[], independent: number): number[] {
  const last = grid.length - 1;
  if (last === 0) return [independent];
  return grid.map(
    (_, i) =>
      (independent * (grid[Math.min(last, i + 1)] - grid[Math.max(0, i - 1)])) / (2 * (grid[last] - grid[0])),
  );
}
