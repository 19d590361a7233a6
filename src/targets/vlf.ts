import * as z from 'zod';
import { KeyError } from '../common/errors.js';
import { dot, sum } from '../common/numbers.js';
import type { Cavity } from '../model/cavity.js';
import { absoluteErrors, errorScale, type ErrorScale } from '../model/measurements/error-spec.js';
import { error, heightKm, name, range } from '../model/fields.js';
import { waitSpiesSigmaSPerM } from '../profile/electrons.js';
import { checkPositive } from './differences.js';
import { targetKind } from './target.js';

const HALF_RANGE_KM = 5;
/** Simpson's rule on this many intervals stands for the integral over the range. */
const INTERVALS = 20;
const LN_SIGMA_AT_H_PRIME = Math.log(waitSpiesSigmaSPerM(0, 0, 1));

const BETA_SCALE: ErrorScale = {
  ofPercent: (percent, beta) => (Math.abs(beta) * percent) / 100,
  ofAmount: () => undefined,
  units: 'no unit, as it is in 1/km',
};

export const vlfKind = targetKind({
  schema: z
    .strictObject({
      kind: z.literal('vlf'),
      name,
      h_prime_km: z.number().max(10_000).describe('The reference height h′ of Wait and Spies'),
      h_prime_error: error,
      beta_per_km: z.number().describe('Their sharpness β'),
      beta_error: error,
      range_km: range(heightKm)
        .optional()
        .describe('Where a straight line is fitted to ln σ; h′ ± 5 km by default'),
    })
    .describe(
      'h′ and β from VLF. They are compared with a straight line fitted to ln σ; VLF propagation is not computed',
    ),
  build(config) {
    checkPositive(config, 'h_prime_km', 'beta_per_km');
    if (config.minus !== undefined && !config.range_km)
      throw new KeyError(
        ['range_km'],
        'This key is missing. A difference in h′ does not say at which heights the lines are fitted.',
      );
    const { h_prime_km: hPrimeKm, beta_per_km: beta } = config;
    const [lowKm, highKm] = config.range_km ?? [
      Math.max(0, hPrimeKm - HALF_RANGE_KM),
      hPrimeKm + HALF_RANGE_KM,
    ];
    const middleKm = (lowKm + highKm) / 2;
    const at = Array.from({ length: INTERVALS + 1 }, (_, i) => lowKm + (i / INTERVALS) * (highKm - lowKm));
    const weights = at.map((_, i) => (i % INTERVALS === 0 ? 1 : 2 + 2 * (i % 2)) / (3 * INTERVALS));
    const variance = sum(at.map((h, i) => weights[i] * (h - middleKm) ** 2));
    // What each lg σ adds to the line's ln σ at the middle, and to its slope.
    const perMean = weights.map((weight) => Math.LN10 * weight);
    const perSlope = at.map((h, i) => (perMean[i] * (h - middleKm)) / variance);
    function predict(cavity: Cavity): number[] {
      const lgSigma = at.map((h) => cavity.lgSigma(h));
      const slope = dot(perSlope, lgSigma);
      return [middleKm + (LN_SIGMA_AT_H_PRIME - dot(perMean, lgSigma)) / slope, slope];
    }
    return {
      label: 'VLF',
      quantity: 'h′ and β',
      pointNames: ['h′ (km)', 'β (1/km)'],
      observed: [hPrimeKm, beta],
      error: [
        ...absoluteErrors(config.h_prime_error, [hPrimeKm], 'h_prime_error', errorScale('height_km')),
        ...absoluteErrors(config.beta_error, [beta], 'beta_error', BETA_SCALE),
      ],
      weight: [1, 1],
      frequenciesHz: [],
      predict,
      derivative(cavity, [ofHeight, ofSlope]) {
        const [height, slope] = predict(cavity);
        at.forEach((h, i) => {
          cavity.addLgSigma(ofHeight, h, -(perMean[i] + (height - middleKm) * perSlope[i]) / slope);
          cavity.addLgSigma(ofSlope, h, perSlope[i]);
        });
      },
    };
  },
});
