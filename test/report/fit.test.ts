import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { steps } from '../../src/common/numbers.js';
import { runFit } from '../../src/inverse/fit.js';
import { kneesFollowing } from '../../src/inverse/following-knees.js';
import { readProfile } from '../../src/io/config/load.js';
import { tableNames } from '../../src/io/runs/file-names.js';
import { hybrid } from '../../src/profile/hybrid.js';
import { kneeNodes } from '../../src/profile/knees.js';
import { lgSigmaAt } from '../../src/profile/nodes.js';
import { fitFiles } from '../../src/report/fit-files.js';
import { fitSummary } from '../../src/report/fit-summary.js';
import { reportOf } from '../../src/report/reports.js';
import { compareProfiles } from '../../src/studies/compare.js';
import { configOf, free, inMemory, inProcess, lgSigmaTarget, oneLayer } from '../support/configs.js';

const search = { starts: 1 };
const stored = async (source) => JSON.parse(JSON.stringify(await runFit(configOf(source), inProcess)));
const allText = (result) => `${fitSummary(result)} ${JSON.stringify(reportOf(result))}`.replace(/\s+/g, ' ');
const riseTo = (h) => h / (4 * Math.LN10);

describe('a fit of day and night', () => {
  const layers = [{ top_km: 100, scale_height_km: 4 }];
  const source = {
    current_density_pA_per_m2: free(1.3, 0.5, 6),
    profiles: {
      day: { ground_lg_sigma: free(-13.8, -15, -13), layers },
      night: { ground_lg_sigma: '= day.ground_lg_sigma - 0.5', layers },
    },
    cavity: { kind: 'day-night' },
    targets: [
      { ...lgSigmaTarget(0, -13.5, 0.02), of: 'day' },
      { kind: 'ground-field', of: 'night', V_per_m: 200, error: 1 },
    ],
    knees: 0,
    search,
  };
  let result;
  beforeAll(async () => (result = await stored(source)));
  const read = (path, profile?) => {
    const files = inMemory({
      ...fitFiles(result),
      'r.json': JSON.stringify(result),
      'c.yaml': JSON.stringify(source),
    });
    return readProfile(path, { profile }, { files, warn: () => undefined }).profile;
  };

  it('shows the tie, j and the mean cavity', () => {
    expect(fitSummary(result)).toMatch(/night.ground_lg_sigma +-14.000 ± 0.020 tied/);
    // j = Eσ, with a relative error of hypot(0.02·ln 10, 0.005).
    expect(allText(result)).toContain('j is 2.000 ± 0.093 pA/m²');
    expect(allText(result)).toMatch(/mean cavity, mode 1.*Re ν, night.*Re ν, mean cavity/);
    const [day, night, mean] = [result.profiles.day, result.profiles.night, result.mean_cavity].map(
      ({ predictions }) => predictions.resonances[0].crossing_Hz,
    );
    expect((mean - day) / (night - day)).toBeCloseTo(0.5, 0);
  });

  it('writes the files that the run folder expects, and each is a PROFILE', () => {
    expect(Object.keys(fitFiles(result)).sort()).toEqual(tableNames('fit', [], source).sort());
    for (const file of ['profile-night.csv', 'knees-night.yaml'])
      expect(lgSigmaAt(read(file), 50)).toBeCloseTo(-14 + riseTo(50), 3);
  });

  it('gives a profile by its name, and refuses to guess', () => {
    expect(read('r.json', 'Night').lgSigma[0]).toBeCloseTo(-14, 3);
    expect(read('c.yaml', 'night').lgSigma[0]).toBeCloseTo(-14.3, 9);
    for (const path of ['r.json', 'c.yaml']) expect(() => read(path)).toThrow(/day and night.*--profile/);
    expect(() => read('r.json', 'nigt')).toThrow(/no profile named "nigt".*night/);
    expect(() => read('hybrid', 'day')).toThrow(/no profile named/);
    const [warnings, night] = [[], { source: 'r.json', profile: 'night' }];
    const files = { 'r.json': JSON.stringify(result) };
    const { profile, reference } = configOf({ profile: night, reference: night }, { files, warnings });
    for (const { lg_sigma } of [profile, reference]) expect(lg_sigma[0]).toBeCloseTo(-14, 3);
    expect(warnings).toEqual([]);
  });
});

it('off Earth, nothing of Earth is shown unless it is asked for', async () => {
  const mars = oneLayer([lgSigmaTarget([0, 50], [-13.8, -8.4], 0.1)], { radius_km: 3390, search });
  const result = await stored(mars);
  const compared = compareProfiles([{ name: 'a', profile: hybrid }], { radiusKm: 3390, currentPaPerM2: 1 });
  for (const text of [
    allText(result),
    allText({ ...result, reference: undefined }),
    JSON.stringify(reportOf(compared)),
  ])
    expect(text).not.toMatch(/hybrid|ishaq/i);
  expect(allText(await stored({ ...mars, reference: 'hybrid' }))).toContain(
    'The reference (hybrid) lies outside',
  );
});

it('says where the band widens without an assumed target, though the profile stays', async () => {
  const targets = [
    lgSigmaTarget(0, -14, 0.1),
    lgSigmaTarget(10, -14 + 10 / (4 * Math.LN10), 0.2),
    { ...lgSigmaTarget(50, -14 + 50 / (4 * Math.LN10), 0.1), assumed: true },
  ];
  const result = await stored(oneLayer(targets, { search }));
  const moved = { ...result.without_assumed, greatest_move: { height_km: 0, lg_sigma: -0.25 } };
  const text = allText({ ...result, without_assumed: moved });
  expect(text).toContain('changes by up to 0.25, at 0 km');
  // The three points lie on one line.
  expect(allText(result)).toMatch(/changes by less than 0.001\. The band is more than twice as wide/);
  const from = Number(/more than twice as wide at (\d+)-100 km/.exec(text)[1]);
  // The variance of a straight line through the first `count` of the three points.
  const variance = (h, count) => {
    const points = [
      [0, 100],
      [10, 25],
      [50, 100],
    ].slice(0, count);
    const [s0, s1, s2] = [0, 1, 2].map((n) => points.reduce((total, [km, w]) => total + w * km ** n, 0));
    return (s2 - 2 * s1 * h + s0 * h * h) / (s0 * s2 - s1 * s1);
  };
  expect([from - 1, from].map((h) => variance(h, 2) > 4 * variance(h, 3))).toEqual([false, true]);
});

it('without its assumed target, a weighted mean moves and widens as in the closed form', async () => {
  const targets = [
    { ...lgSigmaTarget(0, -14, 0.1), name: 'guess', assumed: true, cite: 'a paper' },
    lgSigmaTarget(0, -13.5, 0.2),
  ];
  const result = await stored(oneLayer(targets, { scaleHeight: 4, search }));
  expect(result.band.lg_sigma[0]).toBeCloseTo(-13.9, 3);
  expect(allText(result)).toMatch(
    /changes by up to 0.4, at \d+ km\. There its 95% band goes from ±0.18 to ±0.39/,
  );
  expect(fitSummary(result)).toMatch(/measured target +observed.*\ncond.*\nassumed target +assumed.*\nguess/);
  expect(allText(result)).toContain('a paper');
  const alone = await stored(oneLayer([targets[0]], { scaleHeight: 4, search }));
  expect(allText(alone)).toContain('Every target is assumed');
  expect(allText(alone)).not.toContain('observed');
});

it('a smooth curve is one item, and its free sd gets a warning', async () => {
  const { profile, ...rest } = oneLayer([lgSigmaTarget([20, 40], [-11, -10], 0.1)], {
    ground: -14,
    scaleHeight: 4,
    search,
  });
  const disturbances = [{ kind: 'smooth', sd: free(1, 0.3, 3), step_km: 10 }];
  const result = await stored({ ...rest, profile: { ...profile, disturbances } });
  expect(allText(result)).toContain('a smooth curve, free at 11 heights');
  expect(allText(result)).not.toContain('deviate');
  expect(result.warnings.join()).toMatch(/cannot estimate smooth.sd.*kneefit sample/);
});

it('the knee model that follows a knee model is that model, whatever the band', () => {
  const height_km = steps(0, 100, 1);
  const knees = fc.tuple(
    fc.integer({ min: 8, max: 40 }),
    fc.integer({ min: 50, max: 90 }),
    fc.constantFrom(-20, 9, 15),
  );
  fc.assert(
    fc.property(knees, ([low, high, middleKm]) => {
      const truth = kneeNodes({
        groundLgSigma: -14,
        topsKm: [low, high, 100],
        scaleHeightsKm: [4, middleKm, 2],
      });
      const band = {
        height_km,
        lg_sigma: height_km.map((h) => lgSigmaAt(truth, h)),
        lg_sigma_sd: height_km.map((h) => 0.1 + h / 100),
      };
      const { layers, lg_sigma_rms } = kneesFollowing(band, 2);
      expect(layers.map(({ top_km }) => top_km)).toEqual([low, high, 100]);
      expect(lg_sigma_rms).toBeLessThan(1e-5);
    }),
    { seed: 1, numRuns: 15 },
  );
});

it('a height counts by 1/sd² in that model', () => {
  const { profile } = kneesFollowing(
    { height_km: [0, 1, 2], lg_sigma: [-14, -11, -12], lg_sigma_sd: [1, 0.5, 1] },
    0,
  );
  // The line passes through the weighted mean at the middle.
  expect((profile.lg_sigma[0] + profile.lg_sigma[1]) / 2).toBeCloseTo((-14 - 44 - 12) / 6, 4);
});
