import { expect, it } from 'vitest';
import { Problem } from '../../src/inverse/problem.js';
import { problemOf } from '../../src/io/config/schema.js';
import { reportOf } from '../../src/report/reports.js';
import { seriesSummary } from '../../src/report/series-report.js';
import { seriesColumns } from '../../src/studies/series/columns.js';
import { recordsTask } from '../../src/studies/series/record-fit.js';
import { summariseSeries } from '../../src/studies/series/summary.js';
import { surveySeries } from '../../src/studies/series/survey.js';
import { hasJumped } from '../../src/studies/series/valleys.js';
import { seriesWarnings } from '../../src/studies/series/warnings.js';
import { workspace } from '../support/command.js';
import { configOf, free, inProcess, lgSigmaTarget } from '../support/configs.js';
import { abovePeak, atPeak, shiftedPeak } from './shifted-peak.js';

const profile = shiftedPeak(free(1, -10, 10));
const signless = (km) => [lgSigmaTarget(75, atPeak(km), 0.02)];
const signed = (km) => [...signless(km), lgSigmaTarget(100, abovePeak(km), 0.6)];
const plain = (km) => [lgSigmaTarget(100, abovePeak(km), 0.1)];

/** With `blind`, the rows are fitted as by a version that looks for no valleys. */
async function series(rows, { blind = false } = {}) {
  const shared = problemOf(configOf({ profile }));
  const records = rows.map((targets, index) => ({
    index,
    time: String(index),
    targets: configOf({ profile, targets }).targets,
  }));
  const survey = await surveySeries(shared, { starts: 1, targets: rows[0] }, records, inProcess);
  const fits = recordsTask.run({
    configJson: JSON.stringify(shared),
    starts: 1,
    valleys: blind ? [] : survey.valleys,
    records,
  });
  const summary = summariseSeries(fits, fits.length, seriesColumns(Problem.from(shared)), survey);
  const result = { command: 'series', name: 'c', ...summary, warnings: seriesWarnings(summary) };
  return { fits, result, text: seriesSummary(result).replaceAll('\n', ' ') };
}

it('records that two shifts fit equally are marked, and give no mean', async () => {
  const { fits, result, text } = await series([4, 5, 6].map(signless));
  expect(fits.map(({ status }) => status)).toEqual(Array(3).fill('rival-minimum'));
  expect(fits[1].note).toMatch(/competing minimum at shift.by_km = -?5 \(Δχ² = 0.0\)/);
  expect(new Set(fits.map(({ values }) => Math.sign(values[0]))).size).toBe(1);
  expect(result.parameters[0]).toMatchObject({ value: null, scatter: null });
  expect(text).toMatch(/No record is good/);
});

it('a jump to the other minimum is marked, and is no signal', async () => {
  const shifts = [-5, -5.2, 5, -4.8, 5.1, -5];
  const { fits, result, text } = await series(shifts.map(signed));
  fits.forEach(({ values, status }, i) => {
    expect(values[0]).toBeCloseTo(shifts[i], 3);
    expect(status).toBe(shifts[i] > 0 ? 'jumped' : 'ok');
  });
  expect(result.good_records).toBe(4);
  expect(result.parameters[0].value).toBeCloseTo(-5, 3);
  expect(result.warnings.join()).toMatch(/competing minima.*2 jumped/);
  expect(text).not.toMatch(/varies by/);
});

it('a real change of one parameter towards its value in a rival minimum is no jump', () => {
  // j and a knee. The record has a high j, as the rival has, but its knee is the usual one.
  const valleys = [
    [2.1, 53],
    [2.3, 47.5],
  ];
  const covariance = { standardErrors: [0.01, 2], undetermined: [false, false] };
  const at = (...values) => ({ values, chi2: 0, stop: 'minimum' });
  const [usual, rival] = [at(2.5, 53), at(2.75, 47.5)];
  expect(hasJumped(usual, covariance, valleys, [usual, rival])).toBe(false);
  expect(hasJumped(rival, covariance, valleys, [usual, rival])).toBe(true);
  // Here the usual minimum has vanished, and both descents end in the rival.
  expect(hasJumped(rival, covariance, valleys, [rival, rival])).toBe(true);
});

it('rows that were fitted without a search for rivals are noticed', async () => {
  const { result, text } = await series([4, 5, 6].map(signless), { blind: true });
  expect(result.warnings.join()).toMatch(/earlier kneefit/);
  expect(text).not.toMatch(/varies by/);
});

it('a true step is not marked, and a poor fit stays out of the summary', async () => {
  const { result, text } = await series([-3, -3, 3, 3, 40].map(plain));
  expect(result.statuses).toMatchObject({ ok: 4, 'poor-fit': 1 });
  expect(result.parameters[0]).toMatchObject({
    value: expect.closeTo(0),
    scatter: expect.closeTo(Math.sqrt(12)),
  });
  expect(result.trend.values[0][4]).toBeNull();
  expect(result.trend.marked_values[0]).toEqual([null, null, null, null, 10]);
  expect(text).toMatch(/include only the 4 good records.*6\.9 times that error/);

  const older = {
    ...result,
    good_records: undefined,
    rival_search: undefined,
    statuses: { ok: 4, 'poor-fit': 1 },
    trend: { ...result.trend, marked_values: undefined },
  };
  expect(reportOf(older).verdict.join(' ')).toMatch(/^5 of 5 records.*include all fitted records/);
});

it('shards find the same valleys as the whole run, which names the targets that it leaves out', async () => {
  const column = (name, height_km, error) => ({ kind: 'conductivity', column: name, height_km, error });
  const space = workspace({
    'c.yaml': {
      profile,
      targets: [
        { ...lgSigmaTarget(0, -14, 0.1), name: 'kept' },
        { ...lgSigmaTarget(100, -7, 0.1), name: 'rocket' },
      ],
      series: {
        file: 'r.csv',
        free: 'shift.by_km',
        keep_targets: 'kept',
        targets: [column('a', 75, 0.02), column('b', 100, 0.6)],
      },
    },
    // The second shard alone would take the positive shift for the usual one.
    'r.csv': ['hour,a,b', ...[-5, 5, -5, 5, -5].map((km, i) => `${i},${atPeak(km)},${abovePeak(km)}`)].join(
      '\n',
    ),
  });
  const run = (...args) => space.run('series', 'c.yaml', '--no-report', '--workers', '1', ...args);
  const [whole] = await Promise.all([
    run('--out', 'whole'),
    ...[1, 2].map((n) => run('--shard', `${n}/2`, '--out', `parts/${n}`)),
  ]);
  await space.run('merge', 'parts', '--out', 'm', '--no-report');
  for (const file of ['series.csv', 'result.json'])
    expect(space.read(`m/${file}`)).toBe(space.read(`whole/${file}`));
  const result = space.json('m/result.json');
  expect(result).toMatchObject({ left_out_targets: ['rocket'], statuses: { ok: 3, jumped: 2 } });
  for (const text of [whole.stdout.replaceAll('\n', ' '), reportOf(result).verdict.join(' ')])
    expect(text).toMatch(/leave out these targets of the config: rocket\./);
});
