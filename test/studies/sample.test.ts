import { describe, expect, it } from 'vitest';
import { mean, steps, sum } from '../../src/common/numbers.js';
import { Random } from '../../src/common/random.js';
import { diagnose } from '../../src/studies/sampling/diagnostics.js';
import { runSample } from '../../src/studies/sampling/sample.js';
import { sampleSchema } from '../../src/studies/study-schemas.js';
import { configOf, free, inProcess, lgSigmaTarget, oneLayer, oneLayerKv } from '../support/configs.js';

async function sample(source, settings = {}) {
  const { result, chains } = await runSample(configOf(source), sampleSchema.parse(settings), inProcess);
  return { ...result, draws: chains.flatMap(({ draws }) => draws) };
}
const midpoints = (min, max, count = 400) => steps(0.5, count, 1).map((i) => min + ((max - min) * i) / count);

function expectMoments(found, points, weights) {
  const moment = (power) => sum(points.map((value, i) => weights[i] * value ** power)) / sum(weights);
  const sd = Math.sqrt(moment(2) - moment(1) ** 2);
  expect(Math.abs(found.mean - moment(1)) / sd).toBeLessThan(0.1);
  expect(Math.abs(found.sd - sd) / sd).toBeLessThan(0.1);
}

const METHODS = ['metropolis', 'nuts'];

it.each(METHODS)('%s: a skewed, bounded posterior of two parameters matches quadrature', async (method) => {
  const result = await sample(
    oneLayer([{ kind: 'potential', kV: 247, error: 60 }], {
      ground: free(-13.8, -13.9, -13),
      scaleHeight: free(4, 2, 20, { median: 4, factor: 2 }),
    }),
    { method },
  );
  const grid = midpoints(-13.9, -13).flatMap((ground) => midpoints(2, 20).map((H) => [ground, H]));
  const weights = grid.map(
    ([ground, H]) => Math.exp(-0.5 * (((oneLayerKv(ground, H) - 247) / 60) ** 2 + Math.log2(H / 4) ** 2)) / H,
  );
  expect(result.converged).toBe(true);
  result.parameters.forEach((found, j) =>
    expectMoments(
      found,
      grid.map((point) => point[j]),
      weights,
    ),
  );
  expectMoments(
    result.predictions.find(({ name }) => name === 'potential_kV'),
    grid.map((point) => oneLayerKv(...point)),
    weights,
  );
  expectMoments(
    { mean: result.bands.mean[50], sd: result.bands.sd[50] },
    grid.map(([ground, H]) => ground + 50 / (H * Math.LN10)),
    weights,
  );
});

it('nuts: a V_I known to 1e-5 leaves a curved line, whose density has a closed form', async () => {
  const { converged, parameters } = await sample(
    oneLayer([{ kind: 'potential', kV: 247, error: 0.0025 }], {
      ground: free(-13.8, -15, -12, { mean: -13.4, sd: 0.2 }),
      scaleHeight: free(4, 2, 20),
    }),
    { method: 'nuts' },
  );
  const heights = midpoints(2, 20);
  const grounds = heights.map((H) => Math.log10(oneLayerKv(0, H) / 247));
  const weights = grounds.map((ground) => Math.exp(-0.5 * ((ground + 13.4) / 0.2) ** 2));
  expect(converged).toBe(true);
  expectMoments(parameters[0], grounds, weights);
  expectMoments(parameters[1], heights, weights);
});

it('with no information it returns the prior, knees in order', async () => {
  const knee = (start) => free(start, 10, 70);
  const { parameters, converged } = await sample({
    profile: {
      ground_lg_sigma: free(-14, -15, -13, { mean: -14, sd: 0.1 }),
      layers: [
        { top_km: knee(20), scale_height_km: free(4, 2, 30) },
        { top_km: knee(50), scale_height_km: free(4, 2, 30, { median: 6, factor: 1.3 }) },
        { top_km: 100, scale_height_km: 4 },
      ],
    },
    targets: [lgSigmaTarget(0, -14, 1e6)],
  });
  const density = (min, max, at) => [midpoints(min, max), midpoints(min, max).map(at)];
  expect(converged).toBe(true);
  expectMoments(parameters[0], ...density(-15, -13, (lg) => Math.exp(-50 * (lg + 14) ** 2)));
  expectMoments(parameters[1], ...density(10, 70, (h) => 70 - h));
  expectMoments(parameters[2], ...density(2, 30, () => 1));
  expectMoments(parameters[3], ...density(10, 70, (h) => h - 10));
  expectMoments(
    parameters[4],
    ...density(2, 30, (H) => Math.exp(-0.5 * (Math.log(H / 6) / Math.log(1.3)) ** 2) / H),
  );
});

it.each(METHODS)('%s: two separate peaks get their own weights', async (method) => {
  // The profile has a dip, and the value observed at 50 km lies on both of its sides.
  const { draws, converged } = await sample(
    {
      profile: {
        height_km: [0, 45, 50, 65, 100],
        lg_sigma: [-14, -9, -11, -9, -3],
        disturbances: [{ kind: 'shift', above_km: 30, fixed_below_km: 10, by_km: free(1, -14, 4.5) }],
      },
      targets: [lgSigmaTarget(50, -10, 0.02)],
    },
    { method },
  );
  expect(converged).toBe(true);
  // The slopes are 2/15 and 2/5 per km, so the peaks' widths, and weights, are as 3 to 1.
  expect(Math.abs(mean(draws.map(([by]) => Number(by < 0))) - 0.75)).toBeLessThan(0.03);
  expect(draws.every(([by]) => Math.abs(by + 7.5) < 1 || Math.abs(by - 2.5) < 0.4)).toBe(true);
});

it('says so when the limit comes first, the data are missed or a bound holds the posterior', async () => {
  const { converged, warnings } = await sample(oneLayer([lgSigmaTarget(0, -12, 0.1)]), {
    r_hat: 1.0000001,
    max_steps: 5000,
    effective_size: 100,
  });
  expect(converged).toBe(false);
  expect(warnings.join('\n')).toMatch(
    /^NOT CONVERGED.*\n.*differs from these targets.*conductivity 0 km.*\nThe draws of these parameters gather at a bound.*: ground_lg_sigma\.$/m,
  );
});

describe('the diagnostics', () => {
  function chains(memory, change = (value) => value) {
    return [0, 1, 2, 3].map((c) => {
      const random = new Random(c);
      let x = random.normal();
      return Array.from({ length: 5000 }, (_, i) =>
        change((x = memory * x + Math.sqrt(1 - memory ** 2) * random.normal()), c, i),
      );
    });
  }

  it('give an autoregressive chain its known effective size', () => {
    const { r_hat, effective_size } = diagnose(chains(0.8));
    expect(r_hat).toBeLessThan(1.01);
    expect(Math.abs(effective_size / (20_000 / 9) - 1)).toBeLessThan(0.2);
  });

  it.each([
    ['sits elsewhere', (value, c) => value + (c === 0 ? 1 : 0)],
    ['is wider', (value, c) => value * (c === 0 ? 3 : 1)],
    ['drifts with the others', (value, _, i) => value + i / 2500],
    ['never moves', (_, c) => c],
  ])('notice a chain that %s', (_, change) =>
    expect(diagnose(chains(0, change)).r_hat).toBeGreaterThan(1.05),
  );
});
