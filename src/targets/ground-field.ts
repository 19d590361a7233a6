import * as z from 'zod';
import { error, name } from '../model/fields.js';
import { oneMeasurement, recordFields, valueReader } from './measurements.js';
import { targetKind } from './target.js';

export const groundFieldKind = targetKind({
  schema: z
    .strictObject({ kind: z.literal('ground-field'), name, V_per_m: z.number(), error })
    .describe('The fair-weather field at the ground, j/σ(0)'),
  build: (config) => ({
    label: 'ground field',
    quantity: 'E(0) (V/m)',
    ...oneMeasurement(config, 'V_per_m', 'field_V_per_m'),
    predict: (cavity) => [cavity.groundFieldVPerM()],
    derivative: (cavity, [row]) => cavity.addGroundField(row, 1),
  }),
  record: {
    schema: z.strictObject({ kind: z.literal('ground-field'), ...recordFields }),
    fromRow: (settings, header) =>
      valueReader(settings, header, 'V_per_m', header.column('field_V_per_m', settings.column)),
  },
});
