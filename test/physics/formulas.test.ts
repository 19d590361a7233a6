import { Complex } from 'complex.js';
import { expect, it } from 'vitest';
import {
  columnResistanceOhmM2,
  fairWeatherFieldVPerM,
  ionosphericPotentialKv,
} from '../../src/physics/circuit.js';
import { PointSources } from '../../src/physics/point-source.js';
import { publishedNu } from '../../src/physics/published-curves.js';
import { uniformSourcePower } from '../../src/physics/uniform-spectrum.js';
import { profileFromNodes } from '../../src/profile/nodes.js';
import { relativeError } from '../support/reference.js';
import { pointSourcePower } from '../support/synthetic.js';

it('the DC circuit of an exponential and of a uniform atmosphere', () => {
  const exponential = profileFromNodes([0, 80], [-14, -14 + 80 / (5 * Math.LN10)]);
  expect(columnResistanceOhmM2(exponential) / (5e3 * 1e14 * (1 - Math.exp(-16)))).toBeCloseTo(1, 12);
  expect(fairWeatherFieldVPerM(exponential, 5, 2)).toBeCloseTo(200 / Math.E, 9);
  expect(ionosphericPotentialKv(profileFromNodes([0, 10], [-13, -13]), 2)).toBeCloseTo(200, 9);
});

it.each([
  ['mushtak-williams', [1.020238, -0.166761]],
  ['kulak-mlynarczyk', [1.02987, -0.152746]],
])('%s at 8 Hz is as published', (model, nu) =>
  expect(relativeError(publishedNu(model, 8, 6371), nu)).toBeLessThan(1e-6),
);

it('the uniform-source spectrum equals its series summed to a million terms', () => {
  for (const lambda of [new Complex(2.07, -0.49), new Complex(3000, -200)]) {
    let series = 0;
    for (let n = 1e6; n >= 0; n--) series += (2 * n + 1) / ((n * (n + 1) - lambda.re) ** 2 + lambda.im ** 2);
    expect(uniformSourcePower(lambda, 8) / ((series * lambda.abs() ** 2) / (16 * Math.PI) ** 2)).toBeCloseTo(
      1,
      5,
    );
  }
});

it.each(['electric', 'magnetic'])(
  'the %s field of a point source equals the hypergeometric series',
  (field) => {
    const thetas = [0.235, 1, 2, 3.06];
    const sources = new PointSources(field, thetas, 4.7);
    const powers = new Float64Array(thetas.length);
    for (const [f, nu] of [
      [6, new Complex(0.7, -0.13)],
      [35, new Complex(5.4, -0.45)],
    ]) {
      const lambda = nu.mul(nu.add(1));
      sources.powers(lambda.re, lambda.im, f, powers, 0);
      thetas.forEach((theta, k) =>
        expect(powers[k] / pointSourcePower(field, nu, f, theta)).toBeCloseTo(1, 5),
      );
    }
  },
);
