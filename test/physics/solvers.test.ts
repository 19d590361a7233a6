import { describe, expect, it } from 'vitest';
import { steps } from '../../src/common/numbers.js';
import { Random } from '../../src/common/random.js';
import { dispersion, guidedWaves } from '../../src/physics/dispersion.js';
import { forward } from '../../src/physics/forward.js';
import { riccatiWaves } from '../../src/physics/readable/riccati.js';
import { hybrid } from '../../src/profile/hybrid.js';
import { profileFromNodes, withNodesAt } from '../../src/profile/nodes.js';
import { FAMILIES } from '../support/random-profiles.js';
import { relativeError } from '../support/reference.js';

describe.each(Object.keys(FAMILIES))('on random %s profiles', (family) => {
  it.each([1, 2, 3, 4, 5, 6])('the two solvers agree (seed %i)', (seed) => {
    const random = new Random(seed, family.length);
    const profile = FAMILIES[family](random);
    const radiusKm = seed % 3 === 0 ? 200 + 2000 * random.uniform() : 6371;
    const frequenciesHz = [
      3 + 5 * random.uniform(),
      10 + 90 * random.uniform(),
      ...(seed < 3 ? [100 * 30 ** random.uniform()] : []),
    ];
    const readable = riccatiWaves(profile, frequenciesHz, radiusKm);
    guidedWaves(profile, frequenciesHz, { radiusKm }).forEach((wave, i) => {
      expect(relativeError(wave.nu, readable[i].nu)).toBeLessThan(1e-6);
      expect(relativeError(wave.electricHeightKm, readable[i].electricHeightKm)).toBeLessThan(1e-4);
      expect(wave.nu.im).toBeLessThan(0);
    });
  });

  it('nodes on the straight parts change nothing', () => {
    const profile = FAMILIES[family](new Random(9));
    const [plain, refined] = [profile, withNodesAt(profile, steps(0.3, 100, 0.7))].map((one) =>
      dispersion(one, [8, 76]),
    );
    for (const i of [0, 1])
      expect(relativeError([refined.re[i], refined.im[i]], [plain.re[i], plain.im[i]])).toBeLessThan(1e-6);
  });
});

it('the zeroth mode is followed through an avoided crossing', () => {
  const profile = profileFromNodes([0, 62.1, 100], [-12.8, -9.34, -4.69]);
  expect(
    relativeError(guidedWaves(profile, [3000])[0].nu, riccatiWaves(profile, [3000], 6371)[0].nu),
  ).toBeLessThan(1e-6);
});

it('the zeroth mode is not left for another after a sharp bend', () => {
  const profile = profileFromNodes([0, 35, 60, 95], [-14, -7, -9, -5]);
  const [{ nu }] = riccatiWaves(profile, [3000], 6371);
  for (const frequenciesHz of [[3000], [2000, 3000], [2500, 3000]]) {
    const { re, im } = dispersion(profile, frequenciesHz);
    expect(relativeError([re.at(-1), im.at(-1)], nu)).toBeLessThan(1e-6);
  }
});

it('a thin vacuum under a perfect conductor has λ = (ka)²(1 + h/a), and H_C is its height', () => {
  const [{ nu, electricHeightKm }] = guidedWaves(profileFromNodes([0, 10, 10 + 1e-7], [-30, -30, 20]), [10]);
  const ka = (2 * Math.PI * 10 * 6371) / 299792.458;
  expect(relativeError(nu.mul(nu.add(1)), [ka ** 2 * (1 + 10 / 6371), 0])).toBeLessThan(1e-6);
  expect(relativeError(electricHeightKm, [10 / (1 + 10 / 6371), 0])).toBeLessThan(1e-4);
});

it('scaling lengths by s, and frequency and σ by 1/s, leaves ν as it is', () => {
  const scaled = profileFromNodes(
    hybrid.heightsKm.map((h) => h / 10),
    hybrid.lgSigma.map((lg) => lg + 1),
  );
  const [small, earth] = [dispersion(scaled, [140], { radiusKm: 637.1 }), dispersion(hybrid, [14])];
  expect(relativeError([small.re[0], small.im[0]], [earth.re[0], earth.im[0]])).toBeLessThan(1e-6);
});

it('a result depends on neither the calls before it nor the order of its frequencies', () => {
  const frequenciesHz = [...steps(4, 50, 1), 76, 82];
  const first = dispersion(hybrid, frequenciesHz);
  for (const make of Object.values(FAMILIES)) dispersion(make(new Random(1)), [5, 500]);
  expect(dispersion(hybrid, frequenciesHz)).toEqual(first);
  expect(dispersion(hybrid, frequenciesHz.toReversed()).re).toEqual(first.re.toReversed());
});

it('the integral of the mode’s field gives H_C', () => {
  const { fields, propagation } = forward(hybrid, { frequenciesHz: [8], fields: true });
  const [{ e_r, h_phi }] = fields.waves;
  // q·u²/r² is E_r·H_φ·r, and H_C = a²∫q·u²/r² dr/u²(a).
  const terms = e_r.map(([er, ei], h) =>
    [er * h_phi[h][0] - ei * h_phi[h][1], er * h_phi[h][1] + ei * h_phi[h][0]].map(
      (part) => part * (1 + h / 6371) * (h === 0 ? 0.5 : 1),
    ),
  );
  const integral = [0, 1].map((part) => terms.reduce((total, term) => total + term[part], 0));
  expect(relativeError(integral, propagation[0].electric_height_km)).toBeLessThan(1e-3);
});

it.each([
  [() => profileFromNodes([0, 50, 40], [-14, -9, -8]), /must rise/],
  [() => profileFromNodes([2, 50], [-14, -9]), /starts at the ground/],
  [() => profileFromNodes([0, 50], [-14, NaN]), /not a finite number/],
  [() => dispersion(hybrid, [0]), /frequency must be/],
  [() => dispersion(hybrid, [8], { radiusKm: -1 }), /radius must be/],
])('bad arguments are refused by name (%#)', (call, message) => expect(call).toThrow(message));
