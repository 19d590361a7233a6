import * as z from 'zod';
import { error, name } from '../model/fields.js';
import { oneMeasurement, recordFields, valueReader } from './measurements.js';
import { targetKind } from './target.js';

export const potentialKind = targetKind({
  schema: z
    .strictObject({ kind: z.literal('potential'), name, kV: z.number(), error })
    .describe('The ionospheric potential V_I = jR'),
  build: (config) => ({
    label: 'potential',
    quantity: 'V_I (kV)',
    ...oneMeasurement(config, 'kV', 'potential_kV'),
    predict: (cavity) => [cavity.potentialKv()],
    derivative: (cavity, [row]) => cavity.addPotential(row, 1),
  }),
  record: {
    schema: z.strictObject({ kind: z.literal('potential'), ...recordFields }),
    fromRow: (settings, header) =>
      valueReader(settings, header, 'kV', header.column('potential_kV', settings.column)),
  },
});
