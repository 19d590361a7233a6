import * as z from 'zod';
import { KeyError } from '../common/errors.js';
import { toDigits } from '../common/numbers.js';
import { measurementInRecord, type Measured } from '../model/measurements/cells.js';
import type { Column, DataSource, TableHeader, TableOptions } from '../model/measurements/data-source.js';
import {
  absoluteErrors,
  errorScale,
  perPoint,
  type ErrorScale,
  type ErrorSpec,
} from '../model/measurements/error-spec.js';
import {
  equalWeights,
  error,
  errorColumn,
  fileFields,
  independentPoints,
  inlined,
  name,
  required,
} from '../model/fields.js';
import { QUANTITIES, type Quantity } from '../model/measurements/quantities.js';
import { readRows, type ListedErrors, type MeasuredRow } from '../model/measurements/table-columns.js';
import { correlationFields, isCorrelated, whiteningAlong, type CorrelationKeys } from './correlation.js';
import { checkedMatrix, followed, placeOf, splitCovariance, type Matrix } from './covariance.js';
import { checkPositive, type Difference } from './differences.js';
import type { Axis, RowReader, Target } from './target.js';

export const GIVE_ERROR =
  'Give one standard deviation, such as 5%, or the column of a file that contains it.';

/** The keys of a kind that takes one measurement, lists of them, or a file. */
export const measurementFields = {
  name,
  ...fileFields,
  error: error.optional(),
  error_column: errorColumn,
  independent_points: independentPoints,
  ...correlationFields,
};

/** The keys of a series' measurement that takes one value from each record. */
export const recordFields = {
  name,
  column: z.string().describe("The file's column of values"),
  error: error.optional(),
  error_column: errorColumn,
};

/** What a config says of the errors of one quantity, under `key` and `${key}_column`. */
interface ErrorKeys {
  key: string;
  spec: ErrorSpec | undefined;
  column: string | undefined;
}

type ErrorKey = 'error' | 're_error' | 'im_error';
export type ErrorConfig = Partial<Record<ErrorKey, ErrorSpec> & Record<`${ErrorKey}_column`, string>>;

export function errorKeys(config: ErrorConfig, key: ErrorKey = 'error'): ErrorKeys {
  return { key, spec: config[key], column: config[`${key}_column`] };
}

/** A column of values with its errors: their column, or the config's list. */
export function withErrors(
  table: TableHeader,
  value: Column,
  { key, spec, column }: Omit<ErrorKeys, 'column'> & { column?: string | number },
  scale?: ErrorScale,
): Measured & ListedErrors {
  if (column !== undefined) {
    if (spec !== undefined)
      table.warn(`${key} was not used, as ${key}_column gives the errors of ${table.file}.`);
    return { value, error: table.errorColumn(column, value, scale) };
  }
  if (
    value.unitSize !== 1 &&
    value.quantity !== 'lg_sigma' &&
    [spec].flat().some((one) => typeof one === 'number')
  )
    table.warn(
      `${table.file}: ${key} has no unit and was read in ${QUANTITIES[value.quantity].unit || 'the unit 1'}, not in the unit of the column "${value.name}". Write its unit after the number to be sure.`,
    );
  return { value, list: Array.isArray(spec) ? { key, errors: spec } : undefined };
}

/** The errors of the k-th value of each row under their config key, if a column or a list gave them. */
export function errorList(
  rows: readonly MeasuredRow[],
  k: number,
  { key, spec, column }: ErrorKeys,
): Record<string, ErrorSpec> {
  return column !== undefined || Array.isArray(spec) ? { [key]: rows.map(({ errors }) => errors[k]) } : {};
}

export const RE_THEN_IM = 'Re ν of each point, and then Im ν of each';

/** The config's covariance, if it has one, for the rows that were kept of a table's `count`. With two columns of values it holds one after the other. */
export function covarianceOfRows(
  config: CorrelationKeys,
  { file }: TableHeader,
  count: number,
  rows: readonly MeasuredRow[],
): { covariance?: Matrix } {
  if (!isCorrelated(config) || !config.covariance) return {};
  const { columns } = rows[0];
  const what =
    columns.length > 1 ? `${RE_THEN_IM}, for the ${count} rows` : 'a row and a column for each row';
  const matrix = checkedMatrix(config, columns.length * count, `${what} of ${file}, also those with gaps`);
  const places = columns.flatMap((_, k) =>
    rows.map((row) => placeOf(k * count + row.index, row.columns[k], row.values[k])),
  );
  return { covariance: followed(matrix, places) };
}

/** Reads a file of values by frequency into the config's lists. Each entry of `wanted` is a key, its quantity and the key of its errors. */
export function loadCurve<Config extends TableOptions & ErrorConfig & CorrelationKeys & { file?: string }>(
  config: Config,
  source: DataSource,
  wanted: [key: keyof Config, quantity: Quantity, errorKey: ErrorKey][],
  isFitted?: (frequencyHz: number) => boolean,
): Config {
  if (config.file === undefined) return config;
  const table = source.table(config.file, config);
  table.assumeColumns(['frequency_Hz', ...wanted.map(([, quantity]) => quantity)]);
  const errors = wanted.map(([, , errorKey]) => errorKeys(config, errorKey));
  for (const { column } of errors) if (column !== undefined) table.setAside(table.find(column));
  const place = table.column('frequency_Hz');
  const measured = wanted.map(([, quantity], k) => withErrors(table, table.column(quantity), errors[k]));
  const rows = readRows(table, [{ place, measured }], { isFitted });
  const lists = wanted.flatMap(([key], k) => [
    [key, rows.map(({ values }) => values[k])],
    ...Object.entries(errorList(rows, k, errors[k])),
  ]);
  return inlined(config, config.file, {
    ...Object.fromEntries([['frequency_Hz', rows.map((row) => row.place)], ...lists]),
    ...covarianceOfRows(config, table, table.lineNumbers.length, rows),
  } as Partial<Config>);
}

/** Says how many of these places a band or a range leaves out. */
export function warnOfCut(
  places: readonly number[],
  isFitted: (place: number) => boolean,
  key: string,
  of: string | undefined,
  source: DataSource,
): void {
  const outside = places.filter((place) => !isFitted(place)).length;
  if (outside > 0 && outside < places.length)
    source.warn(`${key} leaves out ${outside} of the ${places.length} rows of ${of ?? 'the lists'}.`);
}

/** Reads one value, with its error, from each record of a series into the config key `valueKey`. */
export function valueReader<Settings extends ErrorConfig & { column: string }, Config>(
  settings: Settings,
  header: TableHeader,
  valueKey: keyof Config,
  value: Column,
): RowReader<Config> {
  const errors = errorKeys(settings);
  const measured = withErrors(header, value, errors);
  if (!measured.error)
    absoluteErrors(required(errors.spec, 'error', GIVE_ERROR), [1], 'error', header.errorScale(value));
  const kept = Object.fromEntries(Object.entries(settings).filter(([key]) => !key.endsWith('column')));
  return (cell) => {
    const { value, error = errors.spec } = measurementInRecord(cell, measured);
    return Number.isNaN(value) ? undefined : ({ ...kept, [valueKey]: value, error } as Config);
  };
}

/** The part of a target that says what was measured, if that is the one positive number under `valueKey`. */
export function oneMeasurement<Key extends string>(
  config: Record<Key, number> & Difference & { error: ErrorSpec },
  valueKey: Key,
  quantity: Quantity,
): Pick<Target, 'observed' | 'error' | 'weight' | 'frequenciesHz'> {
  checkPositive(config, valueKey);
  const observed = [config[valueKey]];
  const error = absoluteErrors(config.error, observed, 'error', errorScale(quantity));
  return { observed, error, weight: [1], frequenciesHz: [] };
}

type Numbers = number | number[];

/** The part of a target that says what was measured where. `at` lists the heights or frequencies. */
export function measurements<Key extends string>(
  config: Partial<Record<Axis['key'] | NoInfer<Key>, Numbers>> & ErrorConfig & CorrelationKeys,
  axisKey: Axis['key'],
  valueKey: Key,
  scale: ErrorScale,
): Pick<Target, 'axis' | 'observed' | 'error' | 'weight' | 'whiten'> & { at: number[]; place: string } {
  const remedy = `Give ${axisKey} and ${valueKey}, or a file.`;
  const where = required<Numbers>(config[axisKey], axisKey, remedy);
  const at = [where].flat();
  const observed = perPoint(required<Numbers>(config[valueKey], valueKey, remedy), valueKey, at.length);
  const unit = axisKey === 'height_km' ? 'km' : 'Hz';
  const covariance =
    isCorrelated(config) &&
    config.covariance &&
    splitCovariance(config, checkedMatrix(config, at.length, 'a row and a column for each value'));
  const lengthKey = (['correlation_km', 'correlation_Hz'] as const).find((key) => config[key]);
  if (lengthKey && !Array.isArray(where))
    throw new KeyError([lengthKey], 'A correlation needs more than one value. Give lists, or a file.');
  return {
    at,
    place: `${Array.isArray(where) ? spanOf(at) : at[0]} ${unit}`,
    axis: Array.isArray(where) ? { key: axisKey, values: at } : undefined,
    observed,
    error: covariance
      ? covariance.error
      : absoluteErrors(inlineErrors(errorKeys(config)), observed, 'error', scale),
    whiten: covariance
      ? covariance.whitening([...at.keys()])
      : whiteningAlong(config, { key: axisKey, values: at }),
    weight: equalWeights(at.length, config.independent_points),
  };
}

/** The errors of a config whose file, if it had one, has been read. */
export function inlineErrors({ key, spec, column }: ErrorKeys, fallback?: ErrorSpec): ErrorSpec {
  if (column !== undefined)
    throw new KeyError([`${key}_column`], `This key needs a file. For values in the config, give ${key}.`);
  return required(spec ?? fallback, key, GIVE_ERROR);
}

/** "4-50", for a label. */
export function spanOf(values: readonly number[]): string {
  const ends = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  return [...new Set(ends.map((value) => toDigits(value, 4)))].join('-');
}
