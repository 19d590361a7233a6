import * as z from 'zod';
import { KeyError } from '../common/errors.js';
import { stepsThrough } from '../common/numbers.js';
import { PUBLISHED_MODELS, publishedNu } from '../physics/published-curves.js';
import { absoluteErrors, errorScale, perPoint } from '../model/measurements/error-spec.js';
import {
  equalWeights,
  error,
  errorColumn,
  fileFields,
  frequencyHz,
  independentPoints,
  name,
  positive,
  range,
  required,
  trapezoidWeights,
} from '../model/fields.js';
import { correlationFields, isCorrelated, whiteningAlong } from './correlation.js';
import { checkedMatrix, followed, splitCovariance } from './covariance.js';
import { refuseDifference, type Difference } from './differences.js';
import { errorKeys, inlineErrors, loadCurve, RE_THEN_IM, spanOf, warnOfCut } from './measurements.js';
import { targetKind, type Target } from './target.js';

const MAX_GRID_POINTS = 100_000;

const schema = z
  .strictObject({
    kind: z.literal('dispersion'),
    name,
    model: z.enum(PUBLISHED_MODELS).optional().describe('A published curve'),
    band_Hz: range(frequencyHz)
      .optional()
      .describe('The frequency band to fit. For a model, 4 to 50 Hz by default'),
    step_Hz: positive.optional().describe("The step of a model's grid; 1 Hz by default"),
    ...fileFields,
    frequency_Hz: z.array(frequencyHz).min(1).optional(),
    nu_re: z.array(z.number()).optional(),
    nu_im: z
      .array(z.number())
      .optional()
      .describe(
        'Im ν, in either sign convention. With minus, give the difference in the convention where Im ν is negative',
      ),
    re_error: error.optional(),
    im_error: error.optional(),
    re_error_column: errorColumn,
    im_error_column: errorColumn,
    independent_points: independentPoints,
    ...correlationFields,
  })
  .describe('The propagation constant ν(f), from a published model, a file or lists');
type Config = z.output<typeof schema> & Difference;
type Curve = { at: number[]; re: number[]; im: number[]; weight: number[] };

function isInBand(f: number, { band_Hz: [lowHz, highHz] = [-Infinity, Infinity] }: Config): boolean {
  return f >= lowHz && f <= highHz;
}

/** A list has one error for each listed frequency, or for each in the band. */
function errorsOf(config: Config, key: 're_error' | 'im_error', values: number[]): number[] {
  const spec = inlineErrors(errorKeys(config, key));
  const all = config.frequency_Hz ?? [];
  const cut =
    Array.isArray(spec) && spec.length === all.length
      ? spec.filter((_, i) => isInBand(all[i], config))
      : spec;
  return absoluteErrors(cut, values, key, errorScale('nu_re'));
}

function modelCurve(config: Config, model: NonNullable<Config['model']>, radiusKm: number): Curve {
  refuseDifference(config, 'A published model gives ν itself, and no difference.');
  if (config.frequency_Hz ?? config.nu_re ?? config.nu_im)
    throw new KeyError(['model'], 'Give either a model or measured values, not both.');
  const [lowHz, highHz] = config.band_Hz ?? [4, 50];
  const stepHz = config.step_Hz ?? 1;
  if ((highHz - lowHz) / stepHz > MAX_GRID_POINTS)
    throw new KeyError(
      ['step_Hz'],
      `This step gives more than ${MAX_GRID_POINTS} points. Take a longer step.`,
    );
  const at = stepsThrough(lowHz, highHz, stepHz);
  const nu = at.map((f) => publishedNu(model, f, radiusKm));
  return {
    at,
    re: nu.map((z) => z.re),
    im: nu.map((z) => z.im),
    weight: trapezoidWeights(at, config.independent_points ?? 10),
  };
}

function measuredCurve(config: Config): Curve {
  const remedy = 'Give a model, a file, or the lists frequency_Hz, nu_re and nu_im.';
  const all = required(config.frequency_Hz, 'model', remedy);
  const inBand = (values: number[]): number[] => values.filter((_, i) => isInBand(all[i], config));
  const [re, im] = (['nu_re', 'nu_im'] as const).map((key) =>
    inBand(perPoint(required(config[key], key, remedy), key, all.length)),
  );
  if (re.length === 0)
    throw new KeyError(
      ['band_Hz'],
      `This band contains none of the frequencies, which span ${spanOf(all)} Hz.`,
    );
  const isDifference = config.minus !== undefined;
  if (!isDifference && im.some((value) => value > 0) && im.some((value) => value < 0)) {
    throw new KeyError(
      ['nu_im'],
      'Im ν changes sign. Both sign conventions are accepted, but all values must use the same one.',
    );
  }
  return {
    at: inBand(all),
    re,
    im: isDifference ? im : im.map((value) => -Math.abs(value)),
    weight: equalWeights(re.length, config.independent_points),
  };
}

function interleave(re: readonly number[], im: readonly number[]): number[] {
  const both: number[] = [];
  re.forEach((value, i) => both.push(value, im[i]));
  return both;
}

/** The errors of the interleaved parts, with their correlation. */
function errorModel(
  config: Config,
  { at, re, im, weight }: Curve,
): Pick<Target, 'error' | 'weight' | 'whiten'> {
  const weights = isCorrelated(config) ? equalWeights(2 * at.length) : interleave(weight, weight);
  if (!config.covariance)
    return {
      error: interleave(errorsOf(config, 're_error', re), errorsOf(config, 'im_error', im)),
      weight: weights,
      whiten: whiteningAlong(
        config,
        { key: 'frequency_Hz', values: interleave(at, at) },
        [0, 1].map((part) => at.map((_, i) => 2 * i + part)),
      ),
    };
  const all = config.frequency_Hz ?? at;
  const rows = [...all.keys()].filter((row) => config.model ?? isInBand(all[row], config));
  // Where Im ν was written with the other sign, so is its covariance with Re ν.
  const imSlope = rows.some((row, i) => (config.nu_im?.[row] ?? im[i]) !== im[i]) ? -1 : 1;
  const places = rows.flatMap((row) => [
    { index: row, slope: 1 },
    { index: all.length + row, slope: imSlope },
  ]);
  const matrix = followed(checkedMatrix(config, 2 * all.length, RE_THEN_IM), places);
  const { error, whitening } = splitCovariance(config, matrix);
  return { error, weight: weights, whiten: whitening([...places.keys()]) };
}

export const dispersionKind = targetKind({
  onePath: true,
  schema,
  load(config, source) {
    const isFitted = (f: number): boolean => isInBand(f, config);
    if (config.step_Hz !== undefined && !config.model)
      source.warn('step_Hz was not used, as it is the step of a model.');
    const loaded = loadCurve(
      config,
      source,
      [
        ['nu_re', 'nu_re', 're_error'],
        ['nu_im', 'nu_im', 'im_error'],
      ],
      isFitted,
    );
    warnOfCut(loaded.frequency_Hz ?? [], isFitted, 'band_Hz', loaded.origin, source);
    return loaded;
  },
  build(config, radiusKm) {
    const curve = config.model ? modelCurve(config, config.model, radiusKm) : measuredCurve(config);
    const { at, re, im } = curve;
    return {
      label: `${config.model ?? 'ν'} ${spanOf(at)} Hz`,
      quantity: 'ν',
      axis: { key: 'frequency_Hz', values: at },
      complex: true,
      observed: interleave(re, im),
      ...errorModel(config, curve),
      frequenciesHz: at,
      predict(cavity) {
        const nu = cavity.nu(at);
        return interleave(nu.re, nu.im);
      },
      derivative: (cavity, rows) =>
        at.forEach((f, i) => {
          cavity.addNu(rows[2 * i], f, 1, 0);
          cavity.addNu(rows[2 * i + 1], f, 0, 1);
        }),
    };
  },
});
