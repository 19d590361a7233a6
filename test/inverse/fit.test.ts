import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { rms, steps } from '../../src/common/numbers.js';
import { TasksStopped } from '../../src/common/tasks.js';
import { Coordinates } from '../../src/inverse/search/coordinates.js';
import { runFit } from '../../src/inverse/fit.js';
import { searchMinima } from '../../src/inverse/search/search.js';
import { greatestLgDifference } from '../../src/inverse/search/minima.js';
import { Problem } from '../../src/inverse/problem.js';
import { modelOf } from '../../src/model/model.js';
import { batches } from '../../src/inverse/search/starts.js';
import { covarianceAt } from '../../src/inverse/errors/uncertainty.js';
import { ionosphericPotentialKv } from '../../src/physics/circuit.js';
import { riccatiWaves } from '../../src/physics/readable/riccati.js';
import { hybrid } from '../../src/profile/hybrid.js';
import { kneeNodes } from '../../src/profile/knees.js';
import { lgSigmaAt, profileFromStored } from '../../src/profile/nodes.js';
import { configOf, free, inProcess, lgSigmaTarget, oneLayer, shippedConfig } from '../support/configs.js';

const fit = (config) => runFit(configOf(config), inProcess);
const fromHybrid = ({ profile }) =>
  hybrid.heightsKm.map((h) => lgSigmaAt(profileFromStored(profile), h) - hybrid.lgSigma[h]);

describe('the shipped configs', () => {
  it.each([
    ['hybrid.yaml', 0.35],
    ['hybrid-refined.yaml', 0.12],
  ])('%s meets the observations, within %f of the Appendix', async (name, distance) => {
    const result = await runFit(shippedConfig(name), inProcess);
    const { fit: ours, hybrid: published } = result.portraits;
    expect(result.converged && result.solver_check.passed).toBe(true);
    expect(ours.ishaq_jones_misfit_percent.re).toBeLessThan(0.2);
    expect(ours.ishaq_jones_misfit_percent.im).toBeLessThan(1.5);
    expect(Math.abs(ours.attenuation_76_Hz_dB_per_Mm - 1.08)).toBeLessThan(0.1);
    expect(Math.abs(ours.attenuation_82_Hz_dB_per_Mm - 1.25)).toBeLessThan(0.125);
    expect(Math.abs(ours.potential_kV / 247 - 1)).toBeLessThan(0.01);
    expect(rms(fromHybrid(result))).toBeLessThan(distance);
    expect(
      [published.ishaq_jones_misfit_percent.re, published.ishaq_jones_misfit_percent.im].map((value) =>
        value.toFixed(2),
      ),
    ).toEqual(['1.24', '3.50']);
  });

  it('seeds 1 to 10 find the same best minimum', async () => {
    const profiles = [];
    for (let seed = 1; seed <= 10; seed++) {
      const { problem, best } = await searchMinima(
        shippedConfig('hybrid.yaml', `search.seed=${seed}`),
        inProcess,
      );
      profiles.push(problem.model.profiles[0].build(best.values));
    }
    for (const profile of profiles) expect(greatestLgDifference(profile, profiles[0])).toBeLessThan(0.01);
  });

  it('appendix.yaml gives back the table from eight knees', async () => {
    const result = await runFit(shippedConfig('appendix.yaml'), inProcess);
    expect(result.profile.height_km).toHaveLength(10);
    expect(rms(fromHybrid(result))).toBeLessThan(0.03);
    expect(Math.max(...fromHybrid(result).map(Math.abs))).toBeLessThan(0.1);
  });

  it('the night ionosphere lies above the day one', async () => {
    const [day, night] = await Promise.all(
      ['day', 'night'].map((name) => runFit(shippedConfig(`${name}.yaml`, 'search.starts=8'), inProcess)),
    );
    for (const { chi2 } of [day, night]) expect(chi2.targets).toBeLessThan(chi2.independent_points);
    expect(
      night.portraits.fit.electric_height_8_Hz_km[0] - day.portraits.fit.electric_height_8_Hz_km[0],
    ).toBeGreaterThan(5);
  });
});

it.each([
  { groundLgSigma: -13.7, topsKm: [30, 58, 100], scaleHeightsKm: [4, 8, 2.9] },
  { groundLgSigma: -13.9, topsKm: [52, 78, 100], scaleHeightsKm: [5.2, 2.6, 4.5] },
])('exact data give back two knees at $topsKm km from the wrong basin', async (knees) => {
  const truth = kneeNodes(knees);
  const frequency_Hz = [...steps(4, 50, 2), 76, 82];
  const nu = riccatiWaves(truth, frequency_Hz, 6371).map((wave) => wave.nu);
  const scale = free(10, 1, 30);
  const result = await fit({
    profile: {
      ground_lg_sigma: free(-13.1, -14.5, -13),
      layers: [
        { top_km: free(8, 5, 95), scale_height_km: scale },
        { top_km: free(15, 5, 95), scale_height_km: scale },
        { top_km: 100, scale_height_km: free(3, 1, 30) },
      ],
    },
    targets: [
      {
        kind: 'dispersion',
        frequency_Hz,
        nu_re: nu.map(({ re }) => re),
        nu_im: nu.map(({ im }) => im),
        re_error: '0.01%',
        im_error: '0.01%',
      },
      { kind: 'potential', kV: ionosphericPotentialKv(truth), error: '0.01%' },
    ],
  });
  expect(result.converged).toBe(true);
  expect(greatestLgDifference(profileFromStored(result.profile), truth)).toBeLessThan(0.01);
});

describe('honest errors', () => {
  it('equal the closed form for two soundings', async () => {
    const { parameters, correlations, band } = await fit(
      oneLayer([lgSigmaTarget(0, -14, 0.1), lgSigmaTarget(50, -9, 0.2)]),
    );
    const H = 50 / (5 * Math.LN10);
    expect(parameters[1].value).toBeCloseTo(H, 4);
    expect(parameters[0].standard_error).toBeCloseTo(0.1, 6);
    expect(parameters[1].standard_error).toBeCloseTo((H / 5) * Math.hypot(0.1, 0.2), 4);
    expect(correlations[0][1]).toBeCloseTo(0.1 / Math.hypot(0.1, 0.2), 4);
    expect(band.lg_sigma_sd[25]).toBeCloseTo(Math.hypot(0.1, 0.2) / 2, 4);
  });

  it('name what nothing determines, and what sits at a bound', async () => {
    const { parameters, warnings } = await fit(oneLayer([lgSigmaTarget(0, -12.5, 0.2)]));
    expect(parameters[0]).toMatchObject({ value: -13, at_bound: 'max' });
    expect(parameters[1]).toMatchObject({ determined_by: 'nothing', standard_error: null });
    expect(warnings.join()).toMatch(/are undetermined.*air.scale_height_km.*are at a bound.*ground_lg_sigma/);
  });

  it('say when one comes from another parameter’s bounds', async () => {
    const { parameters } = await fit(
      oneLayer([lgSigmaTarget(50, -10, 0.001)], { scaleHeight: free(4, 1, 100) }),
    );
    expect(parameters.map(({ determined_by }) => determined_by)).toEqual(['nothing', 'bounds']);
  });

  it('do not call a parameter undetermined that the targets confine well within its bounds', async () => {
    // The ground value is known to ±0.7, which is less well than from its bounds. That gives H ± 0.95 km, in a range of 10 km.
    const { parameters } = await fit(
      oneLayer([lgSigmaTarget(0, -14, 0.7), lgSigmaTarget(50, -10, 0.001)], { scaleHeight: free(4, 2, 12) }),
    );
    expect(parameters.map(({ determined_by }) => determined_by)).toEqual(['nothing', 'bounds']);
    const kmPerLgSigma = 50 / (16 * Math.LN10);
    const [fromGround, own] = [2 * kmPerLgSigma, 10].map((range) => range / Math.sqrt(12));
    expect(parameters[1].standard_error).toBeCloseTo(1 / Math.hypot(1 / fromGround, 1 / own), 3);
  });

  it('keep the priors’ share of χ² apart', async () => {
    const { chi2, parameters } = await fit(
      oneLayer([lgSigmaTarget(0, -14, 0.1)], {
        ground: free(-14, -15, -13, { mean: -13.5, sd: 0.2 }),
        scaleHeight: 4,
      }),
    );
    expect(parameters[0].value).toBeCloseTo(-13.9, 4);
    expect(chi2.targets).toBeCloseTo(1, 2);
    expect(chi2.priors).toBeCloseTo(4, 2);
  });

  it('do not shrink on a finer grid', async () => {
    const [coarse, fine] = await Promise.all(
      [1, 0.1].map((step_Hz) =>
        fit(
          oneLayer([{ kind: 'dispersion', model: 'ishaq-jones', step_Hz, re_error: '1%', im_error: '5%' }], {
            search: { starts: 2 },
          }),
        ),
      ),
    );
    expect(fine.parameters[1].standard_error / coarse.parameters[1].standard_error).toBeCloseTo(1, 2);
    expect(fine.parameters[1].value / coarse.parameters[1].value).toBeCloseTo(1, 3);
  });
});

it('knees never cross, however their bounds overlap', () => {
  const layers = [20, 40, 60].map((start) => ({ top_km: free(start, 1, 120), scale_height_km: 4 }));
  const coordinates = new Coordinates(
    modelOf(
      configOf({
        profile: { ground_lg_sigma: -14, layers: [...layers, { top_km: 100, scale_height_km: 4 }] },
      }),
    ),
  );
  fc.assert(
    fc.property(fc.array(fc.double({ min: 0, max: 1, noNaN: true }), { minLength: 3, maxLength: 3 }), (x) => {
      const [a, b, c] = coordinates.toValues(x);
      return a >= 1 && a < b && b < c && c < 100;
    }),
    { seed: 1 },
  );
});

it('batches hold each start once, in order', () => {
  fc.assert(
    fc.property(fc.nat(3000), fc.nat(3000), (first, count) => {
      const held = [...batches({ first, end: first + count })].flatMap((batch) =>
        Array.from({ length: batch.end - batch.first }, (_, i) => batch.first + i),
      );
      return held.length === count && held.every((index, i) => index === first + i);
    }),
    { seed: 1 },
  );
});

it('an interrupted search keeps the starts that had finished', async () => {
  async function* map(task, inputs) {
    const [first, second, third] = inputs;
    yield task.run(first);
    yield task.run(second);
    throw new TasksStopped('Interrupted.', [task.run(third)]);
  }
  const { search, warnings } = await runFit(shippedConfig('hybrid.yaml'), { map });
  expect(search).toMatchObject({ finished: 3, starts: 32, cut_short: 'Interrupted.' });
  expect(warnings[0]).toMatch(/3 of 32 starts/);
});

it('a knee on the height of a measurement gets the wider errors, from either side', () => {
  const layers = [
    { top_km: free(50, 10, 90), scale_height_km: 2 },
    { top_km: 100, scale_height_km: 8 },
  ];
  const problem = Problem.from(
    configOf({
      profile: { ground_lg_sigma: -20, layers },
      targets: [lgSigmaTarget(50, -9, 0.1), lgSigmaTarget(80, -7.5, 0.1)],
    }),
  );
  // Raising the knee lifts all above it by this much per km. From above 50 km, only the upper target sees that.
  const lgPerKm = Math.LOG10E * (1 / 2 - 1 / 8);
  const sdAt = (kneeKm) => covarianceAt(problem, [kneeKm]).standardErrors[0];
  expect(sdAt(49)).toBeCloseTo(0.1 / lgPerKm / Math.SQRT2, 6);
  for (const kneeKm of [50 - 1e-6, 50, 50 + 1e-6]) expect(sdAt(kneeKm)).toBeCloseTo(0.1 / lgPerKm, 6);
});

it('progress counts every start, though they run in batches', async () => {
  const counts = [];
  const config = configOf(oneLayer([lgSigmaTarget(0, -14, 0.1)], { search: { starts: 200 } }));
  await searchMinima(config, { ...inProcess, onProgress: (done) => counts.push(done) });
  expect(counts).toEqual(steps(1, 200, 1));
});
