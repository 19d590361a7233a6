import { Complex } from 'complex.js';
import { describe, expect, it } from 'vitest';
import { dispersion, guidedWaves } from '../../src/physics/dispersion.js';
import { columnResistanceOhmM2 } from '../../src/physics/circuit.js';
import { leastAttenuatedModes } from '../../src/physics/readable/modes.js';
import { quickRiccatiNu, riccatiEigenfrequencyHz, riccatiWaves } from '../../src/physics/readable/riccati.js';
import { ResonanceBand } from '../../src/physics/resonance-band.js';
import { resonances } from '../../src/physics/resonances.js';
import { hybrid } from '../../src/profile/hybrid.js';
import { referenceCases, relativeError } from '../support/reference.js';

describe.each(referenceCases)(
  'against a separate solver: $name',
  ({ profile, radius_km: radiusKm, propagation, ...reference }) => {
    const frequenciesHz = propagation.map((row) => row.frequency_Hz);

    it.each([
      ['fast', () => guidedWaves(profile, frequenciesHz, { radiusKm })],
      ['readable', () => riccatiWaves(profile, frequenciesHz, radiusKm)],
    ])('the %s solver gives ν, H_C and H_L', (_, solve) => {
      solve().forEach((wave, i) => {
        expect(relativeError(wave.nu, propagation[i].nu)).toBeLessThan(1e-6);
        expect(relativeError(wave.electricHeightKm, propagation[i].electric_height_km)).toBeLessThan(1e-4);
        expect(relativeError(wave.magneticHeightKm, propagation[i].magnetic_height_km)).toBeLessThan(1e-4);
      });
    });

    it('the quick way of the readable solver gives ν', () => {
      quickRiccatiNu(profile, frequenciesHz, radiusKm).forEach((nu, i) =>
        expect(relativeError(nu, propagation[i].nu)).toBeLessThan(1e-6),
      );
    });

    it('ν is as good when it is interpolated in a dense grid', () => {
      const dense = Array.from({ length: 400 }, (_, i) => 3 * (Math.max(...frequenciesHz) / 3) ** (i / 399));
      const { re, im } = dispersion(profile, [...frequenciesHz, ...dense], { radiusKm });
      propagation.forEach(({ nu }, i) => expect(relativeError([re[i], im[i]], nu)).toBeLessThan(1e-6));
    });

    it('the column resistance', () => {
      expect(Math.abs(columnResistanceOhmM2(profile) / reference.column_resistance_ohm_m2 - 1)).toBeLessThan(
        1e-9,
      );
    });
  },
);

describe.each(referenceCases.filter((entry) => entry.resonances))(
  'resonances: $name',
  ({ profile, radius_km, resonances: expected }) => {
    it('crossing, eigenfrequency, Q and peak', () => {
      const numbers = (r) => [r.crossing_Hz, ...r.eigenfrequency_Hz, r.q, r.peak_Hz];
      resonances(profile, radius_km, expected.length).forEach((found, n) =>
        numbers(found).forEach((value, k) =>
          expect(Math.abs(value - numbers(expected[n])[k])).toBeLessThan(1e-3),
        ),
      );
    });

    it('the same from the one solve that fits use', () => {
      const band = new ResonanceBand(
        expected.map(({ mode }) => mode),
        radius_km,
      );
      const read = band.reader(dispersion(profile, band.frequenciesHz, { radiusKm: radius_km }));
      for (const {
        mode,
        crossing_Hz,
        peak_Hz,
        q,
        eigenfrequency_Hz: [re, im],
      } of expected) {
        for (const [quantity, value] of Object.entries({
          crossing: crossing_Hz,
          peak: peak_Hz,
          q,
          eigenfrequency: re,
          width: 2 * im,
          'half-width': im,
        }))
          expect(Math.abs(read(mode, quantity) - value)).toBeLessThan(1e-3);
      }
    });
  },
);

it.each(referenceCases.flatMap((entry) => (entry.modes ?? []).map((modes) => ({ ...entry, ...modes }))))(
  'the least attenuated modes: $name, $frequency_Hz Hz',
  ({ profile, radius_km, frequency_Hz, least_attenuated_lambda: expected }) => {
    const found = leastAttenuatedModes(profile, radius_km, frequency_Hz, expected.length);
    expect(found).toHaveLength(expected.length);
    found.forEach((lambda, i) => expect(relativeError(lambda, new Complex(expected[i]))).toBeLessThan(1e-5));
  },
);

it('the built-in hybrid is the table that the reference solved', () => {
  expect(hybrid).toEqual(referenceCases[0].profile);
});

it('the readable solver finds an eigenfrequency from a rough guess, and takes frequencies in any order', () => {
  const [{ resonances: expected, propagation }] = referenceCases;
  const found = riccatiEigenfrequencyHz(hybrid, 6371, 1, new Complex(8, 0.8));
  expect(relativeError(found, expected[0].eigenfrequency_Hz)).toBeLessThan(1e-5);
  const rows = [propagation[2], propagation[0], propagation[1]];
  riccatiWaves(
    hybrid,
    rows.map((row) => row.frequency_Hz),
    6371,
  ).forEach(({ nu }, i) => expect(relativeError(nu, rows[i].nu)).toBeLessThan(1e-6));
});
