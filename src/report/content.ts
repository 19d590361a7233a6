import { extent } from '../common/numbers.js';
import type { LgSigmaBand, StoredProfile } from '../profile/nodes.js';

/** What a report says and plots, as plain data. Every string in it is text, never markup. */

export interface Table {
  columns: string[];
  rows: string[][];
  /** Which columns hold words; they are set flush left, and the others flush right. */
  textColumns?: number[];
  /** How many columns, from the left, say what a row is. By default one. */
  keyColumns?: number;
}

export interface Axis {
  title: string;
  /** Its column in the figure's CSV. */
  key: string;
  /** With `exponent` the values are logarithms, and the ticks read as powers of ten. `time` takes milliseconds, UTC. */
  scale?: 'log' | 'exponent' | 'time';
  domain?: [number, number];
  /** The user's own ends, which are neither rounded nor widened. */
  range?: [number, number];
  /** Ticks only at whole numbers. */
  whole?: boolean;
  /** Where a plain axis has its ticks. */
  ticks?: number[];
  /** Makes it an axis of names; values are indices into them. */
  categories?: string[];
}

type Values = readonly (number | null)[];

export interface Series {
  name: string;
  /** What it shows, if not what its name says. Series of one item have one colour. */
  item?: string;
  /** A `guide` is a thin grey line that the legend leaves out. */
  mark: 'line' | 'points' | 'band' | 'bars' | 'guide';
  x: Values;
  y: Values;
  /** The ends of a band or of error bars, along the axis `spread`. */
  low?: Values;
  high?: Values;
  spread?: 'x' | 'y';
  /** Its place in the palette. */
  colour: number;
  /** A fine solid line, for a noisy record. */
  thin?: boolean;
  /** A band's opacity. */
  opacity?: number;
}

/** A map of values on a grid, a row for each y. */
export interface Cells {
  x: readonly number[];
  /** Where each column begins and ends, if there may be gaps between them. */
  xRanges?: readonly (readonly [number, number])[];
  y: readonly number[];
  values: readonly Values[];
  legend: Axis;
  palette: 'signed' | 'ordered' | 'pale' | 'density';
}

export interface Panel {
  x: Axis;
  y: Axis;
  series: Series[];
  cells?: Cells;
  heightPx?: number;
}

export interface Figure {
  /** The name of its files. */
  id: string;
  caption: string;
  /** One under the other, sharing the x axis. */
  panels: Panel[];
  /** Sets the panels in a lower triangle instead: one in the first row, two in the second, and so on. */
  corner?: boolean;
  /** For a figure that takes the whole width of the page. */
  widthPx?: number;
}

export interface Section {
  heading: string;
  paragraphs?: string[];
  list?: string[];
  figures?: Figure[];
  tables?: Table[];
  command?: string;
}

export interface Report {
  title: string;
  subtitle?: string;
  tone: 'good' | 'caution' | 'bad';
  verdict: string[];
  sections: Section[];
}

export const HEIGHT_AXIS: Axis = { title: 'Height (km)', key: 'height_km' };
export const FREQUENCY_AXIS: Axis = { title: 'Frequency (Hz)', key: 'frequency_Hz' };
export const SIGMA_AXIS: Axis = { title: 'Conductivity σ (S/m)', key: 'lg_sigma', scale: 'exponent' };
export const RE_NU_AXIS: Axis = { title: 'Re ν', key: 'nu_re' };
export const MINUS_IM_NU_AXIS: Axis = { title: '−Im ν', key: 'minus_nu_im' };

/** Places in the palette that mean the same in every figure. */
export const COLOUR = { fit: 0, hybrid: 1, observed: -1, others: 2, assumed: 6 } as const;

/** The colour of the k-th of several profiles. */
export function profileColour(k: number): number {
  return k === 0 ? COLOUR.fit : COLOUR.others + k - 1;
}

export function line(name: string, x: Values, y: Values, colour: number): Series {
  return { name, mark: 'line', x, y, colour };
}

export function profileLine(name: string, { lg_sigma, height_km }: StoredProfile, colour: number): Series {
  return line(name, lg_sigma, height_km, colour);
}

/** A band of lg σ about this curve of it. */
export function bandAbout(curve: Series, low: number[], high: number[], opacity = 0.14): Series {
  return { ...curve, mark: 'band', spread: 'x', low, high, opacity };
}

/** The 95% band of a profile. */
export function lgSigmaBand(name: string, { height_km, low, high }: LgSigmaBand, colour: number): Series {
  const middle = low.map((end, i) => (end + high[i]) / 2);
  return bandAbout(line(`${name}, 95% band`, middle, height_km, colour), low, high);
}

/** A level line across the given x values. */
export function level(x: readonly number[], y: number): Series {
  return { name: 'guide', mark: 'guide', x: extent(x), y: [y, y], colour: COLOUR.observed };
}

/** An upright line across the given y values. */
export function upright(x: number, y: readonly number[]): Series {
  return { ...level(y, x), x: [x, x], y: extent(y) };
}

/** A tall panel of profiles. */
export function profilePanel(series: Series[], x = SIGMA_AXIS): Panel {
  return { x, y: HEIGHT_AXIS, heightPx: 340, series };
}

/** A panel of horizontal bars, one for each name. */
export function barPanel(names: readonly string[], x: Axis, series: Omit<Series, 'mark' | 'y'>[]): Panel {
  const offset = (k: number): number => 0.32 * (k - (series.length - 1) / 2);
  return {
    x,
    y: { title: '', key: 'name', categories: [...names] },
    series: series.map((one, k) => ({
      ...one,
      mark: 'bars',
      spread: 'x',
      y: names.map((_, i) => i + offset(k)),
    })),
  };
}

/** Values with bars of one standard deviation. */
export function withErrors(
  name: string,
  at: Values,
  values: Values,
  errors: Values,
  colour: number,
  spread: 'x' | 'y' = 'y',
): Series {
  const end = (sign: number): Values =>
    values.map((value, i) => (value === null || errors[i] === null ? null : value + sign * errors[i]));
  return {
    name,
    mark: 'points',
    x: spread === 'y' ? at : values,
    y: spread === 'y' ? values : at,
    low: end(-1),
    high: end(1),
    spread,
    colour,
  };
}

export function warningsSection(warnings: readonly string[]): Section {
  return warnings.length > 0
    ? { heading: 'Warnings', list: [...warnings] }
    : { heading: 'Warnings', paragraphs: ['None.'] };
}

/** The report of a config's run. It ends with the warnings, and with how to rerun it. */
export function runReport(
  run: { command: string; name: string; description?: string; warnings: string[] },
  { isFlawed, verdict, sections }: { isFlawed: boolean; verdict: string[]; sections: Section[] },
): Report {
  const rerun: Section = {
    heading: 'How to rerun it',
    paragraphs: ['The folder of this report contains all the input. Run these commands in that folder:'],
    command: `kneefit ${run.command} config.yaml\nkneefit report . --png --pdf   # redraw from result.json, with PNG and PDF figures`,
  };
  return {
    title: run.name,
    subtitle: run.description,
    tone: isFlawed ? 'bad' : run.warnings.length > 0 ? 'caution' : 'good',
    verdict,
    sections: [...sections, warningsSection(run.warnings), rerun],
  };
}
