import { isEarth } from '../common/constants.js';
import { attenuationDbPerMm } from '../physics/propagation.js';
import { publishedNu } from '../physics/published-curves.js';
import type { NamedTarget } from '../targets/kinds.js';
import { Axes, roundDomain, type Points } from './axes.js';
import { byId, Layer, setText, svg } from './dom.js';
import { isCharted, PEAKS, type Curves, type Predictions, type Setting } from './predictions.js';

/** A longer list of measurements is thinned, to keep a drag smooth. */
const MOST_POINTS = 150;
const CHARTS = ['re-nu', 'attenuation', 'spectrum', 'measured'] as const;

const placesOf = ({ axis, frequenciesHz }: NamedTarget): number[] => axis?.values ?? frequenciesHz;

/** One part of a target's measurements: 0 for a real target or Re ν, 1 for Im ν. */
function pointsOf(
  target: NamedTarget,
  ofMean: boolean,
  part = 0,
  convert: (value: number, f: number) => number = (value) => value,
  scale: (f: number) => number = () => 1,
): Points {
  const all = placesOf(target);
  const places = [...all.keys()].filter((i) => i % Math.ceil(all.length / MOST_POINTS) === 0);
  const at = places.map((i) => all[i]);
  const pick = (list: number[], k: number): number => list[target.complex ? 2 * places[k] + part : places[k]];
  return {
    at,
    kind: `${ofMean ? 'of-mean' : ''} ${target.assumed ? 'assumed' : ''}`,
    values: at.map((f, k) => convert(pick(target.observed, k), f)),
    errors: at.map((f, k) => pick(target.error, k) * scale(f)),
  };
}

/** The charts beside the profile. */
export class Charts {
  private readonly elements = CHARTS.map((id) => byId<SVGSVGElement>(id));
  private readonly layers = this.elements.map((element) => ({
    still: new Layer(element),
    moving: new Layer(element),
  }));
  /** What decides the measurements that are drawn. */
  private shown: unknown[] = [];
  private sizes = this.elements.map((element) => element.getBoundingClientRect());

  /** Call it when the layout changes: asking for sizes during a drag would make the browser lay the page out twice. */
  measure(): void {
    this.sizes = this.elements.map((element) => element.getBoundingClientRect());
  }

  /** The charts of ν hold the targets that see the shown profile, and those that see the mean of day and night. */
  draw(setting: Setting, predictions: Predictions | undefined, place: number, off: readonly number[]): void {
    const { frequenciesHz, spectrumHz, radiusKm } = setting;
    this.shown = [setting, off];
    const on = setting.terms.filter((_, t) => !off.includes(t));
    const charted = on.flatMap(({ target, of, minus }) =>
      minus === undefined && (of === place || target.of === undefined) && isCharted(target)
        ? [{ target, ofMean: of !== place }]
        : [],
    );
    const all = (values: (curves: Curves) => number[]): (number[] | undefined)[] =>
      [predictions, setting.reference?.curves, predictions?.mean].map((curves) => curves && values(curves));

    const relative = isEarth(radiusKm) && byId<HTMLInputElement>('relative').checked;
    const scale = (f: number): number => (relative ? 100 / publishedNu('ishaq-jones', f, radiusKm).re : 1);
    const re = (value: number, f: number): number => value * scale(f) - (relative ? 100 : 0);
    this.chart(
      're-nu',
      relative ? 'Difference (%)' : 'Re ν',
      frequenciesHz,
      all(({ nu }) => nu.re.map((value, i) => re(value, frequenciesHz[i]))),
      charted.flatMap(({ target, ofMean }) => (target.complex ? pointsOf(target, ofMean, 0, re, scale) : [])),
    );

    const dB = (nuIm: number): number => attenuationDbPerMm(nuIm, radiusKm);
    this.chart(
      'attenuation',
      'dB/Mm',
      frequenciesHz,
      all(({ nu }) => nu.im.map(dB)),
      charted.map(({ target, ofMean }) =>
        target.complex ? pointsOf(target, ofMean, 1, dB, () => dB(1)) : pointsOf(target, ofMean),
      ),
    );

    const powers = all(({ power }) => power.map((value) => 1000 * value));
    this.chart('spectrum', 'Power (arb. units)', spectrumHz, powers, [], (axes) =>
      PEAKS.flatMap((key) => {
        const peakHz = predictions?.observables[key];
        if (!peakHz || peakHz < spectrumHz[0]) return [];
        const power =
          powers[0]?.[spectrumHz.findIndex((f) => f >= peakHz - (spectrumHz[1] - spectrumHz[0]) / 2)];
        if (!power) return [];
        const [x, y] = [axes.x(peakHz), axes.y(power)];
        const note = { class: 'note', x: x + 5, y: Math.max(axes.top + 12, y - 6) };
        return [
          svg('circle', { class: 'peak', cx: x, cy: y, r: 3 }),
          svg('text', { ...note, 'data-reading': key, 'data-value': peakHz }, peakHz.toFixed(2)),
        ];
      }),
    );

    // The first other curve by frequency, such as a measured spectrum, has a chart of its own.
    const other = on.find(({ target }) => target.axis?.key === 'frequency_Hz' && !isCharted(target));
    byId('measured-card').toggleAttribute('hidden', !other);
    if (!other) return;
    const { target } = other;
    const misfit = predictions?.misfits[setting.terms.indexOf(other)];
    const predicted = typeof misfit === 'object' ? misfit.predicted : undefined;
    setText(byId('measured-name'), `Target: ${target.name}`);
    this.chart('measured', target.quantity, placesOf(target), [predicted], [pointsOf(target, false)]);
  }

  private chart(
    id: (typeof CHARTS)[number],
    title: string,
    at: readonly number[],
    [own, reference, mean]: (number[] | undefined)[],
    points: Points[],
    notes?: (axes: Axes) => Node[],
  ): void {
    const place = CHARTS.indexOf(id);
    const ends = points.flatMap(({ values, errors }) =>
      values.flatMap((value, i) => [value - errors[i], value + errors[i]]),
    );
    const last = at[at.length - 1];
    const axes = new Axes(
      this.sizes[place],
      { title: 'Frequency (Hz)', domain: [at[0] - 0.02 * last, 1.02 * last] },
      { title, domain: roundDomain([own, reference, mean, ends].flatMap((values) => values ?? [])) },
    );
    const line = (values: number[] | undefined, kind: string): Node[] =>
      values ? [axes.curve(at, values, kind)] : [];
    const { still, moving } = this.layers[place];
    still.draw([axes.key, ...this.shown], () => [
      ...axes.frame(),
      ...points.flatMap((one) => axes.measurements(one)),
      ...line(reference, 'reference'),
    ]);
    moving.draw([axes], () => [...line(mean, 'mean'), ...line(own, 'own'), ...(notes?.(axes) ?? [])]);
  }
}
