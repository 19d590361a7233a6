import * as z from 'zod';
import { error, frequencyHz, name } from '../model/fields.js';
import { oneMeasurement, recordFields, valueReader } from './measurements.js';
import { targetKind } from './target.js';

export const magneticHeightKind = targetKind({
  schema: z
    .strictObject({
      kind: z.literal('magnetic-height'),
      name,
      frequency_Hz: frequencyHz,
      km: z.number(),
      error,
    })
    .describe('Re H_L, the upper characteristic height'),
  build: (config) => ({
    label: `magnetic height ${config.frequency_Hz} Hz`,
    quantity: 'Re H_L (km)',
    ...oneMeasurement(config, 'km', 'magnetic_height_km'),
    solvesAlone: true,
    predict: (cavity) => [cavity.wave(config.frequency_Hz).magneticHeightKm.re],
    derivative: (cavity, [row]) => cavity.addMagneticHeight(row, config.frequency_Hz, 1, 0),
  }),
  record: {
    schema: z.strictObject({
      kind: z.literal('magnetic-height'),
      frequency_Hz: frequencyHz,
      ...recordFields,
    }),
    fromRow: (settings, header) =>
      valueReader(settings, header, 'km', header.column('magnetic_height_km', settings.column)),
  },
});
