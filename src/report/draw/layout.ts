import type { Figure } from '../content.js';
import { categoryLines } from './axes.js';
import { LABEL_PX, SMALL_PX, TITLE_PX } from './drawing.js';
import { panelSpec, valuesAlong } from './panel.js';
import type { Typeface } from './typeface.js';

const WIDTH_PX = 380;
const CORNER_PX = 100;
const OWN_COLOURS = { scale: { fill: 'independent' } };

/** The room for a figure's panels, without axes and legend. */
export interface PlotSize {
  widthPx: number;
  /** Multiplies the panels' heights. By default they grow with the width. */
  stretch?: number;
  /** The most that the names along an upright axis may take. */
  namesPx: number;
}

const cornerRows = ({ panels }: Figure): number => Math.round((Math.sqrt(8 * panels.length + 1) - 1) / 2);

export function usualPlotWidthPx(figure: Figure): number {
  if (figure.corner) return Math.max(300, CORNER_PX * cornerRows(figure));
  return figure.panels.some(({ y }) => y.categories) ? 250 : (figure.widthPx ?? WIDTH_PX);
}

/** In less than this, the ticks cannot be read. */
export function leastPlotWidthPx(figure: Figure): number {
  return figure.corner ? 75 * cornerRows(figure) : 140;
}

function config({ css }: Typeface, axis: object = {}): object {
  return {
    font: css,
    background: 'white',
    padding: { left: 6, top: 8, right: 10, bottom: 6 },
    view: { stroke: null },
    axis: {
      labelFontSize: LABEL_PX,
      titleFontSize: TITLE_PX,
      titleFontWeight: 'normal',
      titlePadding: 8,
      labelLimit: 0,
      gridColor: '#e6e6e6',
      domain: false,
      tickColor: '#444444',
      aria: false,
      ...axis,
    },
    legend: { labelFontSize: 12, titleFontSize: LABEL_PX, titleFontWeight: 'normal', aria: false },
  };
}

export function panelHeightsPx(figure: Figure, size: PlotSize, typeface: Typeface): number[] {
  // A map keeps its shape. Any other figure becomes flatter as it widens.
  const growth = figure.widthPx ? size.widthPx / figure.widthPx : (size.widthPx / WIDTH_PX) ** 0.4;
  return figure.panels.map(({ y, heightPx }) => {
    if (!y.categories) return Math.round((heightPx ?? 250) * (size.stretch ?? 1) * growth);
    const lines = Math.max(...categoryLines(y, size.namesPx, typeface).map(({ length }) => length));
    const rowPx = Math.max(28, 4 + (SMALL_PX + 2) * lines);
    return Math.round((heightPx ?? 30 + rowPx * y.categories.length) * (size.stretch ?? 1));
  });
}

function stackedSpec(figure: Figure, size: PlotSize, typeface: Typeface): object {
  const { panels } = figure;
  const sharedX = panels.flatMap((panel) => valuesAlong(panel, 'x'));
  const vconcat = panelHeightsPx(figure, size, typeface).map((heightPx, i) =>
    panelSpec(
      panels[i],
      { ...size, typeface, heightPx, bare: { x: i < panels.length - 1, y: false } },
      sharedX,
    ),
  );
  return { vconcat, spacing: 12, config: config(typeface) };
}

function cornerSpec(figure: Figure, size: PlotSize, typeface: Typeface): object {
  const count = cornerRows(figure);
  const side = size.widthPx / count;
  const rows = Array.from({ length: count }, (_, row) => ({
    hconcat: figure.panels.slice((row * (row + 1)) / 2, ((row + 1) * (row + 2)) / 2).map((panel, column) =>
      panelSpec(panel, {
        ...size,
        typeface,
        widthPx: side,
        heightPx: side,
        small: true,
        bare: { x: row < count - 1, y: column > 0 || row === 0 },
      }),
    ),
    spacing: 12,
    bounds: 'flush',
    resolve: OWN_COLOURS,
  }));
  return {
    vconcat: rows,
    spacing: 2,
    resolve: OWN_COLOURS,
    config: config(typeface, { labelFontSize: SMALL_PX, titleFontSize: SMALL_PX, grid: false }),
  };
}

/** The vega-lite spec of a figure's panels. */
export function figureSpec(figure: Figure, size: PlotSize, typeface: Typeface): object {
  return (figure.corner ? cornerSpec : stackedSpec)(figure, size, typeface);
}
