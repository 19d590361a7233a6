import { InputError } from '../../common/errors.js';
import { isErrorName } from '../../model/measurements/column-units.js';
import type { DataTable, TableOptions } from '../../model/measurements/data-source.js';
import { LIMITS } from '../limits.js';
import { isIndexName, meaningOf } from './column-names.js';
import { Columns } from './columns.js';
import type { Warn } from './encoding.js';
import type { Layout } from './layout.js';
import { isMissing, parseNumber } from './number.js';
import { faultyRow, tableOpener } from './open-table.js';
import type { Row } from './rows.js';

/** What a table is read for. A profile has a far lower limit on its rows. */
type TableUse = 'profile' | 'any';

/** A table with all its rows. One that is past a limit is refused before they fill the memory. */
export function readTable(
  bytes: Uint8Array,
  options: TableOptions,
  file: string,
  warn: Warn,
  use: TableUse = 'any',
): TextTable {
  const { layout, rows } = tableOpener(bytes, options, file, warn, true)();
  const isNode = use === 'profile' ? nodeTest(layout) : undefined;
  const all: Row[] = [];
  let nodes = 0;
  for (const row of rows) {
    if (row.fault) throw faultyRow(row, file);
    if (isNode?.(row) && ++nodes > LIMITS.profileNodes)
      throw new InputError(
        `${file} has more heights than the limit for a profile, which is ${LIMITS.profileNodes}.`,
      );
    all.push(row);
  }
  return new TextTable(layout, all, options, file, warn);
}

/** Whether a row is a node, whichever of the table's profiles is taken. A figure's CSV has several, one under the other. */
function nodeTest({ names, numeric }: Layout): ((row: Row) => boolean) | undefined {
  if (names?.includes('series')) return undefined;
  const needed = [...numeric.keys()].filter((column) => (names ? meaningOf(names[column]) : numeric[column]));
  return ({ cells }) => !needed.some((column) => isMissing(cells[column]));
}

/** NaN for a missing value. */
export function cellNumber(cell: string, { style }: Layout, where: () => string): number {
  const value = parseNumber(cell, style);
  if (value === undefined && !isMissing(cell))
    throw new InputError(
      `${where()}: "${cell.slice(0, 40)}" is not a number. Correct it, or write nan for a missing value.`,
    );
  return value ?? NaN;
}

export class TextTable extends Columns implements DataTable {
  readonly lineNumbers: readonly number[];
  private readonly numbers = new Map<number, number[]>();

  constructor(
    readonly layout: Layout,
    readonly rows: readonly Row[],
    options: TableOptions,
    file: string,
    warn: Warn,
  ) {
    super(layout.names ?? layout.numeric.map(() => ''), options, file, warn);
    this.isFromSpectra = layout.isFromSpectra;
    this.lineNumbers = rows.map(({ line }) => line);
  }

  cells(column: number): readonly number[] {
    let cells = this.numbers.get(column);
    if (!cells) {
      const name = this.columnNames[column] || column + 1;
      cells = this.rows
        .map((row) =>
          cellNumber(row.cells[column], this.layout, () => `${this.file}:${row.line}: column ${name}`),
        )
        .map((cell) => (this.isGap(cell) ? NaN : cell));
      this.numbers.set(column, cells);
    }
    return cells;
  }

  markGaps(column: number, isGap: (cell: number) => boolean): void {
    this.numbers.set(
      column,
      this.cells(column).map((cell) => (isGap(cell) ? NaN : cell)),
    );
  }

  numericColumns(): number[] {
    return [...this.columnNames.keys()].filter(
      (column) =>
        this.layout.numeric[column] ||
        this.rows.every(({ cells }) => isMissing(cells[column]) && cells[column] !== ''),
    );
  }

  /** The named columns of numbers, but for an index. */
  dataColumns(): number[] {
    return [...this.columnNames.keys()].filter(
      (column) => this.layout.numeric[column] && !isIndexName(this.columnNames[column]),
    );
  }

  unrecognisedColumns(): number[] {
    return this.dataColumns().filter((column) => {
      const name = this.columnNames[column];
      return !this.used.has(column) && !meaningOf(name) && !isErrorName(name);
    });
  }

  assumeColumns(names: readonly string[]): void {
    if (this.layout.names || this.columnNames.some(Boolean) || names.length !== this.layout.width) return;
    this.columnNames = names;
    this.warn(
      `${this.file} has no header; its columns were taken as ${names.join(', ')}. If that is wrong, set columns.`,
    );
  }
}
