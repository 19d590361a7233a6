import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { runFit } from '../../src/inverse/fit.js';
import { canHaveFigure } from '../../src/io/config/figure-names.js';
import { readFigures } from '../../src/io/config/read-figures.js';
import { readPlainProfiles } from '../../src/io/profile-source.js';
import { withDistinctNames } from '../../src/io/profile-names.js';
import { figuresFor } from '../../src/library/figures.js';
import { drawFigure } from '../../src/report/draw/svg.js';
import { fittingTables } from '../../src/report/draw/table.js';
import { textWidthPx, wrappedLines } from '../../src/report/draw/text.js';
import { typefaceOf } from '../../src/report/draw/typeface.js';
import { figuresOf, withSettings } from '../../src/report/figure-settings.js';
import { latexText } from '../../src/report/latex.js';
import { reportOf } from '../../src/report/reports.js';
import { indexText } from '../../src/report/studies/sobol.js';
import { parameterTitle, valueLabel } from '../../src/report/symbols.js';
import { workspace } from '../support/command.js';
import { configOf, free, inMemory, inProcess, lgSigmaTarget } from '../support/configs.js';

const layers = [{ top_km: 100, scale_height_km: 4 }];
const ignore = () => undefined;
let result;
beforeAll(async () => {
  const config = configOf({
    profiles: {
      day: { ground_lg_sigma: free(-13.8, -15, -13), layers },
      night: { ground_lg_sigma: free(-13.8, -15, -13), layers },
    },
    targets: [
      { ...lgSigmaTarget(0, -13.5, 0.1), of: 'day' },
      { ...lgSigmaTarget(0, -14, 0.2), of: 'night' },
      { kind: 'potential', of: 'night', kV: 500, error: 300, assumed: true },
    ],
    knees: 0,
    search: { starts: 1 },
  });
  result = JSON.parse(JSON.stringify(await runFit(config, inProcess)));
});

function figuresWith(figures) {
  const files = inMemory({
    'balloon.csv': 'height_km,lg_sigma\n20,-11.5\n10,-12.5\n',
    'run.json': JSON.stringify(result),
  });
  const block = readFigures({ figures }, { files, warn: ignore });
  return figuresOf(withSettings(reportOf(result), { ...block, each: block.fit }, ignore));
}
const mainPanel = (figures) => figuresWith(figures).find(({ id }) => id === 'profile').panels[0];
const namesIn = ({ series }) => series.map(({ name }) => name);

describe('the settings', () => {
  it('choose and label curves, each with its band', () => {
    const fit = { all: { labels: { day: 'Noon' } }, profile: { curves: ['Day', 'hybrid'] } };
    expect(namesIn(mainPanel({ fit }))).toEqual(['Noon', 'hybrid (reference)', 'Noon, 95% band']);
    expect(namesIn(mainPanel({ fit: { profile: { hide: ['day', 'night, 95% band'] } } }))).toEqual([
      'night',
      'hybrid (reference)',
    ]);
  });

  it('take a range of σ in S/m or as lg σ', () => {
    for (const x_range of [
      [1e-12, 1e-4],
      [-12, -4],
    ])
      expect(mainPanel({ fit: { profile: { x_range } } }).x.range).toEqual([-12, -4]);
  });

  it('lay a sounding at its own heights, and a fit with its band', () => {
    const { series } = mainPanel({
      overlay: ['balloon.csv', { source: 'run.json', profile: 'day', label: 'Before' }],
    });
    const [balloon, before, band] = series.slice(-3);
    expect(balloon).toMatchObject({ name: 'balloon', x: [-12.5, -11.5], y: [10, 20] });
    // One measurement of lg σ(0) with an error of 0.1 is all that the day has.
    expect(band.name).toBe('Before, 95% band');
    expect(band.low[0]).toBeCloseTo(-13.5 - 0.196, 3);
    expect(band.colour).toBe(before.colour);
    expect(new Set(series.filter(({ mark }) => mark === 'line').map(({ colour }) => colour)).size).toBe(5);
  });

  it.each([
    [{ profil: {} }, /no figure "profil".*Did you mean "profile".*"profile-of-day".*"dc-field"/],
    [{ profile: { hide: ['dusk'] } }, /profile has no curve "dusk".*"day", "night"/],
    [{ all: { labels: { dusk: 'a' } } }, /report has no curve "dusk"/],
    [{ all: { y_range: [0, 1] } }, /y_range is a setting of one figure.*profile/],
    [{ profile: { y_range: [90, 40] } }, /lower end must come first/],
    [{ profile: { x_range: [0, 1] } }, /logarithmic/],
    [{ 'dc-field': { x_range: [-1, 1] } }, /must be positive/],
    [{ targets: { y_range: [0, 1] } }, /shows names/],
    [{ profile: { width_mm: 3 } }, /figures.fit.profile.width_mm/],
  ])('refuse %j', (fit, message) => expect(() => figuresWith({ fit })).toThrow(message));
});

it('takes the settings of a neighbouring config only for the result.json of a run', async () => {
  const space = workspace({ 'config.yaml': 'figures: { font: serif }' });
  const fontFor = async (name) =>
    (await figuresFor(space.path(name), { command: 'fit' }, {}, expect.unreachable)).font;
  expect(await fontFor('result.json')).toBe('serif');
  expect(await fontFor('other-result.json')).toBeUndefined();
});

it('gives each named curve one colour in the whole report', () => {
  const series = figuresWith({ overlay: ['balloon.csv'] }).flatMap(({ panels }) =>
    panels.flatMap((panel) => panel.series),
  );
  for (const item of ['day', 'night', 'hybrid', 'balloon', 'knee model']) {
    const own = series.filter(({ name }) => name.startsWith(item));
    expect(own.length, item).toBeGreaterThan(1);
    expect(new Set(own.map(({ colour }) => colour)).size, item).toBe(1);
  }
});

it('fills a given size with labels of the given size', async () => {
  const [figure] = figuresWith({});
  const warnings = [];
  const page = { widthMm: 84, heightMm: 70, fontSizePt: 9, legend: true };
  const { svg, widthPx, heightPx } = await drawFigure(figure, page, typefaceOf(), (text) =>
    warnings.push(text),
  );
  const labelPx = Number(/font-size="(\d+)px"[^>]*>100</.exec(svg)[1]);
  expect((labelPx * (84 / 25.4) * 72) / widthPx).toBeCloseTo(9, 2);
  expect(heightPx / widthPx).toBeCloseTo(70 / 84, 4);
  expect(warnings).toEqual([]);
});

it('wraps a label without losing a character', () => {
  const typeface = typefaceOf();
  fc.assert(
    fc.property(
      fc.stringMatching(/^[a-zW σ.-]{1,30}$/),
      fc.integer({ min: 150, max: 400 }),
      (label, widthPx) => {
        const lines = wrappedLines(label, widthPx, 13, typeface);
        expect(lines.join('').replaceAll(' ', '')).toBe(label.replaceAll(' ', ''));
        for (const line of lines) expect(textWidthPx(line, 13, typeface)).toBeLessThanOrEqual(widthPx);
      },
    ),
    { seed: 1 },
  );
});

it.each(['time', 'log'])('draws a point at one place in all panels that share a %s axis', async (scale) => {
  const [x, y] = [
    { title: 'x', key: 'x', scale },
    { title: 'y', key: 'y' },
  ];
  const panels = [
    [1, 2, 3],
    [1, 2, null],
  ].map((values) => ({
    x,
    y,
    series: [{ name: 'a', mark: 'points', x: [1e6, 2e6, 4e6], y: values, colour: 0 }],
  }));
  const page = { fontSizePt: 8, legend: false };
  const { svg } = await drawFigure({ id: 'a', caption: '', panels }, page, typefaceOf(), ignore);
  const [upper, lower] = [...svg.matchAll(/class="mark-symbol.*?<\/g>/g)].map(([marks]) =>
    [...marks.matchAll(/translate\(([\d.]+)/g)].map(([, px]) => Number(px)),
  );
  expect(upper).toHaveLength(3);
  expect(lower).toEqual(upper.slice(0, 2));
});

it('refuses the name of a figure when the config is read, and no name that the report has', () => {
  const config = { profile: { ground_lg_sigma: -14, layers }, figures: { sample: { profile: {} } } };
  expect(() => configOf(config)).toThrow(/figures.sample.profile: .*no figure "profile".*bands/);
  expect(figuresWith({}).filter(({ id }) => !canHaveFigure('fit', id))).toEqual([]);
});

it.each([true, false])('warns of a run that is used as a profile unless it converged: %s', (converged) => {
  const warnings = [];
  const files = inMemory({ 'run.json': JSON.stringify({ ...result, converged }) });
  readPlainProfiles('run.json', {}, files, (text) => warnings.push(text));
  expect(warnings).toEqual(converged ? [] : [expect.stringMatching(/fit in run.json did not converge/)]);
});

it('gives a Sobol index that is lost in noise as an upper limit, and not as zero', () => {
  expect(indexText({ value: 0.3, low: -0.01, high: 0.605, within_noise_of_zero: true })).toBe('< 0.61');
});

it('divides a wide table, and repeats what names its rows', () => {
  const columns = Array.from({ length: 30 }, (_, i) => `column${i}`);
  const parts = fittingTables({ columns, rows: [columns], keyColumns: 2 });
  expect(parts.length).toBeGreaterThan(1);
  expect(parts.flatMap(({ rows }) => rows[0].slice(2))).toEqual(columns.slice(2));
  for (const part of parts) expect(part.columns.slice(0, 2)).toEqual(columns.slice(0, 2));
});

it.each([
  ['day.lower.scale_height_km', 'H, day lower (km)'],
  ['targets.potential.kV', 'V_I (kV)'],
  ['current_density_pA_per_m2', 'j (pA/m²)'],
  ['correction.lg_factor_at_2.5_km', 'Δ lg σ at 2.5 km, correction'],
  ['profile.layers[0].top_km.prior.sd', 'h_{top}, layer 1, prior sd (km)'],
  ['H_low_km', 'H_{low} (km)'],
])('writes %s as %s', (path, title) => expect(parameterTitle(path)).toBe(title));

it('gives a swept value its unit, unless it is a percentage', () => {
  expect([240, '5%'].map((value) => valueLabel('targets.potential.kV', value))).toEqual([
    'V_I = 240 kV',
    'V_I = 5%',
  ]);
});

it.each([
  [
    ['runs/a', 'runs/b/'],
    ['a', 'b'],
  ],
  [
    ['2020/run', '2021/run/result.json'],
    ['2020/run', '2021/run'],
  ],
  [
    ['my-fit.yaml', 'runs/first'],
    ['my-fit.yaml', 'first'],
  ],
])('names the profiles of %j, which have one name, %j', (sources, names) => {
  const profiles = sources.map((source) => ({ name: 'my-fit', source, options: {} }));
  expect(withDistinctNames(profiles).map(({ name }) => name)).toEqual(names);
});

it('names one table that is read in two ways by those ways', () => {
  const profiles = ['extend', 'hybrid'].map((below) => ({ name: 'a', source: 'a.csv', options: { below } }));
  expect(withDistinctNames(profiles).map(({ name }) => name)).toEqual([
    'a (below: extend)',
    'a (below: hybrid)',
  ]);
});

it('gives LaTeX nothing but ASCII', () => {
  expect(latexText('Δσ² é', ignore)).toBe("$\\Delta$$\\sigma$$^{2}$ \\'{e}");
  fc.assert(
    fc.property(fc.string({ unit: 'binary' }), (name) => /^[ -~]*$/.test(latexText(name, ignore))),
    { seed: 1 },
  );
});
