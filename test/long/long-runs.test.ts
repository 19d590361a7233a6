import { spawnSync } from 'node:child_process';
import { appendFileSync, existsSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { ROOT, shipped, until, workspace } from '../support/command.js';
import { free, oneLayer, oneLayerKv } from '../support/configs.js';

const potential = { kind: 'potential', kV: 247, error: 10 };
const series = (count) => ({
  'c.yaml': oneLayer([], {
    series: {
      file: 'v.csv',
      free: 'ground_lg_sigma',
      targets: [{ kind: 'potential', column: 'V', error: 1 }],
    },
  }),
  'v.csv': ['hour,V', ...Array.from({ length: count }, (_, i) => `${i},${200 + (i % 97)}`)].join('\n'),
});

async function killOnce(space, args, condition) {
  const { child, ended } = space.start(args);
  await until(condition);
  child.kill('SIGKILL');
  await ended;
}

describe('series', () => {
  it('follows the synthetic ionosphere within its errors, gaps and all', async () => {
    const space = workspace();
    expect((await space.run('series', shipped('stations/series.yaml'), '--out', 'r')).status).toBe(0);
    const rows = space.csv('r/series.csv');
    const pulls = rows.map(
      (row, hour) => (row['shift.by_km'] - 3 * Math.sin((2 * Math.PI * hour) / 24)) / row['shift.by_km_sd'],
    );
    expect(Math.abs(Math.hypot(...pulls) / Math.sqrt(48) - 1)).toBeLessThan(0.3);
    expect(rows[5]).toMatchObject({ status: 'ok', independent_points: 2, note: 'missing: f3_Hz' });
    expect(space.json('r/result.json').trend.axis).toBe('time');
  });

  it('marks bad records and goes on', async () => {
    const space = workspace({
      ...series(0),
      'v.csv': 'time;V\n=a;250,5\nb;\nc;25O\nd;-999\ne;5e4\nf;260\ng;1e6\n',
    });
    await space.run('series', 'c.yaml', '--out', 'r', '--no-report');
    const rows = space.csv('r/series.csv');
    expect(rows.map(({ status }) => status)).toEqual([
      'ok',
      'no-data',
      'bad-record',
      'bad-record',
      'poor-fit',
      'ok',
      'bad-record',
    ]);
    expect(rows[0].time).toBe("'=a");
    expect(oneLayerKv(rows[0].ground_lg_sigma, 4)).toBeCloseTo(250.5, 3);
  });

  it('takes a column for each spectrum', async () => {
    const space = workspace();
    const lines = readFileSync(shipped('stations/synthetic-spectrum.csv'), 'utf8')
      .trim()
      .split('\n')
      .slice(2);
    space.write(
      's.csv',
      [
        'f_Hz,dawn,gap,dusk',
        ...lines.map((line, i) => `${line},,${i === 50 ? '' : 7 * line.split(',')[1]}`),
      ].join('\n'),
    );
    space.write('c.yaml', {
      profile: { source: 'hybrid', disturbances: [{ kind: 'shift', by_km: free(2, -9, 9) }] },
      series: { file: 's.csv', free: 'shift.by_km', targets: [{ kind: 'spectrum', field: 'magnetic' }] },
    });
    await space.run('series', 'c.yaml', '--out', 'r', '--no-report');
    const [dawn, gap, dusk] = space.csv('r/series.csv');
    expect(gap).toMatchObject({ time: 'gap', status: 'no-data' });
    for (const row of [dawn, dusk]) expect(Math.abs(row['shift.by_km'])).toBeLessThan(row['shift.by_km_sd']);
  });

  it('killed in mid-line, moved and resumed, loses and doubles nothing', async () => {
    const space = workspace(series(2500));
    await space.run('series', 'c.yaml', '--out', 'whole', '--no-report');
    const partial = 'r/series.partial.csv';
    await killOnce(
      space,
      ['series', 'c.yaml', '--out', 'r', '--workers', '1'],
      () => existsSync(space.path(partial)) && space.read(partial).length > 2000,
    );
    appendFileSync(space.path(partial), '77,76,o');
    expect(
      (await space.run('series', 'c.yaml', '--out', 'r', '--resume', '--set', 'radius_km=6000')).stderr,
    ).toMatch(/config differs at radius_km/);
    renameSync(space.path('r'), space.path('moved'));
    rmSync(space.path('v.csv'));
    expect((await space.run('series', 'moved', '--resume', '--no-report')).status).toBe(0);
    for (const file of ['series.csv', 'result.json'])
      expect(space.read(`moved/${file}`)).toBe(space.read(`whole/${file}`));
  });
});

it.each([
  ['series', series(50), 'series.csv'],
  [
    'sensitivity',
    {
      'c.yaml': oneLayer([potential], {
        search: { starts: 2 },
        sensitivity: { kind: 'sweep', starts: 2, vary: { path: 'targets.0.error', from: 0, to: 6, step: 1 } },
      }),
    },
    'sweep.csv',
  ],
])(
  'merged shards of %s equal the single run, and a missing or foreign one is named',
  async (command, files, table) => {
    const space = workspace(files);
    const run = (...args) => space.run(command, 'c.yaml', '--no-report', ...args);
    await Promise.all([run('--out', 'whole'), run('--shard', '1/2', '--out', 'parts/a', '--workers', '1')]);
    await Promise.all([
      run('--shard', '2/2', '--out', 'other', '--seed', '5', '--workers', '1'),
      run('--shard', '2/2', '--out', 'parts/b', '--workers', '1'),
    ]);
    const refused = await space.run('merge', 'parts/a', 'other', '--out', 'm');
    expect(refused.status).toBe(2);
    expect(refused.stderr).toMatch(/other does not belong.*search.seed\.\nMissing: shard 2 of 2/);
    expect((await space.run('merge', 'parts', '--out', 'm', '--no-report')).status).toBe(0);
    for (const file of [table, 'result.json', 'config.yaml'])
      expect(space.read(`m/${file}`)).toBe(space.read(`whole/${file}`));

    const older = space.json('parts/a/result.json');
    space.write('parts/a/result.json', { ...older, shard: { ...older.shard, kneefit_version: '0.1.0' } });
    expect((await space.run('merge', 'parts', '--out', 'mixed', '--no-report')).status).toBe(0);
    expect(space.json('mixed/result.json').warnings.join()).toMatch(/made by kneefit 0.1.0 and /);
  },
);

it('a sweep that was stopped before its first point still has a report', async () => {
  const space = workspace();
  await space.run(
    'sensitivity',
    shipped('studies/sweep.yaml'),
    '--out',
    'r',
    '--no-report',
    '--shard',
    '1/40',
  );
  const result = space.json('r/result.json');
  space.write('r/result.json', { ...result, studies: [{ ...result.studies[0], points: [] }] });
  expect((await space.run('report', 'r')).status).toBe(0);
  expect(space.read('r/report.html')).toContain('The sweep contains no point.');
});

it('sample, killed and resumed with other workers, gives what the unbroken run gives', async () => {
  const space = workspace({
    'c.yaml': oneLayer([potential], { search: { starts: 2 }, sample: { chains: 4, effective_size: 200 } }),
  });
  await space.run('sample', 'c.yaml', '--out', 'whole', '--no-report', '--workers', '2');
  await killOnce(
    space,
    ['sample', 'c.yaml', '--out', 'r', '--workers', '1'],
    () => existsSync(space.path('r/checkpoint.json')) && space.json('r/checkpoint.json').state,
  );
  expect(existsSync(space.path('r/result.json'))).toBe(false);
  expect((await space.run('sample', 'c.yaml', '--out', 'r')).stderr).toMatch(/--resume/);
  expect((await space.run('sample', 'r', '--resume', '--no-report', '--workers', '3')).status).toBe(0);
  for (const file of ['samples.csv', 'bands.csv', 'result.json'])
    expect(space.read(`r/${file}`)).toBe(space.read(`whole/${file}`));
  expect(space.read('r/samples.csv')).toMatch(/^ground_lg_sigma,air.scale_height_km,/);
});

it('the coverage script runs an experiment, and prints its row', () => {
  const args = ['tools/run.js', 'tools/coverage/coverage.js', 'knees', '--count', '1'];
  const { stdout, stderr } = spawnSync(process.execPath, args, { cwd: ROOT, encoding: 'utf8' });
  expect({ stdout, stderr }).toEqual({
    stdout: expect.stringMatching(/^\| knees \| 1 \| [01] \| \d+\.\d /m),
    stderr: '',
  });
});
