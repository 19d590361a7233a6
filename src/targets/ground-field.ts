import * as z from 'zod';
import { absoluteErrors, errorScale } from '../model/measurements/error-spec.js';
import { error, name } from '../model/fields.js';
import { recordFields, valueReader } from './measurements.js';
import { checkPositive } from './differences.js';
import { targetKind } from './target.js';

export const groundFieldKind = targetKind({
  schema: z
    .strictObject({ kind: z.literal('ground-field'), name, V_per_m: z.number(), error })
    .describe('The fair-weather field at the ground, j/σ(0)'),
  build(config) {
    checkPositive(config, 'V_per_m');
    return {
      label: 'ground field',
      quantity: 'E(0) (V/m)',
      observed: [config.V_per_m],
      error: absoluteErrors(config.error, [config.V_per_m], 'error', errorScale('field_V_per_m')),
      weight: [1],
      frequenciesHz: [],
      predict: (cavity) => [cavity.groundFieldVPerM()],
      derivative: (cavity, [row]) => cavity.addGroundField(row, 1),
    };
  },
  record: {
    schema: z.strictObject({ kind: z.literal('ground-field'), ...recordFields }),
    fromRow: (settings, header) =>
      valueReader(settings, header, 'V_per_m', header.column('field_V_per_m', settings.column)),
  },
});
