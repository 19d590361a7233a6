import * as z from 'zod';
import type { Column } from '../model/measurements/data-source.js';
import { errorScale, errorTerms, LG_RATIO_SCALE, type ErrorScale } from '../model/measurements/error-spec.js';
import { heightKm, inlined, lgSigma, oneOrMany, profileTableOptions, range } from '../model/fields.js';
import { soundingRows } from '../model/measurements/table-columns.js';
import type { Difference } from './differences.js';
import {
  covarianceOfRows,
  errorKeys,
  errorList,
  measurementFields,
  measurements,
  recordFields,
  valueReader,
  warnOfCut,
  withErrors,
  type ErrorConfig,
} from './measurements.js';
import { targetKind, type Target } from './target.js';
import { KeyError } from '../common/errors.js';

/** No one knows lg σ this well, so such an error was meant in S/m. */
const LEAST_LG_ERROR = 1e-9;

export const percentOf = z
  .enum(['sigma', 'lg_sigma'])
  .optional()
  .describe(
    'The quantity to which an error in percent refers; by default σ for a column of σ, and else lg σ',
  );
type Percent = { percent_of?: z.output<typeof percentOf> };

/** Says what a percentage is a share of, as a key that the loaded config keeps. Warns of errors that are easily misread. */
export function settledPercent(
  config: Percent & ErrorConfig,
  column: Column | undefined,
  warn: (message: string) => void,
): Percent {
  const errors = config.error_column === undefined ? [config.error ?? []].flat() : [];
  const tiny = errors.find((one) => typeof one === 'number' && one < LEAST_LG_ERROR);
  if (tiny)
    warn(
      `A conductivity error of ${tiny} is read as an error in lg σ. For an error in σ write its unit: ${tiny} S/m.`,
    );
  const share = errors.find((one) => one !== null && errorTerms(one)?.percent);
  if (!share && config.percent_of) warn('percent_of was not used, because error contains no percentage.');
  if (!share || config.percent_of) return {};
  // A floor in a unit of σ shows what is meant.
  if ((column && !column.logBase) || !/^(dex)?$/i.test(errorTerms(share)?.unit ?? ''))
    return { percent_of: 'sigma' };
  warn(
    `A conductivity error of ${share} is that share of lg σ, not of σ. For 10% of σ write error: 0.043, or set percent_of: sigma.`,
  );
  return {};
}

export function lgSigmaScale({ percent_of, minus }: Percent & Difference): ErrorScale {
  const scale = minus === undefined ? errorScale('lg_sigma') : LG_RATIO_SCALE;
  return percent_of === 'sigma'
    ? scale
    : { ...scale, ofPercent: (percent, lg) => (Math.abs(lg) * percent) / 100 };
}

/** How a profile predicts lg σ at given heights. */
export function lgSigmaPrediction(
  heightsKm: readonly number[],
): Pick<Target, 'quantity' | 'frequenciesHz' | 'pointHeightsKm' | 'predict' | 'derivative'> {
  return {
    quantity: 'lg σ (S/m)',
    frequenciesHz: [],
    pointHeightsKm: heightsKm,
    predict: (cavity) => Array.from(heightsKm, (h) => cavity.lgSigma(h)),
    derivative: (cavity, rows) => heightsKm.forEach((h, i) => cavity.addLgSigma(rows[i], h, 1)),
  };
}

export const conductivityKind = targetKind({
  schema: z
    .strictObject({
      kind: z.literal('conductivity'),
      height_km: oneOrMany(heightKm).optional(),
      lg_sigma: oneOrMany(lgSigma).optional(),
      ...measurementFields,
      percent_of: percentOf,
      column: profileTableOptions.column,
      range_km: range(heightKm).optional().describe("The part of the file's heights to use"),
    })
    .describe('lg σ at one height, or a sounding over part of the height range'),
  load(config, source) {
    if (config.file === undefined) return { ...config, ...settledPercent(config, undefined, source.warn) };
    const sounding = source.sounding(config.file, config, config.error_column);
    const [lowKm, highKm] = config.range_km ?? [-Infinity, Infinity];
    const inRange = (h: number): boolean => h >= lowKm && h <= highKm;
    const errors = errorKeys(config);
    const all = soundingRows(sounding, (value) => withErrors(sounding.table, value, errors), inRange);
    const rows = all.filter(({ place }) => inRange(place));
    if (rows.length === 0)
      throw new KeyError(['range_km'], `This range contains none of the heights in ${config.file}.`);
    warnOfCut(
      all.map(({ place }) => place),
      inRange,
      'range_km',
      config.file,
      source,
    );
    // The last of several blocks may be the shorter.
    const count =
      sounding.blocks.length > 1 ? Math.max(...all.map(({ index }) => index + 1)) : sounding.rows.length;
    return inlined(config, config.file, {
      height_km: rows.map(({ place }) => place),
      lg_sigma: rows.map(({ values }) => values[0]),
      ...errorList(rows, 0, errors),
      ...covarianceOfRows(config, sounding.table, count, rows),
      ...settledPercent(config, sounding.blocks[0].value, source.warn),
    });
  },
  build(config) {
    const { at, place, ...data } = measurements(config, 'height_km', 'lg_sigma', lgSigmaScale(config));
    const [lowKm, highKm] = config.range_km ?? [0, Infinity];
    if (at.some((h) => h < lowKm || h > highKm))
      throw new KeyError(
        ['range_km'],
        'This key selects rows of a file, but there is no file. Remove it, and list only the heights to use.',
      );
    return { ...data, label: `conductivity ${place}`, ...lgSigmaPrediction(at) };
  },
  record: {
    schema: z.strictObject({
      kind: z.literal('conductivity'),
      height_km: heightKm,
      ...recordFields,
      percent_of: percentOf,
    }),
    fromRow(settings, header) {
      const column = header.column('lg_sigma', settings.column);
      return valueReader(
        { ...settings, ...settledPercent(settings, column, header.warn) },
        header,
        'lg_sigma',
        column,
      );
    },
  },
});
