import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import {
  fit,
  InputError,
  loadConfig,
  loadProfile,
  lgSigmaAt,
  merge,
  report,
  sample,
  sensitivity,
  series,
  TasksStopped,
} from '../dist/index.js';
import { workspace } from './support/command.js';
import { free, lgSigmaTarget, oneLayer, oneLayerKv } from './support/configs.js';

/** lg σ = ground + slope·h, and a probe that reads lg σ with an offset. All is linear, so the posterior is normal. */
const extensionsWith = (gain = 1) => ({
  forms: {
    line: {
      parameters: ['ground', 'slope'],
      build: ({ ground, slope }, { top_km }) => ({
        heightsKm: [0, top_km],
        lgSigma: [ground, ground + slope * top_km],
      }),
    },
  },
  targets: {
    probe: {
      parameters: ['offset'],
      build: ({ height_km, readings }) => ({
        quantity: 'lg σ',
        observed: readings,
        error: 0.1,
        predict: (cavity, { offset }) => height_km.map((h) => cavity.lgSigma(h) + gain * offset),
      }),
    },
  },
});
const extensions = extensionsWith();
const probed = {
  profile: {
    form: 'line',
    settings: { top_km: 100 },
    parameters: { ground: free(-13.5, -15, -13), slope: free(0.09, 0.07, 0.13) },
  },
  targets: [
    lgSigmaTarget(0, -14, 0.1),
    {
      kind: 'extension',
      use: 'probe',
      settings: { height_km: [0, 50], readings: Float64Array.of(-13.6, -8.6) },
      parameters: { offset: free(0, -2, 2) },
    },
  ],
  search: { starts: 2 },
};
const named = ({ parameters }, name) => parameters.find((one) => one.name === name);

describe('a plain object', () => {
  it('is checked as a file is, and its faults come as data', async () => {
    const error = await fit(
      { ...oneLayer([lgSigmaTarget(0, -14, 0.1)]), serch: {}, radius_km: -1 },
      { extensions },
    ).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.faults.map(({ key }) => key).sort()).toEqual(['radius_km', 'serch']);
    const loop = { profile: {} };
    loop.profile.again = loop;
    for (const bad of [null, undefined, [], loop, { profile: () => 1 }, Promise.resolve({})])
      await expect(loadConfig(bad)).rejects.toBeInstanceOf(InputError);
  });

  it('finds its files in the stated folder, and gives a series’ rows, whole or from shards', async () => {
    const grounds = [-13.9, -13.7];
    const space = workspace({
      'r.csv': `time,potential_kV\n${grounds.map((g, i) => `2020-01-0${i + 1},${oneLayerKv(g, 4)}\n`).join('')}`,
    });
    const given = oneLayer([], {
      scaleHeight: 4,
      series: {
        file: 'r.csv',
        free: ['ground_lg_sigma'],
        targets: [{ kind: 'potential', column: 'potential_kV', error: 5 }],
      },
    });
    const config = await loadConfig(given, { folder: space.path('.') });
    const { rows } = await series(config, { workers: 1 });
    rows.forEach((row, i) => expect(row.ground_lg_sigma).toBeCloseTo(grounds[i], 4));
    expect(rows.map(({ record }) => record)).toEqual([1, 2]);
    expect(readdirSync(space.path('.'))).toEqual(['r.csv']);
    for (const index of [1, 2])
      await series(config, { extensions, shard: { index, count: 2 }, out: space.path(`parts/${index}`) });
    expect((await merge(space.path('parts'))).rows).toEqual(rows);
  });
});

describe('extensions', () => {
  it('are fitted, and two calls keep theirs apart', async () => {
    const gains = [1, 2];
    const results = await Promise.all(gains.map((gain) => fit(probed, { extensions: extensionsWith(gain) })));
    results.forEach((result, i) => {
      expect(named(result, 'slope').value).toBeCloseTo(0.1, 6);
      expect(named(result, 'probe.offset').value).toBeCloseTo(0.4 / gains[i], 5);
      expect(named(result, 'probe.offset').standard_error).toBeCloseTo((0.1 * Math.SQRT2) / gains[i], 4);
    });
  });

  it('the fit without assumptions keeps a parameter of an assumed target that a tie uses', async () => {
    const [atGround, probe] = probed.targets;
    const { without_assumed: without } = await fit(
      {
        ...probed,
        profile: {
          ...probed.profile,
          parameters: { ...probed.profile.parameters, ground: '= probe.offset - 14.3' },
        },
        targets: [atGround, lgSigmaTarget(50, -9.5, 0.1), { ...probe, assumed: true }],
      },
      { extensions },
    );
    // A line through two measurements meets both, with their errors.
    expect(without.band.lg_sigma[0]).toBeCloseTo(-14, 4);
    expect(without.band.lg_sigma[50]).toBeCloseTo(-9.5, 4);
    expect(without.band.lg_sigma_sd[50]).toBeCloseTo(0.1, 4);
  });

  it('are sampled', async () => {
    const { draws } = await sample({ ...probed, sample: { effective_size: 200 } }, { extensions });
    const offsets = draws.values.map((draw) => draw[draws.names.indexOf('probe.offset')]);
    const mean = (list) => list.reduce((a, b) => a + b) / list.length;
    expect(mean(offsets)).toBeCloseTo(0.4, 1);
    expect(Math.sqrt(mean(offsets.map((x) => (x - 0.4) ** 2))) / (0.1 * Math.SQRT2)).toBeCloseTo(1, 0.5);
  });

  it('can be stopped from a timer', async () => {
    const options = { extensions, signal: AbortSignal.timeout(50) };
    await expect(sample({ ...probed, search: { starts: 1e6 } }, options)).rejects.toBeInstanceOf(
      TasksStopped,
    );
  });

  it('are studied, and their parameters are swept by name', async () => {
    const sweep = { kind: 'sweep', vary: { path: 'probe.offset', values: [0.4, 0.6] } };
    const { studies } = await sensitivity(
      { ...probed, sensitivity: sweep },
      { extensions, set: ['slope=0.1'] },
    );
    // Three readings of the ground value, of which two are moved by 2 sd: χ² = 2² · 2/3.
    expect(studies[0].points[0].chi2_total).toBeCloseTo(0, 5);
    expect(studies[0].points[1].chi2_total).toBeCloseTo(8 / 3, 5);
  });

  it('leave a run that opens without them, and that says why it cannot be rerun', async () => {
    const out = workspace().path('run');
    await fit(probed, { extensions, out, report: false });
    expect(lgSigmaAt(await loadProfile(out), 30)).toBeCloseTo(-11, 4);
    expect((await report(out)).html).toContain('probe.offset');
    expect(existsSync(`${out}/report.html`)).toBe(false);
    await expect(loadConfig(out)).rejects.toThrow(/config.yaml:\d+: profile.form: "line" is an extension/);
    const stored = JSON.parse(readFileSync(`${out}/result.json`, 'utf8'));
    expect((await fit(out, { extensions })).chi2).toEqual(stored.chi2);
  });

  it('must be given their parameters', async () => {
    const set = ['targets.1.parameters={ofset: 1}'];
    await expect(loadConfig(probed, { extensions, set })).rejects.toThrow(
      /parameters.ofset: .*Did you mean "offset"/,
    );
  });
});
