import type * as z from 'zod';
import type { Profile } from '../../profile/nodes.js';
import type { arrayAxis, profileTableOptions, tableOptions } from '../fields.js';
import type { ErrorScale } from './error-spec.js';
import type { Quantity } from './quantities.js';

/** Evenly spaced numbers by `step`, or times by `step_s`. */
export type ArrayAxis = z.output<typeof arrayAxis>;

/** How to read a table whose own text leaves something open. These are config keys. */
export interface TableOptions extends z.output<z.ZodObject<typeof tableOptions>> {
  /** If a target has it, the values are differences between two profiles. */
  minus?: string;
}

/** The same, with the keys that choose one of several profiles, and continue it to the ground. */
export type ProfileTableOptions = TableOptions & z.output<z.ZodObject<typeof profileTableOptions>>;

/** A column whose unit has been understood. */
export interface Column {
  index: number;
  name: string;
  quantity: Quantity;
  /** The size of the column's unit in that of the quantity. */
  unitSize: number;
  /** The base of the logarithm that its cells hold, if they do. */
  logBase?: number;
  /** Its values are differences, which may be zero or negative. */
  isDifference?: boolean;
  /** A cell in the unit of the quantity. */
  convert(cell: number): number;
}

/** A column of errors of another. */
export interface ErrorColumn {
  index: number;
  name: string;
  /** A cell as one standard deviation of the converted value. */
  convert(cell: number, value: number): number;
}

/** The columns of a user's table, whether it is read whole or record by record. Every fault is an InputError. */
export interface TableHeader {
  readonly file: string;
  readonly columnNames: readonly string[];
  readonly warn: (message: string) => void;
  /** Whether `kneefit spectra` wrote it. Then its spectra are powers, and it holds more than any one target needs. */
  readonly isFromSpectra?: boolean;
  /** The one column that a user means by this name. */
  find(name: string): number;
  has(quantity: Quantity): boolean;
  /** The columns that hold a quantity, to judge by their names. */
  columnsOf(quantity: Quantity): number[];
  /** The column of this name or place, or else the one that holds the quantity under any usual spelling. */
  column(quantity: Quantity, which?: string | number): Column;
  errorColumn(which: string | number, of: Column, scale?: ErrorScale): ErrorColumn;
  /** How the errors of a column are converted. Only a spectrum needs to know the column for that. */
  errorScale(of: Column, decibelsPerDecade?: number): ErrorScale;
  /** Keeps a column from being taken for a quantity, and from being reported as unused. */
  setAside(column: number): void;
}

/** A table that is read whole. */
export interface DataTable extends TableHeader {
  /** The line of the file that each row came from. */
  readonly lineNumbers: readonly number[];
  /** Gives a table that has no header, and just so many columns, these names, with a warning. */
  assumeColumns(names: readonly string[]): void;
  /** A column's numbers as they are written. A missing one is NaN. */
  cells(column: number): readonly number[];
  numericColumns(): number[];
  /** From now on, these cells of a column count as missing. */
  markGaps(column: number, isGap: (cell: number) => boolean): void;
  /** The named columns of numbers that are neither an index, an error nor a known quantity. */
  unrecognisedColumns(): number[];
}

/** Where a table holds one σ(h): in these rows of one pair of columns, or of several pairs side by side. */
export interface SoundingColumns {
  table: DataTable;
  blocks: { height: Column; value: Column }[];
  rows: number[];
}

/** How the layers without a file system reach the files that a config names. */
export interface DataSource {
  table(file: string, options?: TableOptions): DataTable;
  /** Any PROFILE: `hybrid`, a table, a YAML file or a run folder. */
  profile(source: string, options?: ProfileTableOptions): Profile;
  /** Whether a PROFILE is a table of σ or lg σ. */
  isSounding(source: string, options?: ProfileTableOptions): boolean;
  /** @param errorColumn is not to be taken for σ */
  sounding(file: string, options?: ProfileTableOptions, errorColumn?: string): SoundingColumns;
  warn: (message: string) => void;
}
