import { InputError, KeyError } from '../common/errors.js';
import { listed } from '../common/wording.js';
import type { Measured } from '../model/measurements/cells.js';
import { withoutUnit } from '../model/measurements/column-units.js';
import type { TableHeader } from '../model/measurements/data-source.js';
import type { Difference } from './differences.js';
import { withErrors } from './measurements.js';
import type { ResonancesConfig } from './resonance-schema.js';

/** What can be measured of a mode: its config keys, its quantity, and the usual names of its columns. */
export const MEASURED = [
  {
    key: 'frequency_Hz',
    columnsKey: 'frequency_columns',
    errorKey: 'error',
    quantity: 'mode_frequency_Hz',
    stem: 'f|freq|frequency|peak|sr|mode|частота',
  },
  {
    key: 'q',
    columnsKey: 'q_columns',
    errorKey: 'q_error',
    quantity: 'q',
    stem: 'q|q ?factor|quality(?: factor)?',
  },
  {
    key: 'width_Hz',
    columnsKey: 'width_columns',
    errorKey: 'width_error',
    quantity: 'width_Hz',
    stem: 'w|fwhm|(?:full )?width',
  },
  {
    key: 'half_width_Hz',
    columnsKey: 'half_width_columns',
    errorKey: 'width_error',
    quantity: 'width_Hz',
    stem: 'hwhm|half ?width',
  },
] as const;

export type ModeQuantity = (typeof MEASURED)[number];
export type ModeColumnKeys = ResonancesConfig & Difference;
/** The columns of one quantity: one for each mode, or a single one where each mode has a row. */
export type QuantityColumns = { of: ModeQuantity; columns: (Measured | undefined)[] };

export function nameWords(name: string): string {
  return withoutUnit(name)
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim();
}

export function errorColumns(config: ModeColumnKeys, { errorKey }: ModeQuantity): string[] {
  return [config[`${errorKey}_column`] ?? []].flat();
}

/** The quantity's columns with their errors. Q and widths are used only if the config gives their error. */
export function quantityColumns(
  header: TableHeader,
  config: ModeColumnKeys,
  of: ModeQuantity,
  places: (number | undefined)[],
): QuantityColumns[] {
  const { key, errorKey } = of;
  const names = errorColumns(config, of);
  if (places.every((place) => place === undefined)) return [];
  if (
    key !== 'frequency_Hz' &&
    !config[of.columnsKey] &&
    config[errorKey] === undefined &&
    names.length === 0
  ) {
    if (!header.isFromSpectra)
      header.warn(
        `${header.file}: its ${key} was not used. To fit it, give ${errorKey} or ${errorKey}_column.`,
      );
    places.forEach((place) => place === undefined || header.setAside(place));
    return [];
  }
  if (names.length > 1 && names.length !== places.length)
    throw new KeyError(
      [`${errorKey}_column`],
      `This key names ${names.length} columns for ${places.length} columns of ${key}. Give one for each, or one for all.`,
    );
  const columns = places.map((place, i) =>
    place === undefined
      ? undefined
      : withErrors(header, header.column(of.quantity, place), {
          key: errorKey,
          spec: config[errorKey],
          column: names.at(i) ?? names.at(0),
        }),
  );
  return [{ of, columns }];
}

/** Names each error key that has nothing to belong to. */
export function warnOfIdleErrors(
  config: ModeColumnKeys,
  present: readonly ModeQuantity[],
  remedy: string,
  warn: (message: string) => void,
): void {
  for (const [errorKey, what] of [
    ['q_error', 'Q'],
    ['width_error', 'width'],
  ] as const)
    for (const key of [errorKey, `${errorKey}_column`] as const)
      if (config[key] !== undefined && !present.some((of) => of.errorKey === errorKey))
        warn(`${key} was not used, as no ${what} was found. ${remedy}`);
}

export function warnOfMissingColumns(
  header: TableHeader,
  config: ModeColumnKeys,
  all: QuantityColumns[],
): void {
  const taken = all.flatMap(({ columns }) => columns.flatMap((one) => [one?.value.index, one?.error?.index]));
  const others = header.columnNames.filter(
    (name, column) => name && !taken.includes(column) && nameWords(name) !== 'mode',
  );
  const remedy = `${header.file} also has ${listed(others.map((name) => `"${name}"`)) || 'no other column'}. Name the column in q_columns, width_columns or half_width_columns.`;
  warnOfIdleErrors(
    config,
    all.map(({ of }) => of),
    remedy,
    header.warn,
  );
}

/** In a table with a row for each time: the columns of each mode, as the config names them or else as f1, q1, … */
export function modeColumns(
  header: TableHeader,
  config: ModeColumnKeys,
): { modes: number[]; all: QuantityColumns[] } {
  const names = header.columnNames.map(nameWords);
  const numbered = (stem: string): Map<number, number> => {
    const pattern = new RegExp(`^(?:${stem}) ?(\\d\\d?)$`);
    const pairs = names.map((name, column): [number, number] => [Number(pattern.exec(name)?.[1]), column]);
    return new Map(pairs.filter(([mode]) => mode > 0).toReversed());
  };
  const modes =
    config.modes ??
    config.frequency_columns?.map((_, i) => i + 1) ??
    [...numbered(MEASURED[0].stem).keys()].sort((a, b) => a - b);
  const all = MEASURED.flatMap((of) => {
    const named = config[of.columnsKey];
    if (named && named.length !== modes.length)
      throw new InputError(
        `${of.columnsKey} names ${named.length} columns for ${modes.length} modes. Give one for each.`,
      );
    const places =
      named?.map((name) => header.find(name)) ?? modes.map((mode) => numbered(of.stem).get(mode));
    const absent = modes.filter((_, i) => places[i] === undefined);
    if (of === MEASURED[0] && absent.length > 0 && absent.length < modes.length)
      header.warn(`${header.file} has no column for mode ${listed(absent.map(String))}.`);
    return quantityColumns(header, config, of, places);
  });
  if (all[0]?.of !== MEASURED[0]) throw noModeColumns(header);
  warnOfMissingColumns(header, config, all);
  return { modes, all };
}

export function noModeColumns({ file, columnNames }: TableHeader): InputError {
  return new InputError(
    `${file}: no columns are recognisable as mode frequencies, such as f1, f2 and f3 (it has ${listed(columnNames.filter(Boolean), 12) || 'no header'}). Set frequency_columns, or columns.`,
  );
}
