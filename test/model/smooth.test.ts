import fc from 'fast-check';
import { expect, it } from 'vitest';
import { dot, steps, sum } from '../../src/common/numbers.js';
import { Random } from '../../src/common/random.js';
import { Problem } from '../../src/inverse/problem.js';
import { riccatiWaves } from '../../src/physics/readable/riccati.js';
import { lgSigmaAt } from '../../src/profile/nodes.js';
import { configOf, free, lgSigmaTarget, oneLayer, shippedConfig } from '../support/configs.js';

const withCurve = (curve, targets = [], rest = {}) => {
  const config = oneLayer(targets, { ground: -14, scaleHeight: 4, ...rest });
  config.profile.disturbances = [{ kind: 'smooth', ...curve }];
  return config;
};

it('a smooth curve has the Matérn 3/2 covariance, times its taper', () => {
  const { model, parameters } = Problem.from(
    configOf(withCurve({ sd: 1.5, length_km: 12, from_km: 35, to_km: 60 })),
  );
  const zero = parameters.map(() => 0);
  const [{ build }] = model.profiles;
  const response = (h) =>
    zero.map((_, j) => lgSigmaAt(build(zero.with(j, 1)), h) - lgSigmaAt(build(zero), h));
  const matern = (d) => (1 + (Math.sqrt(3) * d) / 12) * Math.exp((-Math.sqrt(3) * d) / 12);
  expect(dot(response(70), response(70))).toBeCloseTo(2.25, 9);
  expect(dot(response(70), response(85))).toBeCloseTo(2.25 * matern(15), 9);
  expect(dot(response(45), response(65))).toBeCloseTo(2.25 * 0.4 * matern(20), 9);
  expect(dot(response(35), response(35))).toBeCloseTo(0, 12);
});

it('a grid too fine to finish is refused with its size', () =>
  expect(() => configOf(withCurve({ step_km: 1e-6 }))).toThrow(
    /step_km: .*100,000,001 points.*limit is 300/,
  ));

const NEAR_THE_DATA = ['profiles.day.layers.0.scale_height_km=4.2'];
const CASES = {
  'day and night, with a free spread and length': shippedConfig(
    'measured.yaml',
    ...NEAR_THE_DATA,
    'spread={start: 1, min: 0.5, max: 2}',
    'length_km={start: 20, min: 10, max: 40}',
    'day.smooth.step_km=10',
    'night.smooth.step_km=7',
    'targets.1={kind: magnetic-height, frequency_Hz: 8.5, km: 95, error: 1}',
    'targets.2={kind: ground-field, V_per_m: 86, error: 5}',
    'night.smooth.from_km=0',
  ),
  'a curve on free knees, under a shift': configOf({
    profile: {
      ground_lg_sigma: free(-14, -15, -13),
      layers: [
        { top_km: free(54, 52, 56), scale_height_km: free(5, 4, 6) },
        { top_km: 100, scale_height_km: 3 },
      ],
      disturbances: [
        { kind: 'smooth', step_km: 20 },
        { kind: 'shift', by_km: free(2, 1, 3) },
        { kind: 'smooth', name: 'second', step_km: 17, from_km: 40, top_km: 90 },
      ],
    },
    targets: [
      { kind: 'attenuation', frequency_Hz: steps(10, 900, 10), dB_per_Mm: steps(0.1, 9, 0.1), error: '10%' },
      { kind: 'potential', kV: 247, error: 10 },
      lgSigmaTarget([55.5, 120], [-9, -3], 0.2),
    ],
  }),
};

it.each(Object.keys(CASES))('the Jacobian equals differences: %s', (name) => {
  const problem = Problem.from(CASES[name]);
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const random = new Random(seed);
      const values = problem.parameters.map(
        ({ curve, start }) => start + (curve ? 0.3 * random.normal() : 0.2 * random.uniform()),
      );
      const rows = problem.jacobian(values);
      values.forEach((value, j) => {
        const [low, high] = [-1e-4, 1e-4].map((step) => problem.residuals(values.with(j, value + step)));
        const column = high.map((residual, i) => (residual - low[i]) / 2e-4);
        const misses = rows.map((row, i) => Math.abs(row[j] - column[i]) / Math.max(1, ...row.map(Math.abs)));
        expect(Math.max(...misses), problem.parameters[j].name).toBeLessThan(1e-3);
      });
    }),
    { seed: 1, numRuns: 4 },
  );
});

it('the mean cavity equals a fine sum over the globe of the readable solver’s heights', () => {
  const sides = { day: [-13.8, -9, -2], night: [-13.6, -10.5, -3] };
  const profiles = Object.fromEntries(
    Object.entries(sides).map(([name, lg_sigma]) => [name, { height_km: [0, 55, 110], lg_sigma }]),
  );
  const problem = Problem.from(
    configOf({ profiles, cavity: { kind: 'day-night', terminator_deg: 100, terminator_width_deg: 30 } }),
  );
  const [day, night] = Object.values(sides).map(
    (lgSigma) => riccatiWaves({ heightsKm: [0, 55, 110], lgSigma }, [14], 6371)[0],
  );
  const rings = steps(0.05, 180, 0.1).map((deg) => ({
    area: (Math.sin((deg * Math.PI) / 180) * 0.1 * Math.PI) / 360,
    t: Math.min(1, Math.max(0, (deg - 85) / 30)),
  }));
  const meanInverse = (key) =>
    rings
      .map(({ area, t }) =>
        day[key]
          .mul(1 - t)
          .add(night[key].mul(t))
          .inverse()
          .mul(area),
      )
      .reduce((a, b) => a.add(b));
  const lambda = meanInverse('electricHeightKm')
    .div(meanInverse('magneticHeightKm'))
    .mul(((2 * Math.PI * 14 * 6371) / 299_792.458) ** 2);
  const [ofDay, ofNight, mean] = problem.cavities([]);
  const { nu } = mean.wave(14);
  expect(nu.mul(nu.add(1)).div(lambda).sub(1).abs()).toBeLessThan(1e-5);
  const conductance = sum(
    rings.map(({ area, t }) => area * ((1 - t) / ofDay.potentialKv() + t / ofNight.potentialKv())),
  );
  expect(mean.potentialKv() * conductance).toBeCloseTo(1, 5);
});

it('a vlf target gives back h′ and β of a Wait-Spies ionosphere', () => {
  const { targets, ...rest } = oneLayer(
    [{ kind: 'vlf', h_prime_km: 84, h_prime_error: 1, beta_per_km: 0.5, beta_error: '10%' }],
    { ground: -16, scaleHeight: 20 },
  );
  rest.profile.ionosphere = { kind: 'wait-spies', h_prime_km: 85.1, beta_per_km: 0.63 };
  const [[hPrimeKm, beta]] = Problem.from(configOf({ ...rest, targets })).predict([]);
  expect(hPrimeKm).toBeCloseTo(85.1, 5);
  expect(beta).toBeCloseTo(0.63, 5);
});
