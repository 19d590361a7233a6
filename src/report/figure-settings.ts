import { extent } from '../common/numbers.js';
import { InputError } from '../common/errors.js';
import { closest } from '../common/suggest.js';
import type { FigureConfig, FiguresConfig } from '../io/config/figures.js';
import {
  lgSigmaBand,
  SIGMA_AXIS,
  type Axis,
  type Figure,
  type Panel,
  type Report,
  type Series,
} from './content.js';
import { BY_NAME, coloursByName } from './palette.js';

/** Stands for every figure of a report. */
const ALL = 'all';
const FONT_SIZE_PT = 8;
const COLUMN_WIDTHS_MM = { 'one-column': 84, 'two-column': 174 };

/** How a figure stands on the page. Without a width it has the size that suits the report. */
export interface Page {
  widthMm?: number;
  heightMm?: number;
  fontSizePt: number;
  legend: boolean;
}

/** A config's `figures` block, and its part for the command at hand. */
export type FigureSettings = Pick<FiguresConfig, 'width_mm' | 'font_size_pt' | 'font' | 'overlay'> & {
  each?: Record<string, FigureConfig>;
};

export const figuresOf = ({ sections }: Report): Figure[] => sections.flatMap(({ figures = [] }) => figures);

function unknown(what: string, name: string, known: readonly string[]): InputError {
  const likely = closest(name, known);
  return new InputError(
    `${what} "${name}".${likely ? ` Did you mean "${likely}"?` : ''} It has: ${known.map((one) => `"${one}"`).join(', ') || 'none'}.`,
  );
}

/** A name stands for its own curve, and for those that add to it, as "day, 95% band" does to "day". */
function isNamed({ name, mark }: Series, wanted: string): boolean {
  const isStart = name.slice(0, wanted.length).toLowerCase() === wanted.toLowerCase();
  return mark !== 'guide' && isStart && /^(, | \(|$)/.test(name.slice(wanted.length));
}

function checkCurves(where: string, figures: readonly Figure[], config: FigureConfig): void {
  const series = figures.flatMap(({ panels }) => panels.flatMap((panel) => panel.series));
  const names = [...new Set(series.flatMap(({ name, mark }) => (mark === 'guide' ? [] : name)))];
  for (const name of [config.curves ?? [], config.hide ?? [], Object.keys(config.labels ?? {})].flat())
    if (!series.some((one) => isNamed(one, name))) throw unknown(`${where} has no curve`, name, names);
}

function overlaySeries(overlay: FiguresConfig['overlay'] = [], taken: readonly string[]): Series[] {
  return overlay.flatMap((one): Series[] => {
    // A loaded config has nodes in place of each file.
    if (typeof one === 'string') return [];
    const { label = '', height_km = [], lg_sigma = [], band } = one;
    const name = taken.includes(label) ? `${label} (overlay)` : label;
    const curve = { name, item: `overlay ${name}`, x: lg_sigma, y: height_km, colour: BY_NAME };
    return [
      { ...curve, mark: height_km.length > 1 ? 'line' : 'points' },
      ...(band ? [{ ...lgSigmaBand(name, band, BY_NAME), item: curve.item }] : []),
    ];
  });
}

/** The ends of an axis, in the numbers that are drawn along it. */
function rangeOf(axis: Axis, given: readonly (number | string)[], key: string): [number, number] {
  const refuse = (cause: string): never => {
    throw new InputError(`${key} is [${given.join(', ')}], but ${cause}.`);
  };
  if (axis.categories) refuse('that axis shows names, so it has no range');
  const ends = given.map((end) => {
    if (axis.scale !== 'time') return typeof end === 'number' ? end : refuse('that axis needs two numbers');
    const [, date, time = '00:00'] =
      /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d)?)Z?)?$/.exec(String(end)) ?? [];
    const ms = Date.parse(`${date}T${time}Z`);
    return Number.isNaN(ms) ? refuse('that axis needs two times in UTC, such as 2015-03-01T06:00') : ms;
  });
  if (!(ends[0] < ends[1])) refuse('the lower end must come first');
  if (axis.scale === 'log' && ends[0] <= 0) refuse('that axis is logarithmic, so both ends must be positive');
  if (axis.scale !== 'exponent') return [ends[0], ends[1]];
  if (ends[0] === 0)
    refuse('that axis is logarithmic. Give σ in S/m, such as [1e-14, 1e-4], or lg σ, such as [-14, -4]');
  return ends[0] > 0 ? [Math.log10(ends[0]), Math.log10(ends[1])] : [ends[0], ends[1]];
}

function withAxes(figure: Figure, config: FigureConfig): Panel[] {
  const { x_range, y_range, x_label, y_label } = config;
  if (figure.corner && (x_range ?? y_range ?? x_label ?? y_label ?? config.height_mm) !== undefined)
    throw new InputError(
      `The figure ${figure.id} has many axes, so it takes no range, axis label or height.`,
    );
  const changed = (axis: Axis, name: string, title = axis.title, range?: (number | string)[]): Axis => ({
    ...axis,
    title,
    ...(range && { range: rangeOf(axis, range, `${name}_range of the figure ${figure.id}`) }),
  });
  return figure.panels.map((panel, i) => ({
    ...panel,
    x: changed(panel.x, 'x', x_label, x_range),
    y: i === 0 ? changed(panel.y, 'y', y_label, y_range) : panel.y,
  }));
}

function chosenSeries(series: readonly Series[], { curves, hide = [], labels = {} }: FigureConfig): Series[] {
  const isAmong = (one: Series, names: readonly string[]): boolean =>
    names.some((name) => isNamed(one, name));
  const longestFirst = Object.keys(labels).sort((a, b) => b.length - a.length);
  return series
    .filter((one) => one.mark === 'guide' || ((!curves || isAmong(one, curves)) && !isAmong(one, hide)))
    .map((one) => {
      const old = longestFirst.find((name) => isNamed(one, name));
      return old === undefined ? one : { ...one, name: labels[old] + one.name.slice(old.length) };
    });
}

function configOf({ each = {} }: FigureSettings, id: string): FigureConfig {
  const [all, own] = [ALL, id].map((key) => (Object.hasOwn(each, key) ? each[key] : {}));
  return {
    ...all,
    ...own,
    hide: [...(all.hide ?? []), ...(own.hide ?? [])],
    labels: { ...all.labels, ...own.labels },
  };
}

export function pageOf(figure: Figure, settings: FigureSettings): Page {
  const {
    width_mm,
    height_mm,
    font_size_pt,
    legend = true,
  } = { ...settings, ...configOf(settings, figure.id) };
  // A height or a font size means something only beside a width.
  const usual = figure.corner || figure.widthPx ? 'two-column' : 'one-column';
  const width = width_mm ?? ((height_mm ?? font_size_pt) === undefined ? undefined : usual);
  return {
    widthMm: typeof width === 'string' ? COLUMN_WIDTHS_MM[width] : width,
    heightMm: height_mm,
    fontSizePt: font_size_pt ?? FONT_SIZE_PT,
    legend,
  };
}

function withPanels(report: Report, panelsOf: (figure: Figure) => Panel[]): Report {
  const changed = (figure: Figure): Figure => ({ ...figure, panels: panelsOf(figure) });
  return {
    ...report,
    sections: report.sections.map((section) => ({ ...section, figures: section.figures?.map(changed) })),
  };
}

const showsSigma = ({ x, y }: Panel): boolean => x.key === SIGMA_AXIS.key && y.key === 'height_km';

function withOverlays(panel: Panel, overlays: readonly Series[]): Panel {
  const lg = overlays.flatMap(({ x }) => x.filter((value) => value !== null));
  const domain = panel.x.domain && extent([...panel.x.domain, ...lg]);
  return { ...panel, x: { ...panel.x, domain }, series: [...panel.series, ...overlays] };
}

/** The report with the overlays, curves, labels and ranges that the settings ask for. */
export function withSettings(
  plain: Report,
  settings: FigureSettings,
  warn: (message: string) => void,
): Report {
  const profilePanels = figuresOf(plain).flatMap(({ panels }) => panels.filter(showsSigma));
  const overlays = overlaySeries(
    settings.overlay,
    profilePanels.flatMap(({ series }) => series.map(({ name }) => name)),
  );
  if (overlays.length > 0 && profilePanels.length === 0)
    warn('The overlay is not drawn, because this report has no figure of σ against height.');
  const overlaid = withPanels(plain, ({ panels }) =>
    panels.map((panel) => (showsSigma(panel) ? withOverlays(panel, overlays) : panel)),
  );
  const figures = figuresOf(overlaid);
  for (const [id, config] of Object.entries(settings.each ?? {})) {
    const meant = figures.filter((figure) => id === ALL || figure.id === id);
    const ids = figures.map((figure) => figure.id);
    if (id !== ALL && meant.length === 0) throw unknown('This report has no figure', id, ids);
    const axisKey = Object.keys(config).find((key) => /^[xy]_|^curves|^height/.test(key));
    if (id === ALL && axisKey)
      throw new InputError(
        `${axisKey} is a setting of one figure. Name it, with --figure or in place of all. This report has: ${ids.join(', ')}.`,
      );
    checkCurves(id === ALL ? 'This report' : `The figure ${id}`, meant, config);
  }
  const placeOf = coloursByName(figures);
  return withPanels(overlaid, (figure) => {
    const config = configOf(settings, figure.id);
    return withAxes(figure, config).map((panel) => {
      const coloured = panel.series.map((one) => ({ ...one, colour: placeOf(one) }));
      return { ...panel, series: chosenSeries(coloured, config) };
    });
  });
}
