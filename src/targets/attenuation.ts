import * as z from 'zod';
import { attenuationDbPerMm } from '../physics/propagation.js';
import { errorScale } from '../model/measurements/error-spec.js';
import { frequencyHz, oneOrMany } from '../model/fields.js';
import { loadCurve, measurementFields, measurements, recordFields, valueReader } from './measurements.js';
import { checkPositive } from './differences.js';
import { targetKind } from './target.js';

export const attenuationKind = targetKind({
  onePath: true,
  schema: z
    .strictObject({
      kind: z.literal('attenuation'),
      frequency_Hz: oneOrMany(frequencyHz).optional(),
      dB_per_Mm: oneOrMany(z.number()).optional(),
      ...measurementFields,
    })
    .describe('The attenuation of the zeroth mode'),
  load: (config, source) => loadCurve(config, source, [['dB_per_Mm', 'attenuation_dB_per_Mm', 'error']]),
  build(config, radiusKm) {
    checkPositive(config, 'dB_per_Mm');
    const { at, place, ...data } = measurements(
      config,
      'frequency_Hz',
      'dB_per_Mm',
      errorScale('attenuation_dB_per_Mm'),
    );
    return {
      ...data,
      label: `attenuation ${place}`,
      quantity: 'Attenuation (dB/Mm)',
      frequenciesHz: at,
      predict: (cavity) => Array.from(cavity.nu(at).im, (im) => attenuationDbPerMm(im, radiusKm)),
      derivative: (cavity, rows) =>
        cavity
          .nu(at)
          .im.forEach((im, i) =>
            cavity.addNu(rows[i], at[i], 0, Math.sign(im) * attenuationDbPerMm(1, radiusKm)),
          ),
    };
  },
  record: {
    schema: z.strictObject({ kind: z.literal('attenuation'), frequency_Hz: frequencyHz, ...recordFields }),
    fromRow: (settings, header) =>
      valueReader(settings, header, 'dB_per_Mm', header.column('attenuation_dB_per_Mm', settings.column)),
  },
});
