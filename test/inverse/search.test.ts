import { expect, it } from 'vitest';
import { steps } from '../../src/common/numbers.js';
import { runFit } from '../../src/inverse/fit.js';
import { searchMinima } from '../../src/inverse/search/search.js';
import { minimaSentence } from '../../src/report/fit-sentences.js';
import { configOf, free, inProcess, lgSigmaTarget, oneLayer, shippedConfig } from '../support/configs.js';

it('a constant in χ² does not end a search early', async () => {
  const search = 'search.starts=8';
  const knee = 'stratosphere.top_km';
  const far = await runFit(shippedConfig('hybrid.yaml', search, `${knee}.prior.mean=35000`), inProcess);
  const fixed = await runFit(shippedConfig('hybrid.yaml', search, `${knee}=45`), inProcess);
  expect(far.chi2.total - ((35000 - 45) / 5) ** 2).toBeCloseTo(fixed.chi2.total, 2);
  expect(far.warnings.join()).toMatch(/prior of stratosphere.top_km .* far outside its bounds/);
});

it('nor does one from two measurements that contradict each other', async () => {
  const targets = [lgSigmaTarget([0, 0], [-14.5, -13.5], 1e-4), lgSigmaTarget(50, -9, 0.2)];
  const { parameters } = await runFit(configOf(oneLayer(targets, { search: { starts: 1 } })), inProcess);
  expect(parameters[1].value).toBeCloseTo(10 / Math.LN10, 2);
});

it.each([2, 3, 4])('the edges of a ledge are found between measured heights: seed %i', async (seed) => {
  const heightsKm = steps(0, 40, 2);
  const lgSigma = heightsKm.map((h) => -13.6 + h / (5.5 * Math.LN10) - (h > 15 && h < 23 ? 0.5 : 0));
  const config = oneLayer([lgSigmaTarget(heightsKm, lgSigma, 0.05)], {
    ground: -13.6,
    scaleHeight: 5.5,
    search: { seed },
  });
  config.profile.disturbances = [
    { kind: 'ledge', from_km: free(5, 1, 40), to_km: free(11, 1, 40), factor: free(0.5, 0.05, 5) },
  ];
  const { chi2, parameters } = await runFit(configOf(config), inProcess);
  expect(chi2.total).toBeLessThan(1e-3);
  expect(Math.abs(parameters[0].value - 15)).toBeLessThan(1.01);
  expect(Math.abs(parameters[1].value - 23)).toBeLessThan(1.01);
});

it('the list of minima begins with the best point, converged or not', async () => {
  const result = await runFit(
    shippedConfig('hybrid.yaml', 'search={starts: 3, max_iterations: 2}'),
    inProcess,
  );
  expect(result.minima[0]).toMatchObject({ chi2: result.chi2.total, converged: false });
  expect(minimaSentence(result)).toMatch(/\(1 start, not converged\), 2 more not converged/);
});

it('without its assumed targets the default fit finds the far valley that a whole search finds', async () => {
  const config = shippedConfig('hybrid.yaml');
  const { without_assumed: without } = await runFit(config, inProcess);
  const targets = config.targets.filter(({ assumed }) => !assumed);
  const { best } = await searchMinima({ ...config, targets }, inProcess);
  expect(without.chi2).toBeCloseTo(best.chi2, 3);
  expect(without.greatest_move.lg_sigma).toBeGreaterThan(5);
});

// The minima, with their numbers of starts, that version 0.2.0 (commit deaf359) lists for these configs.
it.each([
  ['day.yaml', ['18.9: 14', '49.0: 9', '50.4: 2', '57.8: 5']],
  ['night.yaml', ['12.6: 22', '12.8: 1', '25.4: 1', '53.7: 1']],
])('the starts of %s end in the same minima as in the first release', async (name, released) => {
  const { tally } = await searchMinima(shippedConfig(name), inProcess);
  expect(tally.minima.slice(0, 4).map(({ chi2, starts }) => `${chi2.toFixed(1)}: ${starts}`)).toEqual(
    released,
  );
});
