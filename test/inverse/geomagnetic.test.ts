import { readFileSync } from 'node:fs';
import { Complex } from 'complex.js';
import { describe, expect, it } from 'vitest';
import { withFewKnees } from '../../src/explorer/knees.js';
import { draftOf } from '../../src/explorer/source.js';
import { field } from '../../src/library/field.js';
import { freedoms } from '../../src/inverse/errors/freedoms.js';
import { fitFiles } from '../../src/report/fit-files.js';
import { fieldSentences } from '../../src/report/fit-sentences.js';
import { runFit } from '../../src/inverse/fit.js';
import { Problem } from '../../src/inverse/problem.js';
import { readProfile } from '../../src/io/config/load.js';
import { modelOf, profilesAt } from '../../src/model/model.js';
import { startValues } from '../../src/model/parameters.js';
import { forward } from '../../src/physics/forward.js';
import { profileFromStored } from '../../src/profile/nodes.js';
import { PosteriorSheet } from '../../src/studies/sampling/nuts/sheet.js';
import { configOf, free, inMemory, inProcess, shippedConfig } from '../support/configs.js';
import { relativeError } from '../support/reference.js';

const REFERENCE = JSON.parse(
  readFileSync(new URL('../support/magnetised-reference.json', import.meta.url), 'utf8'),
);
const [VERTICAL, EAST, WEST] = REFERENCE;
const nodesOf = ({ height_km, lg_sigma }) => ({ height_km, lg_sigma });
const [DAY, NIGHT] = [nodesOf(EAST), nodesOf(REFERENCE[4])];
const nuAt = (entry, f) => entry.propagation.find((row) => row.frequency_Hz === f).nu;
const dbPerMm = (nu) => (-nu[1] * 20) / Math.LN10 / 6.371;
const attenuation = (more) => ({ kind: 'attenuation', frequency_Hz: 76, dB_per_Mm: 1, error: 0.01, ...more });
const lifted = (start) => [{ kind: 'correction', height_km: [70, 100], lg_factor: free(start, -1, 1) }];

describe('forward', () => {
  it('sets the isotropic wave, east and west beside the path, in the order asked', () => {
    const { geomagnetic, propagation } = forward(profileFromStored(WEST), { frequenciesHz: [76, 8, 76] });
    const plain = forward(profileFromStored(DAY), { frequenciesHz: [76, 8, 76] });
    expect(geomagnetic).toEqual(WEST.geomagnetic);
    expect(Object.keys(plain.propagation[0])).not.toContain('isotropic');
    propagation.forEach(({ frequency_Hz, nu, eastward, westward, isotropic, electric_height_km }, i) => {
      for (const [actual, entry] of [
        [nu, WEST],
        [westward.nu, WEST],
        [eastward.nu, EAST],
      ])
        expect(relativeError(actual, nuAt(entry, frequency_Hz))).toBeLessThan(1e-5);
      expect(relativeError(isotropic.nu, plain.propagation[i].nu)).toBeLessThan(1e-6);
      expect(electric_height_km).toEqual(plain.propagation[i].electric_height_km);
    });
  });

  it('warns of a top that matters, and not of one that the wave cannot reach', () => {
    const warningsAt = (dip_deg) =>
      forward({ ...profileFromStored(DAY), geomagnetic: { field_nT: 32_000, dip_deg, azimuth_deg: 0 } })
        .warnings;
    const low = profileFromStored({
      ...EAST,
      height_km: DAY.height_km.slice(0, -1),
      lg_sigma: DAY.lg_sigma.slice(0, -1),
    });
    expect(forward(low).warnings.join()).toMatch(/continued from 95 km for another 10 km, ν moves by/);
    expect(warningsAt(0)).toEqual([]);
  });

  it.each([
    [{ frequenciesHz: [8, 301] }, /works up to 300 Hz/],
    [{ modes: 2 }, /only without a geomagnetic field/],
    [{ fields: true }, /only without a geomagnetic field/],
  ])('refuses %j', (options, message) =>
    expect(() => forward(profileFromStored(EAST), options)).toThrow(message),
  );

  it('refuses a field that lacks a number', () =>
    expect(() => forward({ ...profileFromStored(DAY), geomagnetic: { field_nT: 5e4, dip_deg: 60 } })).toThrow(
      /azimuth_deg must be/,
    ));
});

describe('a config', () => {
  it('hands the field on through from and source, unless another is given', () => {
    const files = { 'east.yaml': JSON.stringify({ profile: { ...DAY, geomagnetic: EAST.geomagnetic } }) };
    const profiles = {
      a: { source: 'east.yaml' },
      b: { from: 'a', disturbances: [{ kind: 'shift', by_km: -3 }] },
      c: { from: 'b', geomagnetic: 'none' },
      d: { source: 'east.yaml', geomagnetic: 'dipole' },
    };
    const fields = profilesAt(modelOf(configOf({ profiles }, { files })), []).map(
      ({ geomagnetic }) => geomagnetic,
    );
    expect(fields).toEqual([EAST.geomagnetic, EAST.geomagnetic, undefined, 'dipole']);
  });

  it('warns of electrons only where they have no field, and names the key', () => {
    const warningsOf = (geomagnetic) => {
      const warnings = [];
      const ionosphere = { kind: 'wait-spies', h_prime_km: 74, beta_per_km: 0.3 };
      configOf(
        { profiles: { air: { source: 'hybrid', geomagnetic }, day: { from: 'air', ionosphere } } },
        { warnings },
      );
      return warnings.join();
    };
    expect(warningsOf(undefined)).toMatch(/Set the key geomagnetic/);
    expect(warningsOf('dipole')).toBe('');
  });

  it.each([
    [{ kind: 'potential', kV: 250, error: 9, geomagnetic: EAST.geomagnetic }, /Only a target for one path/],
    [attenuation({ frequency_Hz: 900 }), /targets\[0\]: .* works up to 300 Hz/],
  ])('refuses the target %j', (target, message) =>
    expect(() => configOf({ profile: { ...DAY, geomagnetic: 'dipole' }, targets: [target] })).toThrow(
      message,
    ),
  );

  it('measured-magnetised.yaml is measured.yaml with the dipole', () => {
    const [plain, magnetised] = ['measured.yaml', 'measured-magnetised.yaml'].map((name) =>
      shippedConfig(name),
    );
    const day = { ...plain.profiles.day, geomagnetic: 'dipole' };
    expect(magnetised.profiles).toEqual({ ...plain.profiles, day });
    expect(magnetised.targets).toEqual(plain.targets);
  });
});

describe('a problem', () => {
  it('shows each target the field of its own path, or else that of the profile', () => {
    const targets = [EAST, WEST, {}].map(({ geomagnetic }) => attenuation({ geomagnetic }));
    const problem = Problem.from(
      configOf({ profile: { ...DAY, geomagnetic: VERTICAL.geomagnetic }, targets }),
    );
    [EAST, WEST, VERTICAL].forEach((entry, t) =>
      expect(problem.predict([])[t][0]).toBeCloseTo(dbPerMm(nuAt(entry, 76)), 4),
    );
  });

  it('has the Jacobian that differences give, through the mean of day and night', () => {
    const problem = Problem.from(
      configOf({
        profiles: {
          day: { ...DAY, geomagnetic: VERTICAL.geomagnetic, disturbances: lifted(0.1) },
          night: { ...NIGHT, geomagnetic: WEST.geomagnetic, disturbances: lifted(0.1) },
        },
        cavity: 'day-night',
        targets: [
          attenuation(),
          attenuation({ geomagnetic: EAST.geomagnetic }),
          { kind: 'magnetic-height', frequency_Hz: 8, km: 95, error: 1 },
          {
            kind: 'phase-velocity',
            of: 'day',
            minus: 'night',
            geomagnetic: EAST.geomagnetic,
            frequency_Hz: 45,
            c_over_v: 0.1,
            error: 0.01,
          },
        ],
      }),
    );
    const values = startValues(problem.model);
    const differences = problem.differences(values, (moved) => problem.residuals(moved));
    problem.jacobian(values).forEach((row, i) => {
      const error = Math.hypot(...row.map((entry, j) => entry - differences[i][j]));
      expect(error).toBeLessThan(3e-3 * Math.hypot(...row));
    });
  });

  it.each([
    ['the profile', { geomagnetic: EAST.geomagnetic }, {}],
    ['a target', {}, { geomagnetic: EAST.geomagnetic }],
  ])('samples and judges by the magnetised solver, under the field of %s', (_, ofProfile, ofTarget) => {
    const profile = {
      ...DAY,
      ...ofProfile,
      disturbances: [{ kind: 'correction', height_km: [0, 110], lg_factor: free(0, -1, 1) }],
    };
    const problem = Problem.from(configOf({ profile, targets: [attenuation(ofTarget)] }));
    const { lifted, gradient } = new PosteriorSheet(problem, [0, 0]).placeAt(new Float64Array(2));
    const [residual] = lifted;
    expect(Math.abs(residual)).toBeCloseTo((dbPerMm(nuAt(EAST, 76)) - 1) / 0.01, 2);
    const [slopes] = problem.differences([0, 0], (moved) => problem.residuals(moved));
    // In the middle of the range from −1 to 1, a value moves half as fast as its logit.
    slopes.forEach((slope, j) => expect(gradient[j] / (residual * slope)).toBeCloseTo(-0.5, 2));
    // Raising both ends of the correction is the first of the freedoms that undo the priors.
    const lift = freedoms(problem, [0, 0]).find(({ undoes }) => undoes === 'priors');
    expect(lift.residuals[0] / (slopes[0] + slopes[1])).toBeCloseTo(1, 1);
  });

  it('is fitted back to the reference, and its run is a magnetised profile', async () => {
    const nu = EAST.propagation.map((row) => row.nu);
    const target = {
      kind: 'dispersion',
      frequency_Hz: EAST.propagation.map((row) => row.frequency_Hz),
      nu_re: nu.map(([re]) => re),
      nu_im: nu.map(([, im]) => im),
      re_error: '0.1%',
      im_error: '1%',
    };
    const profile = { ...DAY, geomagnetic: EAST.geomagnetic, disturbances: lifted(0.05) };
    const result = await runFit(
      configOf({ profile, targets: [target], search: { starts: 1 }, knees: 5 }),
      inProcess,
    );
    for (const { value } of result.parameters) expect(Math.abs(value)).toBeLessThan(1e-3);
    expect(result.solver_check.passed).toBe(true);
    expect(
      relativeError(result.propagation.nu[result.propagation.frequency_Hz.indexOf(8)], nuAt(EAST, 8)),
    ).toBeLessThan(1e-4);
    // With no field the same knees would miss Re ν by 80 sd at 8 Hz alone.
    expect(result.knee_model.chi2).toBeLessThan(100);
    expect(fieldSentences(result).join(' ')).toMatch(/along the geomagnetic field.*is an effective/);
    const saved = { files: inMemory(fitFiles(result)), warn: () => undefined };
    expect(readProfile('knees.yaml', {}, saved).profile.geomagnetic).toEqual(EAST.geomagnetic);
    const files = inMemory({ 'result.json': JSON.stringify(result) });
    expect(readProfile('result.json', {}, { files, warn: () => undefined }).profile.geomagnetic).toEqual(
      EAST.geomagnetic,
    );
  });
});

it('the explorer keeps the field when it turns nodes into knees, and those into fewer', () => {
  const files = inMemory({
    'east.yaml': JSON.stringify({ profile: { ...DAY, geomagnetic: EAST.geomagnetic } }),
  });
  const draft = draftOf('east.yaml', {}, { files, warn: () => undefined }, shippedConfig('hybrid.yaml'));
  for (const { config } of [draft, withFewKnees(draft, 0, 2)])
    expect(config.profile).toMatchObject({ layers: expect.any(Array), geomagnetic: EAST.geomagnetic });
});

describe('field', () => {
  const options = { station: [47, 17], source: [0, 20], frequenciesHz: [76, 8] };

  it.each([
    ['a config', { profile: { ...DAY, geomagnetic: EAST.geomagnetic } }, undefined],
    ['a config with another field', { profile: { ...DAY, geomagnetic: 'dipole' } }, EAST.geomagnetic],
    ['a profile', profileFromStored(DAY), EAST.geomagnetic],
  ])('takes H_C from the isotropic solve and H_L = S²H_C, for %s', async (_, cavity, geomagnetic) => {
    const result = await field(cavity, { ...options, geomagnetic });
    const plain = await field(cavity, { ...options, geomagnetic: 'none' });
    result.heights.forEach(({ frequency_Hz, electric_height_km, magnetic_height_km }, i) => {
      const nu = new Complex(nuAt(EAST, frequency_Hz));
      const s2 = nu.mul(nu.add(1)).div(((2 * Math.PI * frequency_Hz * 6371) / 299_792.458) ** 2);
      expect(relativeError(magnetic_height_km, s2.mul(plain.heights[i].electric_height_km))).toBeLessThan(
        2e-5,
      );
      expect(relativeError(electric_height_km, plain.heights[i].electric_height_km)).toBeLessThan(1e-5);
    });
    expect(result.geomagnetic).toEqual([{ side: 'uniform', field: EAST.geomagnetic }]);
    expect(result.warnings.join()).toMatch(/every place and direction/);
    expect(plain.warnings).toEqual([]);
  });

  it('warns of a top that matters', async () => {
    const low = profileFromStored({
      height_km: DAY.height_km.slice(0, -1),
      lg_sigma: DAY.lg_sigma.slice(0, -1),
    });
    const { warnings } = await field(low, { ...options, geomagnetic: 'dipole' });
    expect(warnings).toEqual([expect.stringMatching(/continued from 95 km/)]);
  });

  it.each([
    ['mushtak-williams', { geomagnetic: 'dipole' }, /acts on a conductivity profile/],
    [profileFromStored(EAST), { frequenciesHz: [8, 400] }, /works up to 300 Hz/],
    [profileFromStored(DAY), { geomagnetic: { field_nT: 5e4 } }, /dip_deg must be/],
  ])('refuses what it cannot solve (%#)', (cavity, more, message) =>
    expect(field(cavity, { ...options, ...more })).rejects.toThrow(message),
  );
});
