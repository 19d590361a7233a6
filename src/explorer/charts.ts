import { attenuationDbPerMm } from '../physics/propagation.js';
import type { NamedTarget } from '../targets/kinds.js';
import { Axes, roundDomain } from './axes.js';
import { byId, Layer, svg } from './dom.js';
import type { Curves, Readings, Scene } from './readings.js';

/** A longer list of measurements is thinned, to keep a drag smooth. */
const MOST_POINTS = 150;
const CHARTS = ['re-nu', 'attenuation', 'spectrum', 'measured'] as const;

type Points = { at: number[]; values: number[]; errors: number[] };

/** One part of a target's measurements: 0 for a real target or Re ν, 1 for Im ν. */
function pointsOf(
  target: NamedTarget,
  part: number,
  convert: (value: number, f: number) => number,
  scale: (f: number) => number,
): Points {
  const places = [...target.frequenciesHz.keys()].filter(
    (i) => i % Math.ceil(target.frequenciesHz.length / MOST_POINTS) === 0,
  );
  const at = places.map((i) => target.frequenciesHz[i]);
  const pick = (list: number[], k: number): number => list[target.complex ? 2 * places[k] + part : places[k]];
  return {
    at,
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

  draw(scene: Scene, readings: Readings | undefined, off: readonly number[], relative: boolean): void {
    const { frequenciesHz, spectrumHz, planet, ishaqJonesRe } = scene;
    this.shown = [scene, off];
    const on = (kind: NamedTarget['kind']): NamedTarget[] =>
      scene.targets.filter((target, t) => target.kind === kind && !off.includes(t));
    const both = (values: (curves: Curves) => number[]): (number[] | undefined)[] =>
      [readings, scene.hybrid].map((curves) => curves && values(curves));

    const re = (value: number, f: number): number => (relative ? 100 * (value / ishaqJonesRe(f) - 1) : value);
    const reTargets = on('dispersion').map((target) =>
      pointsOf(target, 0, re, (f) => (relative ? 100 / ishaqJonesRe(f) : 1)),
    );
    this.chart(
      're-nu',
      relative ? 'Difference (%)' : 'Re ν',
      frequenciesHz,
      both(({ nu }) => nu.re.map((value, i) => re(value, frequenciesHz[i]))),
      reTargets,
    );

    const dB = (nuIm: number): number => attenuationDbPerMm(nuIm, planet.radiusKm);
    const lossTargets = [
      ...on('dispersion').map((target) => pointsOf(target, 1, dB, () => dB(1))),
      ...on('attenuation').map((target) =>
        pointsOf(
          target,
          0,
          (value) => value,
          () => 1,
        ),
      ),
    ];
    this.chart(
      'attenuation',
      'dB/Mm',
      frequenciesHz,
      both(({ nu }) => nu.im.map(dB)),
      lossTargets,
    );

    const powers = both(({ power }) => power.map((value) => 1000 * value));
    this.chart('spectrum', 'Power (arb. units)', spectrumHz, powers, [], (axes) =>
      (['peak_1_Hz', 'peak_2_Hz', 'peak_3_Hz'] as const).flatMap((key) => {
        const peakHz = readings?.observables[key];
        const power =
          peakHz &&
          powers[0]?.[spectrumHz.findIndex((f) => f >= peakHz - (spectrumHz[1] - spectrumHz[0]) / 2)];
        if (!peakHz || !power) return [];
        const [x, y] = [axes.x(peakHz), axes.y(power)];
        return [
          svg('circle', { class: 'peak', cx: x, cy: y, r: 3 }),
          svg(
            'text',
            {
              class: 'note',
              x: x + 5,
              y: Math.max(axes.top + 12, y - 6),
              'data-reading': key,
              'data-value': peakHz,
            },
            peakHz.toFixed(2),
          ),
        ];
      }),
    );

    const [measured] = on('spectrum');
    if (!measured) return;
    const misfit = readings?.misfits[scene.targets.indexOf(measured)];
    this.chart(
      'measured',
      'As measured',
      measured.frequenciesHz,
      [typeof misfit === 'object' ? misfit.predicted : undefined],
      [
        pointsOf(
          measured,
          0,
          (value) => value,
          () => 1,
        ),
      ],
    );
  }

  private chart(
    id: (typeof CHARTS)[number],
    title: string,
    at: readonly number[],
    [own, published]: (number[] | undefined)[],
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
      { title, domain: roundDomain([...(own ?? []), ...(published ?? []), ...ends]) },
    );
    const { still, moving } = this.layers[place];
    still.draw([axes.key, ...this.shown], () => [
      ...axes.frame(),
      ...points.flatMap((one) => axes.measurements(one.at, one.values, one.errors)),
      ...(published ? [axes.curve(at, published, 'hybrid')] : []),
    ]);
    moving.draw([axes], () => [...(own ? [axes.curve(at, own, 'own')] : []), ...(notes?.(axes) ?? [])]);
  }
}
