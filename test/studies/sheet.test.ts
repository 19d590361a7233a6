import fc from 'fast-check';
import { determinant, Matrix } from 'ml-matrix';
import { expect, it } from 'vitest';
import { dot, mean, steps, sum } from '../../src/common/numbers.js';
import { Random } from '../../src/common/random.js';
import { Problem } from '../../src/inverse/problem.js';
import { Metric } from '../../src/studies/sampling/nuts/metric.js';
import { PosteriorSheet } from '../../src/studies/sampling/nuts/sheet.js';
import { liftingProblem } from '../../src/studies/sampling/nuts/stand-ins.js';
import { Stepper } from '../../src/studies/sampling/nuts/step.js';
import { addStep, emptySums, fittedTilt } from '../../src/studies/sampling/nuts/tilt.js';
import { isImpassable, transition } from '../../src/studies/sampling/nuts/trajectory.js';
import { posterior } from '../../src/studies/sampling/posterior.js';
import { configOf, free, lgSigmaTarget, oneLayer, shippedConfig } from '../support/configs.js';

const normals = (count, random) => Float64Array.from({ length: count }, () => random.normal());

/** x and y are standard normal, and (y − x² + 1)·exp(0.7x) is measured to be 0 ± 1e-4. */
const parabola = {
  lift: ([x, y]) => Float64Array.of(1e4 * (y - x * x + 1) * Math.exp(0.7 * x), x, y),
  placeAt(point) {
    const [[x, y], lifted] = [point, this.lift(point)];
    const scale = 1e4 * Math.exp(0.7 * x);
    const row = Float64Array.of(0.7 * lifted[0] - 2 * x * scale, scale);
    return {
      point,
      lifted,
      lnDensity: -dot(lifted, lifted) / 2,
      gradient: Float64Array.of(-x - lifted[0] * row[0], -y - lifted[0] * row[1]),
      metric: new Metric([row], Float64Array.of(1, 1)),
    };
  },
};

it.each([0, 1])('trajectories along a thin parabola match quadrature, with a tilt of %d', (tilt) => {
  const stepper = new Stepper(parabola, Float64Array.of(tilt, 0));
  const random = new Random(3);
  let place = parabola.placeAt(Float64Array.of(0, -1));
  const xs = Array.from({ length: 8000 }, () => {
    const lengths = { stepSize: 0.2 + 0.5 * random.uniform(), leastSteps: 8, mostSteps: 64 };
    return (place = transition(stepper, place, lengths, random).place).point[0];
  });
  const grid = steps(-4, 4, 0.01);
  const weights = grid.map((x) => Math.exp(-0.7 * x - (x * x + (x * x - 1) ** 2) / 2));
  for (const power of [1, 2]) {
    const moment = sum(grid.map((x, i) => weights[i] * x ** power)) / sum(weights);
    expect(Math.abs(mean(xs.map((x) => x ** power)) - moment)).toBeLessThan(0.05);
  }
});

it('a step that is taken can be retraced, even if it is far too long', () => {
  const stepper = new Stepper(parabola, Float64Array.of(0.3, -0.2));
  const random = new Random(5);
  const misses = steps(1, 2000, 1).flatMap(() => {
    const x = random.normal();
    const from = { place: parabola.placeAt(Float64Array.of(x, x * x - 1)), momentum: normals(2, random) };
    const there = stepper.step(from, 1);
    return there ? Math.abs(stepper.step(there, -1)?.place.point[0] - x) : [];
  });
  expect(misses.length).toBeGreaterThan(500);
  expect(misses.length).toBeLessThan(2000);
  expect(mean(misses.map((miss) => Number(miss < 0.02)))).toBeGreaterThan(0.995);
});

it('the metric has the determinant and the inverse of AᵀA', () =>
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 8 }),
      fc.integer({ min: 1, max: 9 }),
      fc.nat(),
      (size, count, seed) => {
        const random = new Random(seed);
        const rows = Array.from({ length: count }, () => normals(size, random));
        const diagonal = normals(size, random).map(Math.exp);
        const lift = new Matrix([...rows.map((row) => [...row]), ...Matrix.diag([...diagonal]).to2DArray()]);
        const metric = new Metric(rows, diagonal);
        expect(metric.lnSize).toBeCloseTo(Math.log(determinant(lift.transpose().mmul(lift))) / 2, 8);
        const [point, move] = [normals(size, random), normals(size, random)];
        const lifted = Float64Array.from(lift.mmul(Matrix.columnVector([...move])).to1DArray());
        metric
          .moved(point, metric.along(lifted))
          .forEach((entry, j) => expect(entry).toBeCloseTo(point[j] + move[j], 8));
      },
    ),
    { seed: 1, numRuns: 40 },
  ));

it('a place has the density of the posterior, and the derivatives of that and of its lift', () => {
  const problem = Problem.from(
    configOf(
      oneLayer([{ kind: 'potential', kV: 247, error: 60 }, lgSigmaTarget(50, -9, 1)], {
        ground: free(-13.8, -15, -13, { mean: -14, sd: 0.5 }),
        scaleHeight: free(4, 3, 8),
        current_density_pA_per_m2: free(1.7, 0.5, 6, { median: 1.7, factor: 1.5 }),
      }),
    ),
  );
  const sheet = new PosteriorSheet(problem, [0, 0, 0]);
  const offsets = [1, 2, 3, 4].map((seed) => {
    const point = normals(3, new Random(seed));
    const { metric, gradient, lnDensity } = sheet.placeAt(point);
    const lnSlopes = [0, 1, 2].map((j) => {
      const [low, high] = [-1e-5, 1e-5].map((step) => sheet.placeAt(point.with(j, point[j] + step)));
      expect((high.lnDensity - low.lnDensity) / 2e-5).toBeCloseTo(gradient[j], 4);
      const column = sheet.lift(high.point).map((entry, i) => (entry - low.lifted[i]) / 2e-5);
      metric
        .moved(new Float64Array(3), metric.along(column))
        .forEach((entry, k) => expect(entry).toBeCloseTo(Number(k === j), 5));
      const [below, above] = [low, high].map((place) => sheet.coordinates.toValues(place.point)[j]);
      return Math.log(above - below);
    });
    return lnDensity - sum(lnSlopes) - posterior(problem).ln(sheet.coordinates.toValues(point));
  });
  for (const offset of offsets) expect(offset).toBeCloseTo(offsets[0], 5);
});

it('the tilt is the slope of ln det L over the steps of all chains', () => {
  const random = new Random(2);
  const placeAt = (point) => ({ point, metric: { lnSize: dot(point, [2, 0, -1]) } });
  const ofChains = [emptySums(3), emptySums(3)];
  for (let k = 0; k < 200; k++)
    addStep(ofChains[k % 2], placeAt(normals(3, random)), placeAt(normals(3, random)));
  fittedTilt(ofChains).forEach((slope, j) => expect(slope).toBeCloseTo([2, 0, -1][j], 1));
});

it('a spectrum is lifted by a stand-in that is as stiff as itself, and has exact derivatives', () => {
  const problem = Problem.from(shippedConfig('stations/spectrum.yaml'));
  const values = [-13.8, 10, 3.2, 35, 5, 57, 8, 70, 2.2, 3.3];
  const lifting = liftingProblem(problem, values);
  const [ofSpectrum, ofStandIn] = [problem, lifting].map((one) => one.dataJacobian(values).slice(0, -3));
  const differenced = lifting.differences(values, (moved) => lifting.dataResiduals(moved));
  expect(ofStandIn).toHaveLength(16);
  for (const j of [4, 5, 6, 8]) {
    const length = (rows) => Math.hypot(...rows.map((row) => row[j]));
    expect(length(ofStandIn) / length(ofSpectrum)).toBeCloseTo(1, 1);
    expect(
      Math.hypot(...ofStandIn.map((row, i) => row[j] - differenced[i][j])) / length(ofStandIn),
    ).toBeLessThan(1e-3);
  }
  const sheet = new PosteriorSheet(problem, Array(10).fill(0));
  const { chi2, point } = sheet.placeAt(Float64Array.from(sheet.coordinates.toPoint(values)));
  expect(chi2).toBeCloseTo(problem.dataChi2(sheet.coordinates.toValues(point)), 3);
});

it('χ² is Infinity above its limit, and else the sum over all targets', () => {
  const problem = Problem.from(shippedConfig('hybrid.yaml'));
  const values = problem.parameters.map(({ start }) => start);
  const whole = sum(problem.dataResiduals(values).map((residual) => residual ** 2));
  expect(problem.dataChi2(values, 1.000001 * whole) / whole).toBeCloseTo(1, 12);
  for (const share of [-1, 1e-6, 0.999999]) expect(problem.dataChi2(values, share * whole)).toBe(Infinity);
});

it('a cliff in the density is impassable, and a step that was merely too long is not', () => {
  const cliff = {
    ...parabola,
    placeAt: (point) => ({ ...parabola.placeAt(point), ...(point[0] > 0.1 && { lnDensity: -1e4 }) }),
  };
  const failed = {
    from: { place: parabola.placeAt(Float64Array.of(0, -1)), momentum: Float64Array.of(1, 0) },
    size: 1,
  };
  expect(
    [cliff, parabola].map((sheet) => isImpassable(new Stepper(sheet, new Float64Array(2)), failed, 0.1)),
  ).toEqual([true, false]);
});
