import { extent } from '../../common/numbers.js';
import type { Axis, Cells, Panel, Series } from '../content.js';
import { styleAt } from '../palette.js';
import { positionChannel, type Frame } from './axes.js';
import { LABEL_PX } from './drawing.js';
import { wrappedLines } from './text.js';

/** Everything that is drawn along one direction of a panel. */
export function valuesAlong({ series, cells, x, y }: Panel, direction: 'x' | 'y'): number[] {
  const drawn = series.flatMap((one) => [
    ...one[direction],
    ...(one.spread === direction ? [...(one.low ?? []), ...(one.high ?? [])] : []),
    ...(one.mark === 'bars' && direction === 'x' ? [0] : []),
  ]);
  return [...drawn, ...(cells ? cellRanges(cells, direction, { x, y }[direction]).flat() : [])].filter(
    (value): value is number => value !== null && Number.isFinite(value),
  );
}

function cellEdges(centres: readonly number[], logarithmic: boolean): number[] {
  const at = logarithmic ? centres.map(Math.log) : centres;
  const last = at.length - 1;
  const inner = at.slice(1).map((value, i) => (value + at[i]) / 2);
  const edges =
    last === 0
      ? [at[0] - 0.5, at[0] + 0.5]
      : [2 * at[0] - inner[0], ...inner, 2 * at[last] - inner[last - 1]];
  return logarithmic ? edges.map(Math.exp) : edges;
}

function cellRanges(cells: Cells, direction: 'x' | 'y', axis: Axis): NonNullable<Cells['xRanges']> {
  if (direction === 'x' && cells.xRanges) return cells.xRanges;
  const edges = cellEdges(cells[direction], axis.scale === 'log');
  return cells[direction].map((_, i) => [edges[i], edges[i + 1]]);
}

type Channels = { x: object; y: object };

function seriesLayers(series: Series, channels: Channels): object[] {
  const { thin, opacity } = series;
  const { colour, dash, shape } = styleAt(series.colour);
  const values = series.x.map((x, i) => ({
    i,
    x,
    y: series.y[i],
    low: series.low?.[i],
    high: series.high?.[i],
  }));
  const at = { x: { ...channels.x, field: 'x' }, y: { ...channels.y, field: 'y' } };
  const along = series.spread ?? 'y';
  const spread = { ...at, [along]: { ...channels[along], field: 'low' }, [`${along}2`]: { field: 'high' } };
  const layer = (mark: object, encoding: object): object => ({
    data: { values },
    mark: { clip: true, aria: false, color: colour, ...mark },
    encoding,
  });
  const inOrder = { ...at, order: { field: 'i', type: 'quantitative' } };
  const many = values.length > 30;
  const errorColour = series.mark === 'bars' ? '#222222' : colour;
  const errorBars = series.low
    ? [layer({ type: 'rule', color: errorColour, strokeWidth: many ? 0.8 : 1.2 }, spread)]
    : [];
  switch (series.mark) {
    case 'guide':
      return [layer({ type: 'line', color: '#777777', strokeWidth: 0.8 }, inOrder)];
    case 'line': {
      const dashed = !thin && dash.length > 0 && { strokeDash: dash };
      const strokeWidth = thin ? 0.7 : series.colour < 0 ? 1.1 : 2;
      return [layer({ type: 'line', ...dashed, strokeWidth, strokeJoin: 'round' }, inOrder)];
    }
    case 'band': {
      const orient = along === 'x' ? 'horizontal' : 'vertical';
      return [layer({ type: 'area', opacity: opacity ?? 0.18, orient }, spread)];
    }
    case 'points': {
      const size = many ? 12 : series.colour < 0 ? 30 : 60;
      return [...errorBars, layer({ type: 'point', filled: true, opacity: 1, shape, size }, at)];
    }
    case 'bars': {
      const fromZero = { ...at, x2: { datum: 0 } };
      return [layer({ type: 'rule', strokeWidth: 8, opacity: opacity ?? 1 }, fromZero), ...errorBars];
    }
  }
}

function cellsLayer(cells: Cells, panel: Panel, channels: Channels, frame: Frame): object {
  const [xs, ys] = [cellRanges(cells, 'x', panel.x), cellRanges(cells, 'y', panel.y)];
  const density = cells.palette === 'density';
  const values = cells.values.flatMap((row, j) =>
    row.flatMap((value, i) =>
      value === null || (density && value === 0)
        ? []
        : [{ x: xs[i][0], x2: xs[i][1], y: ys[j][0], y2: ys[j][1], value }],
    ),
  );
  const [low, high] = extent(values.map(({ value }) => value));
  const most = Math.max(-low, high);
  const scale = {
    signed: {
      range: ['#0b4a7a', '#5aa5d6', '#ffffff', '#ee9a4d', '#8a3b00'],
      domain: [-most, -most / 2, 0, most / 2, most],
      interpolate: 'rgb',
    },
    ordered: { scheme: 'viridis', ...(cells.legend.domain && { domain: cells.legend.domain, clamp: true }) },
    // Lines and points stay visible on it.
    pale: { range: ['#fff3c4', '#dcebb0', '#a5dac4', '#6fb7dc', '#8a86cf'], interpolate: 'rgb' },
    density: { range: ['#e8f1f8', '#0b4a7a'] },
  }[cells.palette];
  const legend = density
    ? null
    : {
        title: wrappedLines(cells.legend.title, frame.widthPx, LABEL_PX, frame.typeface),
        type: 'gradient',
        orient: 'top',
        direction: 'horizontal',
        gradientLength: Math.min(300, frame.widthPx),
        titleLimit: 0,
        offset: 10,
        tickCount: 5,
        format: '.5~r',
      };
  return {
    data: { values },
    // The overlap closes the hairlines that anti-aliasing leaves between cells.
    mark: { type: 'rect', clip: true, aria: false, x2Offset: 0.7, y2Offset: panel.y.categories ? 0.7 : -0.7 },
    encoding: {
      x: { ...channels.x, field: 'x' },
      x2: { field: 'x2' },
      y: { ...channels.y, field: 'y' },
      y2: { field: 'y2' },
      fill: { field: 'value', type: 'quantitative', scale, legend },
    },
  };
}

/**
 * The vega-lite spec of one panel. Bands lie under everything else.
 * @param xValues those of all panels that share its x axis
 */
export function panelSpec(panel: Panel, frame: Frame, xValues = valuesAlong(panel, 'x')): object {
  const channels = {
    x: positionChannel(panel, 'x', xValues, frame),
    y: positionChannel(panel, 'y', valuesAlong(panel, 'y'), frame),
  };
  const ordered = [
    ...panel.series.filter(({ mark }) => mark === 'band'),
    ...panel.series.filter(({ mark }) => mark !== 'band'),
  ];
  return {
    width: frame.widthPx,
    height: frame.heightPx,
    layer: [
      ...(panel.cells ? [cellsLayer(panel.cells, panel, channels, frame)] : []),
      ...ordered.flatMap((series) => seriesLayers(series, channels)),
      // The frame lies over the grid and the cells. Vega moves ticks by half a pixel.
      {
        data: { values: [{}] },
        mark: { type: 'rect', filled: false, stroke: '#444444', strokeWidth: 1, aria: false },
        encoding: {
          x: { value: 0.5 },
          x2: { value: frame.widthPx + 0.5 },
          y: { value: 0.5 },
          y2: { value: frame.heightPx + 0.5 },
        },
      },
    ],
  };
}
