import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readTime } from '../../src/common/dates.js';
import { Problem } from '../../src/inverse/problem.js';
import { timeReader } from '../../src/io/tables/record-time.js';
import { summariseSeries } from '../../src/studies/series/summary.js';
import { recordMinima } from '../../src/studies/series/valleys.js';
import { seriesWarnings } from '../../src/studies/series/warnings.js';
import { configOf, free, lgSigmaTarget, oneLayer } from '../support/configs.js';

/** Of records whose values are 0, 1, 2, … */
const summaryOf = (times, order = undefined) =>
  summariseSeries(
    times.map((time, index) => ({ index, time, status: 'ok', note: '', values: [index], errors: [0.5] })),
    times.length,
    { parameters: ['x'], tied: [], places: [0] },
    { records: 0, valleys: [], fits: [] },
    { dateOrder: order },
  );

it.each([
  '2024-02-01T13:30Z',
  '2024-02-01 14:30:00+01:00',
  '2024-02-01T08:30-0500',
  '2024/2/1 1:30 PM',
  '2024.02.01 13:30 UT',
  '20240201T133000Z',
  '20240201_1330',
  '202402011330',
  '2024-032T13:30:00.000',
  '2024-02-01 13.5',
  '01.02.2024, 13:30',
  '1 Feb 2024 13:30',
  '01-FEB-24 13:30',
  'February 1st, 2024 1:30pm',
  'Thu, 01 Feb 2024 13:30:00 GMT',
])('%s is read', (text) => {
  expect(readTime(text)).toEqual({ ms: Date.UTC(2024, 1, 1, 13, 30), hour: 13.5 });
});

it.each([
  '01/02/2024',
  '01.02.24',
  '2023-02-29',
  '2024-13-01',
  '2015.5',
  '2008 1 5',
  '2024-02-01 25:00',
  '57082',
  'flare',
])('%s is no date', (text) => expect(readTime(text)?.ms).toBeUndefined());

it('any time is read back from its spellings in JavaScript', () => {
  const property = fc.property(fc.integer({ min: 0, max: 4e9 }), (seconds) => {
    const date = new Date(1000 * seconds);
    for (const text of [date.toISOString(), date.toUTCString()])
      expect(readTime(text).ms).toBe(1000 * seconds);
  });
  fc.assert(property, { seed: 1 });
});

it('the order of day and month comes from the key or from the file, and is never guessed', () => {
  const dates = ['01/02/2024', '02/02/2024', '03/02/2024'];
  expect(summaryOf(dates).trend.axis).toBe('record');
  expect(seriesWarnings(summaryOf(dates))[0]).toMatch(
    /"01\/02\/2024" can be read in more than one way.*date_order/,
  );
  expect(summaryOf(dates, 'month-first').trend.x).toEqual([0, 1, 2].map((month) => Date.UTC(2024, month, 2)));
  expect(summaryOf([...dates, '13/02/2024']).trend.x).toEqual(
    [1, 2, 3, 13].map((day) => Date.UTC(2024, 1, day)),
  );
  expect(summaryOf(['13/02/24', '14/02/24']).trend.axis).toBe('record');
});

it('records are drawn in the order of their times, and averaged by the hour', () => {
  const { trend, time_of_day } = summaryOf([
    '2024-02-02 06:40',
    '2024-02-01 00:00',
    '2024-02-01 06:20',
    '2024-02-01 18:00',
  ]);
  expect(trend).toMatchObject({ axis: 'time', values: [[1, 2, 3, 0]] });
  expect(time_of_day).toMatchObject({
    hour: [0, 6.5, 18],
    values: [[1, 1, 3]],
    scatter: [[null, Math.SQRT2, null]],
  });
});

it.each([
  [['year/month', 'hour_UT'], (month, hour) => [`2008/0${month}`, hour]],
  [['year', 'month', 'hour'], (month, hour) => [2008, month, hour]],
  [['month', 'UT'], (month, hour) => [['Jan', 'Feb'][month - 1], hour]],
])('a table of %j gets a curve for each month', (names, cellsOf) => {
  const timeOf = timeReader(
    names,
    names.map(() => true),
    [...names.keys()],
  );
  const times = [1, 2].flatMap((month) => [1, 8, 16].map((hour) => timeOf(cellsOf(month, hour).map(String))));
  const { trend, time_of_day } = summaryOf(times);
  expect(trend.axis).toBe('record');
  expect(time_of_day).toMatchObject({
    hour: [1, 8, 16],
    periods: [{ values: [[0, 1, 2]] }, { values: [[3, 4, 5]] }],
  });
});

it('a record never ends worse than a descent from the start values', () => {
  // The ground value is −14 + x², so x = ±1 fit alike, and the prior favours +1.
  const config = configOf(
    oneLayer([lgSigmaTarget(0, -13, 0.01)], {
      ground: '= -14 + x ^ 2',
      scaleHeight: 4,
      parameters: { x: free(0.8, -2, 2, { mean: 1, sd: 4 }) },
    }),
  );
  const { best, inValleys } = recordMinima(Problem.from(config), config.search, 1, [[-1]]);
  expect(inValleys[0].chi2).toBeCloseTo(0.25, 3);
  expect(best.values[0]).toBeCloseTo(1, 4);
});
