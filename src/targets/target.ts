import type * as z from 'zod';
import { sum, toDigits } from '../common/numbers.js';
import type { Cavity, LinearCavity } from '../model/cavity.js';
import type { ParameterSpec } from '../model/parameters.js';
import type { CellReader, Measured } from '../model/measurements/cells.js';
import type { Column, DataSource, TableHeader } from '../model/measurements/data-source.js';
import type { Difference } from './differences.js';
import type { Whitening } from './whitening.js';

export type Axis = { key: 'frequency_Hz' | 'height_km'; values: number[] };
/** The values of a target's own parameters. */
export type OwnValues = Readonly<Record<string, number>>;
export type Details = Record<string, number | number[] | string>;

/** Observations, and how a cavity predicts them. */
export interface Target {
  /** Its name, unless the config gives one. */
  label: string;
  /** What is observed, with its unit, as an axis title. */
  quantity: string;
  /** Where a curve's points lie. A single number has neither this nor `pointNames`. */
  axis?: Axis;
  pointNames?: string[];
  /** The values are complex: re and im alternate. */
  complex?: boolean;
  observed: number[];
  /** One standard deviation of each value. */
  error: number[];
  /** How many independent points each value counts as. */
  weight: number[];
  /** If the errors are correlated. Every weight is then 1. */
  whiten?: Whitening;
  /** Where `predict` needs ν. All targets share one solve. */
  frequenciesHz: number[];
  /** `predict` needs a solve besides that one. */
  solvesAlone?: boolean;
  /** Where `predict` reads σ at a point, so that it has a corner where a knee crosses. */
  pointHeightsKm?: readonly number[];
  /** Parameters of its own, such as an instrument's offset. The config gives them under the target's key `parameters`. */
  parameters?: Record<string, ParameterSpec>;
  predict(cavity: Cavity, own: OwnValues): number[];
  /** Adds the derivatives of `predict` through the cavity to rows of zeros, one for each value. Without it, differences are taken. */
  derivative?(cavity: LinearCavity, rows: Float64Array[], own: OwnValues): void;
  /** It sees only ν, and fits unknowns of its own on the way. So `derivative` gives the gradient of χ², but rows that are approximate and can jump. */
  rough?: boolean;
  /** Replaces (predicted − observed)/error, for a robust loss. Gives the residual and its derivative by the prediction. */
  residual?(i: number, predicted: number): [residual: number, slope: number];
  /** What was solved for along the way, for the result. */
  details?(cavity: Cavity, own: OwnValues): Details;
}

/** How many independent points these targets count as, free of rounding dust. */
export function independentPointsOf(targets: readonly Target[]): number {
  return toDigits(sum(targets.map(({ weight }) => sum(weight))), 12);
}

/** A record's target from its row; undefined if the row has none of its values. Throws an InputError for a bad one. */
export type RowReader<Config> = (cell: CellReader) => Config | undefined;

/** Reads a file that has a column of places, and a column for each record. */
export interface ColumnReader<Config> {
  place: Column;
  isFitted: (place: number) => boolean;
  /** A point that is not fitted has NaN as its value. */
  record(
    column: number,
    errors?: number,
  ): { measured: Measured; target: (points: { place: number; value: number; error?: number }[]) => Config };
}

/** How `series` reads a kind from its file: from each row, or from each column. */
export interface RecordForm<Settings extends z.ZodObject, Config> {
  /** The kind's keys without its numbers. */
  schema: Settings;
  fromRow?: (settings: z.output<Settings> & Difference, header: TableHeader) => RowReader<Config>;
  fromColumns?: (settings: z.output<Settings> & Difference, header: TableHeader) => ColumnReader<Config>;
}

/** A kind of target: one file, and one line in kinds.ts. */
export interface TargetKind<Schema extends z.ZodObject, Settings extends z.ZodObject = never> {
  /** It can be measured along one path, and so may give that path's geomagnetic field. */
  onePath?: boolean;
  schema: Schema;
  /** Replaces the files that a config names by their numbers, so that it stands alone. */
  load?(config: z.output<Schema> & Difference, source: DataSource): z.output<Schema>;
  /** Throws a KeyError for keys that do not fit together. */
  build(config: z.output<Schema> & Difference, radiusKm: number): Target;
  record?: RecordForm<Settings, z.output<Schema>>;
}

export function targetKind<Schema extends z.ZodObject, Settings extends z.ZodObject = never>(
  kind: TargetKind<Schema, Settings>,
): TargetKind<Schema, Settings> {
  return kind;
}
