import { Complex } from 'complex.js';
import * as z from 'zod';
import { wavenumberPerKm } from '../common/constants.js';
import { KeyError } from '../common/errors.js';
import type { Dispersion } from '../physics/dispersion.js';
import { cOverV, lambdaFromNu } from '../physics/propagation.js';
import { errorScale } from '../model/measurements/error-spec.js';
import { frequencyHz, oneOrMany } from '../model/fields.js';
import { loadCurve, measurementFields, measurements, recordFields, valueReader } from './measurements.js';
import { checkPositive } from './differences.js';
import { targetKind } from './target.js';

export const phaseVelocityKind = targetKind({
  onePath: true,
  schema: z
    .strictObject({
      kind: z.literal('phase-velocity'),
      frequency_Hz: oneOrMany(frequencyHz).optional(),
      c_over_v: oneOrMany(z.number()).optional().describe('c/v, about 1.3 on Earth'),
      v_over_c: oneOrMany(z.number()).optional().describe('v/c, in place of c_over_v'),
      ...measurementFields,
    })
    .describe('The phase velocity of the zeroth mode'),
  load(config, source) {
    const inverse = config.file !== undefined && source.table(config.file, config).has('v_over_c');
    const key = inverse ? 'v_over_c' : 'c_over_v';
    return loadCurve(config, source, [[key, key, 'error']]);
  },
  build(config, radiusKm) {
    checkPositive(config, 'c_over_v', 'v_over_c');
    if (config.c_over_v !== undefined && config.v_over_c !== undefined)
      throw new KeyError(['v_over_c'], 'Give either c_over_v or v_over_c, not both.');
    const [key, power] =
      config.v_over_c !== undefined ? (['v_over_c', -1] as const) : (['c_over_v', 1] as const);
    const { at, place, ...data } = measurements(config, 'frequency_Hz', key, errorScale(key));
    const complexNu = ({ re, im }: Dispersion): Complex[] => re.map((part, i) => new Complex(part, im[i]));
    return {
      ...data,
      label: `phase velocity ${place}`,
      quantity: power > 0 ? 'c/v' : 'v/c',
      frequenciesHz: at,
      predict: (cavity) => complexNu(cavity.nu(at)).map((nu, i) => cOverV(nu, at[i], radiusKm) ** power),
      derivative: (cavity, rows) =>
        complexNu(cavity.nu(at)).forEach((nu, i) => {
          const f = at[i];
          const outer = (power * cOverV(nu, f, radiusKm) ** (power - 1)) / (wavenumberPerKm(f) * radiusKm);
          const slope = nu.add(0.5).div(lambdaFromNu(nu).sqrt()).mul(outer);
          cavity.addNu(rows[i], f, slope.re, -slope.im);
        }),
    };
  },
  record: {
    schema: z.strictObject({ kind: z.literal('phase-velocity'), frequency_Hz: frequencyHz, ...recordFields }),
    fromRow(settings, header) {
      const column = header.find(settings.column);
      const key = header.columnsOf('v_over_c').includes(column) ? 'v_over_c' : 'c_over_v';
      return valueReader(settings, header, key, header.column(key, column));
    },
  },
});
