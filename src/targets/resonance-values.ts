import { KeyError } from '../common/errors.js';
import { mean } from '../common/numbers.js';
import {
  checkFillValues,
  measurementAt,
  measurementInRecord,
  type Measured,
} from '../model/measurements/cells.js';
import type { DataTable, TableHeader } from '../model/measurements/data-source.js';
import { absoluteErrors, errorScale, perPoint, type OneError } from '../model/measurements/error-spec.js';
import { required } from '../model/fields.js';
import { isCorrelated } from './correlation.js';
import { checkedMatrix, followed, placeOf } from './covariance.js';
import { GIVE_ERROR } from './measurements.js';
import {
  warnOfMissingColumns,
  errorColumns,
  quantityColumns,
  MEASURED,
  modeColumns,
  noModeColumns,
  nameWords,
  type QuantityColumns,
  type ModeColumnKeys,
  type ModeQuantity,
} from './resonance-columns.js';
import type { ResonancesConfig } from './resonance-schema.js';
import type { RowReader } from './target.js';

/** The config's lists, with one entry for each measurement of a mode; null where a quantity was not measured. */
type ModeValues = Pick<ResonancesConfig, 'modes' | ModeQuantity['key' | 'errorKey'] | 'covariance'>;
type Entry = { value: number; error?: OneError | null };
export const EACH_FREQUENCY = 'a row and a column for each frequency, also those that are not known';
const GAP: Entry = { value: NaN };

/** The config's lists, from the entries of each quantity. */
function asLists(all: readonly QuantityColumns[], entriesOf: readonly Entry[][]): ModeValues {
  if (
    all.filter(({ of, columns }) => of.errorKey === 'width_error' && columns.some((one) => one?.error))
      .length > 1
  )
    throw new KeyError(
      ['width_error_column'],
      'One covariance cannot contain the errors of both the full and the half widths. Keep one of the two.',
    );
  const lists = all.flatMap((one, k) => {
    const entries = entriesOf[k];
    const values = entries.map(({ value, error }) =>
      Number.isNaN(value) || Number.isNaN(error) ? null : value,
    );
    const errors = entries.map(({ error }) => error || null);
    return [
      [one.of.key, values],
      ...(entries.some(({ error }) => error !== undefined) ? [[one.of.errorKey, errors]] : []),
    ];
  });
  return Object.fromEntries(lists) as ModeValues;
}

/** The config's covariance of the frequencies, in Hz², for those that are kept, in their new order. */
function covarianceOf(
  config: ModeColumnKeys,
  [{ columns }]: readonly QuantityColumns[],
  frequencies: readonly Entry[],
  order: readonly number[] = [...frequencies.keys()],
): Pick<ModeValues, 'covariance'> {
  if (!isCorrelated(config)) return {};
  const matrix = checkedMatrix(config, frequencies.length, EACH_FREQUENCY);
  const places = order.map((i) => {
    const column = columns[Math.floor((i * columns.length) / frequencies.length)]?.value;
    return column ? placeOf(i, column, frequencies[i].value || 1) : { index: i, slope: 1 };
  });
  return { covariance: followed(matrix, places) };
}

/** Reads the modes of each record of a series. */
export function modeReader(header: TableHeader, config: ModeColumnKeys): RowReader<ModeValues> {
  const { modes, all } = modeColumns(header, config);
  for (const { of } of all)
    if (errorColumns(config, of).length === 0 && !(of === MEASURED[0] && isCorrelated(config)))
      absoluteErrors(
        required(config[of.errorKey], of.errorKey, GIVE_ERROR),
        modes,
        of.errorKey,
        errorScale(of.quantity),
      );
  covarianceOf(
    config,
    all,
    modes.map(() => GAP),
  );
  return (cell) => {
    const entries = all.map(({ columns }) =>
      columns.map((one) => (one ? measurementInRecord(cell, one) : GAP)),
    );
    const lists = asLists(all, entries);
    return all.some(({ of }) => lists[of.key]?.some((value) => value !== null))
      ? { modes, ...lists, ...covarianceOf(config, all, entries[0]) }
      : undefined;
  };
}

/** All rows of a column, with a warning for the gaps that are worth one. */
function entriesIn(table: DataTable, measured: Measured | undefined): Entry[] {
  const rows = [...table.lineNumbers.keys()];
  if (!measured) return rows.map(() => GAP);
  const entries = rows.map((row) => measurementAt(table, row, measured));
  checkFillValues(
    table,
    measured,
    rows.filter((row) => !Number.isNaN(entries[row].value)),
  );
  const bare = entries.findIndex(({ error }) => Number.isNaN(error));
  if (bare >= 0)
    table.warn(
      `${table.file}: left out the values of "${measured.value.name}" that have no error, the first on line ${table.lineNumbers[bare]}.`,
    );
  return entries;
}

/** Entries in an order that does not depend on that of the file's rows. */
function inOrder(
  config: ModeColumnKeys,
  all: readonly QuantityColumns[],
  modes: readonly number[],
  entries: readonly Entry[][],
): ModeValues {
  const texts = modes.map((_, i) => entries.map((list) => `${list[i].value} ${list[i].error}`).join());
  const order = [...modes.keys()].sort(
    (a, b) => modes[a] - modes[b] || (texts[a] < texts[b] ? -1 : Number(texts[a] > texts[b])),
  );
  const known = order.filter((i) => !Number.isNaN(modes[i]));
  const sorted = entries.map((list) => known.map((i) => list[i]));
  return {
    modes: known.map((i) => modes[i]),
    ...asLists(all, sorted),
    ...covarianceOf(config, all, entries[0], known),
  };
}

/** A column for each mode. Rows that have their own errors each count; others are averaged. */
function fromColumns(table: DataTable, config: ModeColumnKeys): ModeValues {
  const { modes, all } = modeColumns(table, config);
  const count = table.lineNumbers.length;
  if (all.some(({ columns }) => columns.some((one) => one?.error))) {
    const entries = all.map(({ of: { errorKey }, columns }) =>
      columns.flatMap((one, i) => {
        const spec = one?.error ? undefined : config[errorKey];
        const listedError = Array.isArray(spec) ? { error: perPoint(spec, errorKey, modes.length)[i] } : {};
        return entriesIn(table, one).map((entry) => ({ ...entry, ...listedError }));
      }),
    );
    return inOrder(
      config,
      all,
      modes.flatMap((mode) => new Array<number>(count).fill(mode)),
      entries,
    );
  }
  if (count > 1 && !table.isFromSpectra)
    table.warn(
      `${table.file} has ${count} rows; took the mean of each column, without its gaps. For one fit to each row, use "kneefit series".`,
    );
  const meanOf = (one: Measured | undefined): Entry => {
    const values = entriesIn(table, one).flatMap(({ value }) => (Number.isNaN(value) ? [] : value));
    return values.length > 0 ? { value: mean(values.sort((a, b) => a - b)) } : GAP;
  };
  const means = all.map(({ columns }) => columns.map(meanOf));
  return { modes, ...asLists(all, means), ...covarianceOf(config, all, means[0]) };
}

/** Without a column of mode numbers, the frequencies are the modes in rising order. Differences keep the order of the rows. */
function assumedModes(
  table: DataTable,
  frequencies: readonly Entry[],
  { modes: given, minus }: ModeColumnKeys,
): number[] {
  const rows = [...frequencies.keys()];
  if (!given)
    table.warn(
      `${table.file} has no column "mode"; its frequencies were taken as modes 1 to ${rows.length}. If that is wrong, set modes.`,
    );
  const modes = perPoint(given ?? rows.map((row) => row + 1), 'modes', rows.length);
  if (minus !== undefined || frequencies.some(({ value }) => Number.isNaN(value))) return modes;
  const rising = modes.toSorted((a, b) => a - b);
  const assumed = [...modes];
  rows
    .sort((a, b) => frequencies[a].value - frequencies[b].value)
    .forEach((row, i) => (assumed[row] = rising[i]));
  return assumed;
}

/** From a table with a row for each measurement of a mode, or with a column for each mode. */
export function modeValues(table: DataTable, config: ModeColumnKeys): ModeValues {
  for (const of of MEASURED) for (const name of errorColumns(config, of)) table.setAside(table.find(name));
  const place = (stem: string): number | undefined => {
    const column = table.columnNames.findIndex((name) => new RegExp(`^(?:${stem})$`).test(nameWords(name)));
    return column < 0 ? undefined : column;
  };
  const modePlace = place('mode|n|mode n|mode no|mode number');
  const named = (of: ModeQuantity): number | undefined =>
    config[of.columnsKey]?.map((name) => table.find(name))[0];
  const hasRowPerMode = config.frequency_columns
    ? config.frequency_columns.length === 1 && modePlace !== undefined && !config.modes
    : place(`(?:${MEASURED[0].stem}) ?[1-9]\\d?`) === undefined;
  if (!hasRowPerMode) return fromColumns(table, config);

  const frequencyPlace =
    named(MEASURED[0]) ??
    (table.has('frequency_Hz') ? table.column('frequency_Hz').index : place('peak|eigenfrequency|crossing'));
  if (frequencyPlace === undefined) throw noModeColumns(table);
  const all = MEASURED.flatMap((of) => {
    if ((config[of.columnsKey]?.length ?? 1) > 1)
      throw new KeyError([of.columnsKey], `${table.file} has a row for each mode, so name one column.`);
    return quantityColumns(table, config, of, [
      of === MEASURED[0] ? frequencyPlace : (named(of) ?? place(of.stem)),
    ]);
  });
  warnOfMissingColumns(table, config, all);
  const entries = all.map(({ of: { errorKey }, columns: [one] }) => {
    const spec = one?.error ? undefined : config[errorKey];
    const list = Array.isArray(spec) ? perPoint(spec, errorKey, table.lineNumbers.length) : undefined;
    return entriesIn(table, one).map((entry, row) => (list ? { ...entry, error: list[row] } : entry));
  });
  if (modePlace === undefined) return inOrder(config, all, assumedModes(table, entries[0], config), entries);

  if (config.modes) table.warn(`modes was not used, as ${table.file} has a column of mode numbers.`);
  const modes = entriesIn(table, { value: table.column('mode', modePlace) }).map(({ value }) => value);
  const unnumbered = modes.findIndex(Number.isNaN);
  if (unnumbered >= 0)
    table.warn(
      `${table.file}: left out the rows without a mode number, the first on line ${table.lineNumbers[unnumbered]}.`,
    );
  return inOrder(config, all, modes, entries);
}
