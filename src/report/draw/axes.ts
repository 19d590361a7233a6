import { clamp, extent, steps } from '../../common/numbers.js';
import type { Axis, Panel } from '../content.js';
import { powerOfTen } from '../palette.js';
import { SMALL_PX, TITLE_PX } from './drawing.js';
import { wrappedLines } from './text.js';
import type { Typeface } from './typeface.js';

/** The room that a panel has. */
export interface Frame {
  widthPx: number;
  heightPx: number;
  /** The most that the names along an upright axis may take. */
  namesPx: number;
  typeface: Typeface;
  /** Leave out an axis's labels and title, which a neighbour shows. */
  bare: { x: boolean; y: boolean };
  small?: boolean;
}

export function categoryLines({ categories = [] }: Axis, widthPx: number, typeface: Typeface): string[][] {
  return categories.map((name) => wrappedLines(name, widthPx, SMALL_PX, typeface));
}

/** Labels by tick value. They go in as a list of literals, so that no name can become an expression. */
function labelled(values: number[], labels: (string | string[])[]): object {
  return {
    values,
    tickCount: values.length + 1,
    labelExpr: `${JSON.stringify(labels)}[indexof(${JSON.stringify(values)}, datum.value)]`,
  };
}

/** Whole decades, and as many labels as there is room for. */
function decades(
  [low, high]: [number, number],
  mostSteps: number,
): { ends: [number, number]; exponents: number[] } {
  const [from, to] = [Math.floor(low + 1e-9), Math.max(Math.ceil(high - 1e-9), Math.floor(low + 1e-9) + 1)];
  const stride = Math.ceil((to - from) / mostSteps);
  return { ends: [from, to], exponents: steps(Math.ceil(from / stride) * stride, to, stride) };
}

/** The vega-lite position channel for an axis on which these values will be drawn. */
export function positionChannel(
  panel: Panel,
  direction: 'x' | 'y',
  values: readonly number[],
  frame: Frame,
): object {
  const { namesPx, typeface, small } = frame;
  const [axis, bare] = [panel[direction], frame.bare[direction]];
  const { range } = axis;
  const isAcross = direction === 'x';
  const lengthPx = isAcross ? frame.widthPx : frame.heightPx;
  const tight = panel.cells !== undefined;
  const mostSteps = Math.max(2, Math.floor(lengthPx / (isAcross ? 44 : 30)));
  // A title may reach into the margins, but not into its neighbour's.
  const titlePx = Math.max(lengthPx + (small || !isAcross ? 10 : 20), small ? 80 : 115);
  const common = {
    title:
      axis.title && !bare ? wrappedLines(axis.title, titlePx, small ? SMALL_PX : TITLE_PX, typeface) : null,
    labels: !bare,
    tickCount: small ? 3 : clamp(Math.round(lengthPx / (isAcross ? 60 : 42)), 3, 8),
    labelOverlap: 'parity',
    labelSeparation: 6,
    labelFlush: false,
    // Vega keeps two labels even if they overlap.
    ...(small &&
      isAcross && {
        labelAngle: -90,
        labelAlign: 'right',
        labelBaseline: 'middle',
        ...(!bare && { minExtent: 46 }),
      }),
  };
  const channel = (scale: object, ticks: object = {}): object => ({
    type: 'quantitative',
    scale,
    axis: { ...common, ...ticks },
  });
  const [low, high] = range ?? axis.domain ?? extent(values);
  if (axis.categories) {
    const places = axis.categories.map((_, i) => i);
    const labels = categoryLines(
      axis,
      isAcross ? Math.max(60, lengthPx / places.length - 8) : namesPx,
      typeface,
    );
    // Vega sets a label's first line at its tick.
    const lift = `${JSON.stringify(labels.map(({ length }) => (-(length - 1) * (SMALL_PX + 2)) / 2))}[datum.value]`;
    return channel(
      { domain: [-0.6, places.length - 0.4], nice: false, zero: false, reverse: direction === 'y' },
      {
        ...labelled(places, labels),
        labelFontSize: SMALL_PX,
        ...(!isAcross && { labelOffset: { expr: lift } }),
        labelOverlap: direction === 'x',
        grid: false,
      },
    );
  }
  // Every scale gets its domain, because vega would give each panel that of its own points, under one shared axis.
  const padding = range || tight ? 0 : 8;
  if (axis.scale === 'time')
    return {
      type: 'temporal',
      // As a plain list, vega-lite would convert it for x but not for x2, and print a warning.
      scale: { type: 'utc', domain: { expr: `[${low}, ${high}]` }, padding },
      axis: { ...common, tickCount: Math.max(3, Math.round(lengthPx / 80)), ...timeLabels(high - low) },
    };
  if (axis.scale === 'exponent') {
    const { ends, exponents } = decades([low, high], mostSteps);
    const inside = exponents.filter(
      (exponent) => !range || (exponent >= low - 1e-9 && exponent <= high + 1e-9),
    );
    const scale = { domain: range ?? ends, nice: false, zero: false };
    if (inside.length > 1) return channel(scale, labelled(inside, inside.map(powerOfTen)));
    const ticks = steps(ends[0], ends[1], 1).flatMap((e) => [1, 2, 3, 5, 7].map((m) => [m, e]));
    return channel(
      scale,
      labelled(
        ticks.map(([m, e]) => e + Math.log10(m)),
        ticks.map(([m, e]) => `${m === 1 ? '' : `${m}×`}${powerOfTen(e)}`),
      ),
    );
  }
  if (axis.scale === 'log') {
    const lg = extent((range ?? values).filter((value) => value > 0).map(Math.log10));
    if (lg[1] - lg[0] < 2.5)
      return channel(
        { type: 'log', nice: false, domain: range ?? lg.map((e) => 10 ** e), padding },
        {
          format: '~g',
          tickCount: 12,
          values: (lg[1] - lg[0] < 0.7 ? [1, 1.5, 2, 3, 4, 5, 6, 8] : [1, 2, 5])
            .flatMap((m) => steps(Math.floor(lg[0]), Math.ceil(lg[1]), 1).map((e) => m * 10 ** e))
            .sort((a, b) => a - b),
        },
      );
    const { ends, exponents } = decades(lg, mostSteps);
    const power = (exponent: number): number => Number(`1e${exponent}`);
    return channel(
      { type: 'log', domain: range ?? (tight ? lg.map((e) => 10 ** e) : ends.map(power)), nice: false },
      labelled(exponents.map(power), exponents.map(powerOfTen)),
    );
  }
  const size = Math.max(Math.abs(low), Math.abs(high));
  const margin =
    high === low
      ? 0.05 * size || 1
      : range || axis.domain || tight || axis.key === 'height_km'
        ? 0
        : 0.03 * (high - low);
  const ticks = {
    ...(axis.whole && { tickMinStep: 1 }),
    format: size > 0 && (size < 1e-3 || size >= 1e6) ? '~e' : 'f',
    ...(axis.ticks && !range && { values: axis.ticks, tickCount: axis.ticks.length, format: '.6~g' }),
  };
  return channel({ domain: [low - margin, high + margin], nice: false, zero: false }, ticks);
}

function timeLabels(spanMs: number): object {
  const days = spanMs / 86_400_000;
  const as = (format: string): string => `utcFormat(datum.value, '${format}')`;
  // Within a few days, the date stands under the first tick and under each midnight.
  const hours = `[${as('%H:%M')}, datum.index === 0 || ${as('%H%M')} === '0000' ? ${as('%Y-%m-%d')} : '']`;
  return { labelExpr: days < 4 ? hours : as(days < 200 ? '%Y-%m-%d' : '%Y-%m') };
}
