import { nice, ticks } from 'd3-array';
import { clamp, extent, significant } from '../common/numbers.js';
import { svg } from './dom.js';

export interface AxisSpec {
  title: string;
  domain: readonly [number, number];
  label?: (value: number) => string;
}

/** Measurements with their standard deviations. `kind` is their class in page.css. */
export interface Points {
  at: number[];
  values: number[];
  errors: number[];
  kind: string;
}

const MARGIN = { left: 52, right: 14, top: 12, bottom: 40 };

/** Round ends about the finite values. */
export function roundDomain(values: readonly number[]): [number, number] {
  const [low, high] = extent(values.filter(Number.isFinite));
  return high > low ? nice(low, high, 4) : [0, 1];
}

/** A pair of axes that fills an SVG element, in its own pixels so that text keeps its size. */
export class Axes {
  readonly left = MARGIN.left;
  readonly top = MARGIN.top;
  readonly right: number;
  readonly bottom: number;

  constructor(
    size: { width: number; height: number },
    private readonly xAxis: AxisSpec,
    private readonly yAxis: AxisSpec,
  ) {
    this.right = Math.max(100, size.width) - MARGIN.right;
    this.bottom = Math.max(100, size.height) - MARGIN.bottom;
  }

  /** Equal for axes that look the same. */
  get key(): string {
    return [this.right, this.bottom, this.xAxis.domain, this.yAxis.domain, this.yAxis.title].join();
  }

  x(value: number): number {
    const [low, high] = this.xAxis.domain;
    return this.left + ((value - low) / (high - low)) * (this.right - this.left);
  }

  y(value: number): number {
    const [low, high] = this.yAxis.domain;
    return this.bottom - ((value - low) / (high - low)) * (this.bottom - this.top);
  }

  /** The values at a pixel, or at the nearest one inside the axes. */
  valuesAt(xPx: number, yPx: number): [x: number, y: number] {
    const along = ([low, high]: AxisSpec['domain'], share: number): number =>
      low + clamp(share, 0, 1) * (high - low);
    return [
      along(this.xAxis.domain, (xPx - this.left) / (this.right - this.left)),
      along(this.yAxis.domain, (this.bottom - yPx) / (this.bottom - this.top)),
    ];
  }

  curve(xs: readonly number[], ys: readonly number[], kind: string): SVGPathElement {
    return svg('path', {
      class: kind,
      d: xs
        .map((x, i) => `${i === 0 ? 'M' : 'L'}${this.x(x).toFixed(1)},${this.y(ys[i]).toFixed(1)}`)
        .join(''),
    });
  }

  /** Dots with bars of one standard deviation. */
  measurements({ at, values, errors, kind }: Points): SVGPathElement[] {
    const pixel = (i: number, offset: number): string =>
      `${this.x(at[i]).toFixed(1)},${this.y(values[i] + offset).toFixed(1)}`;
    return [
      svg('path', {
        class: `bars ${kind}`,
        d: errors.map((error, i) => `M${pixel(i, -error)}L${pixel(i, error)}`).join(''),
      }),
      svg('path', {
        class: `dots ${kind} ${at.length > 10 ? '' : 'few'}`,
        d: at.map((_, i) => `M${pixel(i, 0)}h0`).join(''),
      }),
    ];
  }

  /** The marks, cut off at the axes. */
  clipped(...marks: Node[]): SVGSVGElement {
    const [width, height] = [this.right - this.left, this.bottom - this.top];
    return svg(
      'svg',
      { x: this.left, y: this.top, width, height, viewBox: `${this.left} ${this.top} ${width} ${height}` },
      ...marks,
    );
  }

  /** Grid, frame, tick labels and titles. */
  frame(): SVGElement[] {
    const { left, right, top, bottom, xAxis, yAxis } = this;
    const [xs, ys] = [
      ticks(...xAxis.domain, Math.max(2, (right - left) / 75)),
      ticks(...yAxis.domain, Math.max(3, (bottom - top) / 55)),
    ];
    const text = (axis: AxisSpec, value: number): string =>
      axis.label?.(value) ?? significant(value).replace('-', '−');
    return [
      svg('path', {
        class: 'grid',
        d: [
          ...xs.map((x) => `M${this.x(x)},${top}V${bottom}`),
          ...ys.map((y) => `M${left},${this.y(y)}H${right}`),
        ].join(''),
      }),
      svg('rect', { class: 'frame', x: left, y: top, width: right - left, height: bottom - top }),
      ...xs.map((x) =>
        svg('text', { x: this.x(x), y: bottom + 17, 'text-anchor': 'middle' }, text(xAxis, x)),
      ),
      ...ys.map((y) => svg('text', { x: left - 6, y: this.y(y) + 4, 'text-anchor': 'end' }, text(yAxis, y))),
      svg('text', { x: (left + right) / 2, y: bottom + 35, 'text-anchor': 'middle' }, xAxis.title),
      svg(
        'text',
        { transform: `translate(13,${(top + bottom) / 2}) rotate(-90)`, 'text-anchor': 'middle' },
        yAxis.title,
      ),
    ];
  }
}
