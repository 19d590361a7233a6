import { InputError, KeyError } from '../common/errors.js';
import { mean, median } from '../common/numbers.js';
import { listed } from '../common/wording.js';
import type { Measured } from '../model/measurements/cells.js';
import type { DataTable, TableHeader } from '../model/measurements/data-source.js';
import {
  errorTerms,
  type ErrorScale,
  type ErrorSpec,
  type OneError,
} from '../model/measurements/error-spec.js';
import { readRows, type ListedErrors } from '../model/measurements/table-columns.js';
import { plainUnitText } from '../model/measurements/units.js';
import type { CorrelationKeys } from './correlation.js';
import { checkedMatrix, followed, placeOf, type Matrix } from './covariance.js';
import { refuseDifference, type Difference } from './differences.js';
import { covarianceOfRows, errorKeys, errorList, withErrors, type ErrorConfig } from './measurements.js';
import type { ColumnReader } from './target.js';

export const SCALES = ['power', 'amplitude', 'dB'] as const;
type Scale = (typeof SCALES)[number];

export const DEFAULT_POWER_ERROR_PERCENT = 5;
/** Bins this far apart are independent, for windows of 8 s or more. */
const INDEPENDENT_HZ = 0.25;

export const NO_DIFFERENCE =
  'The sources of a spectrum are fitted, so a difference of two spectra has no meaning.';

interface Settings extends CorrelationKeys, Difference, ErrorConfig {
  scale?: Scale;
  band_Hz: number[];
  mask_Hz?: number[][];
}
type Lists = {
  scale: Scale;
  frequency_Hz: number[];
  values: number[];
  error?: ErrorSpec;
  covariance?: Matrix;
};

export function isFitted(f: number, { band_Hz, mask_Hz = [] }: Settings): boolean {
  const within = ([low, high]: number[]): boolean => f >= low && f <= high;
  return within(band_Hz) && !mask_Hz.some(within);
}

export function decibelsPerDecade(scale: Scale | undefined): number {
  return scale === 'amplitude' ? 20 : 10;
}

function scaleInName(name: string): Scale | undefined {
  if (/(?<!\p{L})(db|дб)(?!\p{L})/iu.test(name)) return 'dB';
  if (/(?<!\p{L})(amp|asd)|sqrt|√|rt.?hz|hz\W*(0[.,]5|1\/2|½)/iu.test(name)) return 'amplitude';
  return /psd|pow|мощн|²|\^\{?2|[a-z)]2\W*(_per_)?hz/i.test(name) ? 'power' : undefined;
}

function scaleOf(
  { file, columnNames, warn, isFromSpectra }: TableHeader,
  column: number,
  given: Scale | undefined,
): Scale {
  const name = columnNames[column];
  const scale = isFromSpectra ? 'power' : scaleInName(name);
  if (given && scale && given !== scale)
    warn(`${file}: column "${name}" was read as ${given}, as scale says, though its name suggests ${scale}.`);
  else if (!given && !scale)
    warn(
      `${file}: column "${name}" does not say what it contains, and was read as power. Set scale to power, amplitude or dB.`,
    );
  else if (!given && scale !== 'power')
    warn(
      `${file}: column "${name}" was read as ${scale}, to judge by its name. If that is wrong, set scale.`,
    );
  return given ?? scale ?? 'power';
}

/** An error such as "0.01 pT^2/Hz" as a number, since the unit of the file is forgotten once it is read. */
function inFileUnit(spec: ErrorSpec | undefined, scale: ErrorScale): ErrorSpec | undefined {
  const converted = (error: OneError): OneError => {
    const { percent = 0, floor = 0, unit = '' } = errorTerms(error) ?? {};
    // What grows with the value is in dB, which needs no file.
    const [amount, doubled] = [1, 2].map((value) => scale.ofAmount(floor, plainUnitText(unit), value));
    if (unit !== '' && amount === undefined)
      throw new KeyError(['error'], `"${unit}" is not a unit of this error. It takes ${scale.units}.`);
    if (unit === '' || amount === undefined || amount !== doubled) return error;
    return percent > 0 ? `${percent}% + ${amount}` : amount;
  };
  return Array.isArray(spec) ? spec.map((one) => one && converted(one)) : spec && converted(spec);
}

function measuredIn(
  header: TableHeader,
  column: number,
  scale: Scale,
  spec: ErrorSpec | undefined,
  errors?: string | number,
): Measured & ListedErrors & { spec?: ErrorSpec } {
  const value = header.column(scale === 'dB' ? 'spectrum_dB' : 'spectrum', column);
  const errorScale = header.errorScale(value, decibelsPerDecade(scale));
  const converted = inFileUnit(spec, errorScale);
  return {
    ...withErrors(header, value, { key: 'error', spec: converted, column: errors }, errorScale),
    spec: converted,
  };
}

function valueColumn(table: DataTable, wanted: string | undefined): number {
  const chosen = wanted === undefined ? undefined : table.find(wanted);
  const all = table.unrecognisedColumns();
  const [first, ...others] = all.map((column) => `"${table.columnNames[column]}"`);
  all.forEach((column) => table.setAside(column));
  if (chosen !== undefined) return chosen;
  if (all.length === 0) throw new InputError(`${table.file} has no column of values beside the frequencies.`);
  if (others.length > 0 && !table.isFromSpectra)
    table.warn(
      `${table.file} contains several spectra. kneefit used ${first}, and not ${listed(others)}. Set column to choose.`,
    );
  return all[0];
}

/** The mean of the intervals of a recording, by frequency. */
function meanSpectrum(table: DataTable): Map<number, number> {
  const [frequencies, ...spectra] = table.columnNames.map((_, column) => table.cells(column));
  return new Map(frequencies.map((f, row) => [f, mean(spectra.map((cells) => cells[row]))]));
}

/**
 * The default error allows for the model, but a few minutes of a recording are noisier than that. So for the spectra
 * of `kneefit spectra`, their noise is added to it. Second differences measure that, and their median ignores lines.
 */
function withOwnNoise<Own extends Lists>(header: TableHeader, settings: Settings, lists: Own): Own {
  const { frequency_Hz: hz, values } = lists;
  if (!header.isFromSpectra || lists.error !== undefined || lists.covariance) return lists;
  const lag = Math.ceil(INDEPENDENT_HZ / (hz[1] - hz[0]));
  const bends = values
    .map((value, k) => Math.abs(Math.log((values[k - lag] * values[k + lag]) / value ** 2)))
    .filter((bend, k) => Number.isFinite(bend) && isFitted(hz[k], settings));
  if (bends.length === 0) return lists;
  const noisePercent = (100 * median(bends)) / (0.6745 * Math.sqrt(6));
  return { ...lists, error: `${Math.hypot(DEFAULT_POWER_ERROR_PERCENT, noisePercent).toFixed(1)}%` };
}

/** One spectrum of a table, as the lists of a config. */
export function spectrumLists(table: DataTable, config: Settings & { column?: string }): Lists {
  table.assumeColumns(['frequency_Hz', 'values']);
  if (config.error_column !== undefined) table.setAside(table.find(config.error_column));
  const column = valueColumn(table, config.column);
  const means = table.isFromSpectra && config.column === undefined ? meanSpectrum(table) : undefined;
  const scale = scaleOf(table, column, config.scale);
  const measured = measuredIn(table, column, scale, config.error, config.error_column);
  const rows = readRows(table, [{ place: table.column('frequency_Hz'), measured: [measured] }], {
    isFitted: (f) => isFitted(f, config),
  });
  return withOwnNoise(table, config, {
    scale,
    frequency_Hz: rows.map(({ place }) => place),
    values: rows.map(({ place, values }) => means?.get(place) ?? values[0]),
    ...(measured.spec !== undefined && { error: measured.spec }),
    ...errorList(rows, 0, errorKeys(config)),
    ...covarianceOfRows(config, table, table.lineNumbers.length, rows),
  });
}

/** Reads a table with a column for each spectrum. One whose name does not give its scale has that of the first. */
export function spectrumReader<Given extends Settings>(
  header: TableHeader,
  settings: Given,
): ColumnReader<Given & Lists> {
  refuseDifference(settings, NO_DIFFERENCE);
  let firstScale: Scale | undefined;
  return {
    place: header.column('frequency_Hz'),
    isFitted: (f) => isFitted(f, settings),
    record(column, errors) {
      firstScale ??= scaleOf(header, column, settings.scale);
      const scale = settings.scale ?? scaleInName(header.columnNames[column]) ?? firstScale;
      const { spec, list, ...measured } = measuredIn(header, column, scale, settings.error, errors);
      return {
        measured,
        target(points) {
          const kept = [...points.keys()].filter((i) => !Number.isNaN(points[i].value));
          const inBand = [...points.keys()].filter((i) => isFitted(points[i].place, settings));
          const owners = [[...points.keys()], inBand].find(({ length }) => length === list?.errors.length);
          if (list && !owners)
            throw new KeyError(
              ['error'],
              `This list has ${list.errors.length} numbers for ${points.length} rows. Give one for each.`,
            );
          const listedErrors = new Map(owners?.map((i, k) => [i, list?.errors[k]]));
          return withOwnNoise(header, settings, {
            ...settings,
            scale,
            frequency_Hz: kept.map((i) => points[i].place),
            values: kept.map((i) => points[i].value),
            error:
              list || measured.error ? kept.map((i) => points[i].error ?? listedErrors.get(i) ?? null) : spec,
            error_column: undefined,
            covariance:
              settings.covariance &&
              followed(
                checkedMatrix(settings, points.length, `a row and a column for each row of ${header.file}`),
                kept.map((i) => placeOf(i, measured.value, points[i].value)),
              ),
          });
        },
      };
    },
  };
}
