import { readFileSync } from 'node:fs';
import { inverse, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { mean, steps, variance } from '../../src/common/numbers.js';
import { sampleFiles, sampleReport, sampleSummary } from '../../src/report/sample-report.js';
import { nutsTask } from '../../src/studies/sampling/nuts/chain.js';
import { runNuts } from '../../src/studies/sampling/nuts/rounds.js';
import { runSample } from '../../src/studies/sampling/sample.js';
import { sampleSchema } from '../../src/studies/study-schemas.js';
import { configOf, free, inProcess, lgSigmaTarget, oneLayer } from '../support/configs.js';

const line = (h) => -14 + h / (4 * Math.LN10);
const curved = (curve) => ({
  ground_lg_sigma: -14,
  layers: [{ top_km: 100, scale_height_km: 4 }],
  disturbances: [{ kind: 'smooth', sd: 1, length_km: 20, step_km: 10, ...curve }],
});
const run = (source, settings, checkpoints) =>
  runSample(configOf(source), sampleSchema.parse(settings), inProcess, checkpoints);

describe('a curve fitted to values of lg σ', async () => {
  const data = [
    [20, 0.5, 0.1],
    [50, -0.8, 0.02],
    [60, -0.3, 0.3],
  ];
  const { result } = await run(
    { profile: curved(), targets: data.map(([h, g, error]) => lgSigmaTarget(h, line(h) + g, error)) },
    { effective_size: 2000 },
  );
  const matern = (a, b) =>
    (1 + (Math.sqrt(3) * Math.abs(a - b)) / 20) * Math.exp((-Math.sqrt(3) * Math.abs(a - b)) / 20);
  const precision = inverse(
    new Matrix(data.map(([a, , error]) => data.map(([b]) => matern(a, b) + (a === b ? error ** 2 : 0)))),
  );
  /** Gaussian-process regression. */
  function closedForm(h) {
    const k = Matrix.rowVector(data.map(([a]) => matern(a, h)));
    const weights = k.mmul(precision);
    return { mean: line(h) + weights.dot(data.map(([, g]) => g)), sd: Math.sqrt(1 - weights.dot(k)) };
  }

  it('has the posterior of the closed form, by NUTS', () => {
    expect(result).toMatchObject({ converged: true, sampling: { method: 'nuts', divergences: 0 } });
    for (const h of steps(0, 100, 10)) {
      const { mean, sd } = closedForm(h);
      expect(Math.abs(result.bands.mean[h] - mean) / sd).toBeLessThan(0.1);
      expect(Math.abs(result.bands.sd[h] / sd - 1)).toBeLessThan(0.1);
    }
  });

  it('has the band of its prior, and predicts its targets', () => {
    expect(Math.abs(result.prior_bands.high_95[50] - (line(50) + 1.96))).toBeLessThan(0.2);
    const { mean, sd } = closedForm(60);
    expect(Math.abs(result.targets[2].high_95 - (mean + 1.96 * sd)) / sd).toBeLessThan(0.3);
  });

  it('is shown as a curve, and known by measurements where they are', () => {
    expect(result.plots.parameters).toEqual([expect.stringMatching(/^lg σ at \d+ km$/)]);
    expect(sampleSummary(result)).not.toContain(result.parameters[0].name);
    expect([20, 35, 50].map((h) => result.known_by.by[h])).toEqual(['measurements', null, 'measurements']);
  });
});

describe('two profiles with a tie', async () => {
  const source = {
    parameters: { drop: free(5, 0, 10) },
    profiles: {
      quiet: curved({ step_km: 25 }),
      flare: { from: 'quiet', disturbances: [{ kind: 'shift', by_km: '= -drop' }] },
    },
    targets: [
      { ...lgSigmaTarget(75, line(75), 0.1), of: 'quiet' },
      { ...lgSigmaTarget(75, line(80), 0.1), of: 'flare', assumed: true },
    ],
  };
  const settings = { effective_size: 100, r_hat: 1.05, chains: 4 };
  const saved = [];
  const { result, chains } = await run(source, settings, {
    save: (state) => saved.push(JSON.stringify(state)),
  });

  it('each get their bands and files, and the tie its interval', () => {
    expect(Object.keys(sampleFiles(result, chains))).toEqual([
      'samples.csv',
      'bands-quiet.csv',
      'bands-flare.csv',
    ]);
    expect(Math.abs(result.profiles.flare.bands.median[75] - line(80))).toBeLessThan(0.1);
    expect(Math.abs(result.profiles.quiet.bands.median[75] - line(75))).toBeLessThan(0.1);
    const drop = result.parameters.find(({ name }) => name === 'drop');
    expect(result.derived[0].value).toBeCloseTo(-drop.value, 9);
    expect(sampleReport(result).verdict.join(' ')).toMatch(/assumed, not measured: .*flare/);
  });

  it.each([1, 3])('give the same draws when resumed from checkpoint %i', async (k) =>
    expect((await run(source, settings, { resumeFrom: JSON.parse(saved[k]) })).chains).toEqual(chains),
  );
});

it('a trajectory that meets crossed knees is reported as a divergence', async () => {
  const layers = [free(30, 10, 70), free(50, 10, 70), 100].map((top_km) => ({ top_km, scale_height_km: 4 }));
  const { result } = await run(
    { profile: { ground_lg_sigma: -14, layers }, targets: [lgSigmaTarget(0, -14, 1)] },
    { method: 'nuts', effective_size: 50, r_hat: 1.1, chains: 2 },
  );
  expect(result.sampling.divergences).toBeGreaterThan(0);
  expect(result.warnings.join()).toMatch(/trajectories diverged/);
});

it('a checkpoint of 0.3.0 keeps its draws, and goes on to the closed form', async () => {
  const { state } = JSON.parse(
    readFileSync(new URL('../fixtures/nuts-checkpoint-0.3.0.json', import.meta.url), 'utf8'),
  );
  const earlier = structuredClone(state.chains[1].draws);
  const { result, chains } = await run(
    { profile: curved({ step_km: 100 }), targets: [lgSigmaTarget(0, -13, 1)] },
    { chains: 2 },
    { resumeFrom: state },
  );
  expect(chains[1].draws.slice(0, 50)).toEqual(earlier);
  expect(result.converged).toBe(true);
  expect(Math.abs(result.bands.mean[0] + 13.5)).toBeLessThan(0.07);
  expect(Math.abs(result.bands.sd[0] - Math.SQRT1_2)).toBeLessThan(0.07);
});

/** One chain that has warmed up, and has no draws yet. */
function warmedUp(at, stepSize, nextCheck) {
  const chain = { at, draws: [], lnDensity: [], accepted: 0, gradients: 0, divergences: 0 };
  const tuning = { stepSize, leastTime: 7, tilt: [], drawsPerTrajectory: 4 };
  const state = {
    minima: [],
    tuning,
    round: 3,
    trajectories: 0,
    warmUpGradients: 0,
    nextCheck,
    chains: [chain],
  };
  return { chain, tuning, state };
}

it('slow chains keep fewer draws and take longer trajectories, up to a limit', async () => {
  const { chain, tuning, state } = warmedUp([0], 0.5, 25);
  await runNuts(state, { r_hat: 1.01, effective_size: 1000, max_steps: 5000 }, 1, {
    diagnose: () => ({ r_hat: 2, effective_size: 1 }),
    async run([{ trajectories, drawsPerTrajectory }]) {
      const of = steps(0, trajectories - 1, 1).flatMap((k) =>
        Array(drawsPerTrajectory).fill(state.trajectories + k),
      );
      return [
        {
          at: [0],
          draws: of.map((k) => [k]),
          lnDensity: of,
          accepted: 0,
          gradients: 10 * trajectories,
          divergences: 0,
        },
      ];
    },
  });
  expect(tuning).toMatchObject({ leastTime: 28, drawsPerTrajectory: 1 });
  expect(chain.draws.flat()).toEqual(steps(0, state.trajectories - 1, 1));
  expect(chain.lnDensity).toEqual(chain.draws.flat());
});

it('draws that would fill the memory are thinned, and the run goes on', async () => {
  const at = Array(50_000).fill(0);
  const { chain, tuning, state } = warmedUp(at, 0.1, 1000);
  await runNuts(state, { r_hat: 1.01, effective_size: 10, max_steps: 5000 }, 1, {
    diagnose: () => ({ r_hat: 1, effective_size: 10 }),
    async run([{ done, trajectories, drawsPerTrajectory: share }]) {
      const draws = Array(Math.floor((done + trajectories) * share) - Math.floor(done * share)).fill(at);
      return [{ at, draws, lnDensity: [], accepted: 0, gradients: trajectories, divergences: 0 }];
    },
  });
  expect([state.trajectories, tuning.drawsPerTrajectory, chain.draws.length]).toEqual([1000, 1 / 16, 62]);
});

it('a chain can keep one draw of every fourth trajectory, with no target and no prior', () => {
  const config = configOf(oneLayer([], { scaleHeight: 4 }));
  const { draws } = nutsTask.run({
    ...{ stepSize: 0.5, leastTime: 7, tilt: [0], drawsPerTrajectory: 0.25 },
    ...{ configJson: JSON.stringify(config), minima: [{ mean: [0] }], start: [0], randomKeys: [1] },
    ...{ warmUp: false, done: 3, trajectories: 1597 },
  });
  expect(draws).toHaveLength(400);
  expect(Math.abs(mean(draws.flat()) + 14)).toBeLessThan(0.1);
  expect(Math.abs(variance(draws.flat()) - 1 / 3)).toBeLessThan(0.06);
});
