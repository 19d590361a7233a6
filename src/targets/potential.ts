import * as z from 'zod';
import { absoluteErrors, errorScale } from '../model/measurements/error-spec.js';
import { error, name } from '../model/fields.js';
import { recordFields, valueReader } from './measurements.js';
import { checkPositive } from './differences.js';
import { targetKind } from './target.js';

export const potentialKind = targetKind({
  schema: z
    .strictObject({ kind: z.literal('potential'), name, kV: z.number(), error })
    .describe('The ionospheric potential V_I = jR'),
  build(config) {
    checkPositive(config, 'kV');
    return {
      label: 'potential',
      quantity: 'V_I (kV)',
      observed: [config.kV],
      error: absoluteErrors(config.error, [config.kV], 'error', errorScale('potential_kV')),
      weight: [1],
      frequenciesHz: [],
      predict: (cavity) => [cavity.potentialKv()],
      derivative: (cavity, [row]) => cavity.addPotential(row, 1),
    };
  },
  record: {
    schema: z.strictObject({ kind: z.literal('potential'), ...recordFields }),
    fromRow: (settings, header) =>
      valueReader(settings, header, 'kV', header.column('potential_kV', settings.column)),
  },
});
