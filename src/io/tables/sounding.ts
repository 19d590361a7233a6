import { InputError } from '../../common/errors.js';
import { significant } from '../../common/numbers.js';
import { listed } from '../../common/wording.js';
import type { Column, ProfileTableOptions, SoundingColumns } from '../../model/measurements/data-source.js';
import { LIMITS } from '../limits.js';
import { columnsNamed, findColumn, wordsOf } from './column-names.js';
import { countsUp } from './header.js';
import type { TextTable } from './table.js';

/** σ and lg σ columns agree if they are this close in lg σ, which allows for three printed digits. */
const ROUNDING = 0.006;

/** Finds one σ(h) in a table. */
export function soundingColumns(
  table: TextTable,
  options: ProfileTableOptions,
  errorColumn?: string,
): SoundingColumns {
  const { file } = table;
  if (!table.layout.names)
    table.assumeColumns(table.holdsDifferences ? ['h', 'lg_sigma'] : guessedNames(table));
  if (errorColumn !== undefined) table.setAside(table.find(errorColumn));
  const heights = table.columnsOf('height_km');
  if (heights.length === 0) table.column('height_km');
  const { rows, column: wanted } = seriesRows(table, options.column);
  const blocks = columnPairs(table, heights, wanted).map(([height, value]) => ({
    height: table.column('height_km', height),
    value: table.column('lg_sigma', value),
  }));
  if (wanted === undefined) for (const { value } of blocks) compareWithTwin(table, value);
  // The other profiles were named above, or the user has chosen among them.
  for (const column of table.columnsOf('height_km', 'sigma', 'lg_sigma')) table.used.add(column);
  const count = blocks.flatMap(({ value }) =>
    rows.filter((row) => !Number.isNaN(table.cells(value.index)[row])),
  ).length;
  if (count > LIMITS.profileNodes)
    throw new InputError(`${file} has ${count} heights; the limit for a profile is ${LIMITS.profileNodes}.`);
  return { table, blocks, rows };
}

/** Without a header: heights, then σ if the values are small and positive or lg σ if they are negative; perhaps after an index. */
function guessedNames(table: TextTable): string[] {
  const columns = table.layout.numeric.map((numeric, column) =>
    numeric ? table.cells(column).filter((value) => !Number.isNaN(value)) : [],
  );
  const names = columns.map((values): string => {
    if (values.length === 0) return 'unused';
    if (values.some((value) => value < -1)) return 'lg_sigma';
    return values.every((value) => value > 0) && values.some((value) => value < 1e-4) ? 'sigma' : 'h';
  });
  if (names[0] === 'h' && names[1] === 'h' && countsUp(columns[0])) names[0] = 'index';
  return names.includes('h') && names.some((name) => name.endsWith('sigma')) ? names : [];
}

/** A figure's CSV lists its curves one under the other, named in a column "series". */
function seriesRows(
  table: TextTable,
  column: string | undefined,
): { rows: number[]; column: string | undefined } {
  const at = table.columnNames.indexOf('series');
  const all = table.rows.map((_, row) => row);
  if (at < 0) return { rows: all, column };
  const names = [...new Set(table.rows.map(({ cells }) => cells[at]))];
  if (column === undefined && names.length > 1)
    table.warn(
      `${table.file} contains several profiles (${listed(names)}). The first was used. Set column to take another.`,
    );
  const chosen = names[column === undefined ? 0 : findColumn(names, column, table.file)];
  return { rows: all.filter((row) => table.rows[row].cells[at] === chosen), column: undefined };
}

/** The height and value columns of one profile: one pair, or one for each block of a table like the paper's. */
function columnPairs(table: TextTable, heights: number[], wanted: string | undefined): [number, number][] {
  const { columnNames: names, file, warn } = table;
  const logarithms = table.columnsOf('lg_sigma');
  const candidates = logarithms.length > 0 ? logarithms : table.columnsOf('sigma');
  const heightsLead = heights[0] < (table.columnsOf('sigma', 'lg_sigma').at(0) ?? Infinity);
  const heightFor = (column: number): number =>
    (heightsLead
      ? heights.findLast((height) => height < column)
      : heights.find((height) => height > column)) ?? heights[0];
  const named = wanted === undefined ? [] : columnsNamed(names, wanted);
  const isBlocks = (columns: number[]): boolean =>
    new Set(columns.map(heightFor)).size === columns.length &&
    new Set(columns.map((column) => wordsOf(names[column]))).size === 1;
  const first =
    wanted === undefined ? candidates.at(0) : isBlocks(named) ? named[0] : findColumn(names, wanted, file);
  if (first === undefined) {
    const others = names.filter((name, column) => name && !heights.includes(column));
    throw new InputError(
      `${file}: no column is recognisable as σ or lg σ (it has ${listed(others)}). Set column to the one that is, or name them with columns.`,
    );
  }
  const same = names.flatMap((name, column) => (wordsOf(name) === wordsOf(names[first]) ? [column] : []));
  const taken = isBlocks(same) ? same : [first];
  const rest = wanted === undefined ? candidates.filter((column) => !taken.includes(column)) : [];
  if (rest.length > 0) {
    warn(
      `${file} contains several profiles. kneefit used "${names[first]}", and not ${listed(rest.map((column) => `"${names[column]}"`))}. Set column to choose.`,
    );
  }
  const unused = heights.find((height) => taken.every((column) => heightFor(column) !== height));
  if (unused !== undefined && wanted === undefined && rest.length === 0)
    warn(
      `${file}: left out the heights in column ${unused + 1}, which have no "${names[first]}" beside them. Set column to take another.`,
    );
  return taken.map((column) => [heightFor(column), column]);
}

/** A table like the paper's prints σ beside lg σ. */
function compareWithTwin(table: TextTable, lg: Column): void {
  const { file, columnNames: names, lineNumbers } = table;
  const twin = table.columnsOf('sigma').find((other) => Math.abs(other - lg.index) === 1);
  if (!lg.logBase || lg.isDifference || twin === undefined) return;
  const { convert } = table.column('lg_sigma', twin);
  const gaps = table
    .cells(twin)
    .map((cell, row) => Math.abs(convert(cell) - lg.convert(table.cells(lg.index)[row])) || 0);
  const worst = gaps.reduce((a, b) => Math.max(a, b));
  if (worst > ROUNDING)
    table.warn(
      `${file}: σ and lg σ disagree, by up to ${significant(worst, 2)} in lg σ on line ${lineNumbers[gaps.indexOf(worst)]}. lg σ was used. Set column to "${names[twin]}" to take σ.`,
    );
}
