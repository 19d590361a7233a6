import * as z from 'zod';
import { KeyError } from '../common/errors.js';
import { clamp, stepsThrough } from '../common/numbers.js';
import { hybrid } from '../profile/hybrid.js';
import {
  lgSigmaAt,
  profileFromNodes,
  storedProfile,
  topKm,
  withGeomagnetic,
  withNodesAt,
  type Profile,
} from '../profile/nodes.js';
import { lgSigmaPrediction, lgSigmaScale, percentOf, settledPercent } from './conductivity.js';
import { correlationFields, isCorrelated, whiteningAlong } from './correlation.js';
import { covarianceKey } from './covariance.js';
import { refuseDifference } from './differences.js';
import { absoluteError, absoluteErrors } from '../model/measurements/error-spec.js';
import {
  equalWeights,
  error,
  errorColumn,
  heightKm,
  independentPoints,
  inlined,
  lgSigma,
  name,
  origin,
  profileTableOptions,
  range,
  required,
  trapezoidWeights,
} from '../model/fields.js';
import { soundingRows } from '../model/measurements/table-columns.js';
import { errorKeys, inlineErrors, withErrors } from './measurements.js';
import { targetKind } from './target.js';

const NO_DIFFERENCE =
  'A profile target cannot be a difference. For differences in lg σ, use a conductivity target.';

/** The profile's nodes and every km, within the range. */
function comparedKm(other: Profile, rangeKm: number[] | undefined): number[] {
  const [lowKm, highKm] = rangeKm ?? [0, topKm(other)];
  return withNodesAt(other, [...stepsThrough(0, topKm(other), 1), lowKm, highKm]).heightsKm.filter(
    (h) => h >= lowKm && h <= highKm,
  );
}

/** Errors between the rising heights that have one, and the nearest one beyond them. Repeats at one height all count. */
function errorsAt(
  atKm: readonly number[],
  heightsKm: readonly number[],
  errors: readonly number[],
): number[] {
  const weights = new Map<number, number>();
  heightsKm.forEach((h, i) => weights.set(h, (weights.get(h) ?? 0) + errors[i] ** -2));
  const curve = {
    heightsKm: [...weights.keys()],
    lgSigma: [...weights.values()].map((weight) => weight ** -0.5),
  };
  return atKm.map((h) => lgSigmaAt(curve, clamp(h, heightsKm[0], topKm(curve))));
}

export const profileKind = targetKind({
  schema: z
    .strictObject({
      kind: z.literal('profile'),
      name,
      source: z.string().min(1).optional().describe('hybrid, a table, a YAML file or a run folder'),
      ...profileTableOptions,
      origin,
      height_km: z.array(heightKm).optional(),
      lg_sigma: z.array(lgSigma).optional(),
      range_km: range(heightKm).optional().describe('The heights to compare; all by default'),
      error: error.optional().describe('One standard deviation of lg σ'),
      error_column: errorColumn,
      percent_of: percentOf,
      independent_points: independentPoints,
      ...correlationFields,
    })
    .describe('Closeness to another profile, compared at its nodes and at every km'),
  load(given, source) {
    refuseDifference(given, NO_DIFFERENCE);
    const { source: file, error_column } = given;
    const sounding =
      file !== undefined && source.isSounding(file, given)
        ? source.sounding(file, given, error_column)
        : undefined;
    if (error_column !== undefined && !sounding)
      throw new KeyError(['error_column'], 'This key needs a table of σ or lg σ as the source.');
    const config = { ...given, ...settledPercent(given, sounding?.blocks[0].value, source.warn) };
    if (file === undefined || file === 'hybrid') return config;
    const other = withGeomagnetic(source.profile(file, config), undefined);
    const at = comparedKm(other, config.range_km);
    const count = Array.isArray(config.error) ? config.error.length : undefined;
    // A list may also have one error for each height that is compared.
    const followsRows = count !== undefined && (count !== at.length || count === sounding?.rows.length);
    if (!sounding || at.length === 0 || (error_column === undefined && !followsRows))
      return inlined(config, file, storedProfile(other));
    const rows = soundingRows(sounding, (value) => withErrors(sounding.table, value, errorKeys(config)));
    const errors = rows.map((row) =>
      absoluteError(row.errors[0], row.values[0], 'error', lgSigmaScale(config)),
    );
    return inlined({ ...config, percent_of: undefined }, file, {
      ...storedProfile(other),
      error: errorsAt(
        at,
        rows.map(({ place }) => place),
        errors,
      ),
    });
  },
  build(config) {
    refuseDifference(config, NO_DIFFERENCE);
    if (config.covariance)
      throw new KeyError(
        [covarianceKey(config)],
        'A profile is also compared between its rows, where a covariance matrix has no entries. Give correlation_km, or use a conductivity target.',
      );
    const remedy = 'Name a profile, such as hybrid.';
    const other =
      config.source === 'hybrid'
        ? hybrid
        : profileFromNodes(
            required(config.height_km, 'source', remedy),
            required(config.lg_sigma, 'source', remedy),
          );
    const at = comparedKm(other, config.range_km);
    if (at.length === 0)
      throw new KeyError(['range_km'], `This lies above the top of the profile, ${topKm(other)} km.`);
    const observed = at.map((h) => lgSigmaAt(other, h));
    const [spec, scale] = [inlineErrors(errorKeys(config)), lgSigmaScale(config)];
    const isPerNode =
      Array.isArray(spec) && spec.length !== at.length && spec.length === other.heightsKm.length;
    const nodes = other.heightsKm.filter((h) => h >= at[0] && h <= at[at.length - 1]).length;
    return {
      label: `profile ${config.source ?? config.origin ?? ''}`.trim(),
      axis: { key: 'height_km', values: at },
      observed,
      error: isPerNode
        ? errorsAt(at, other.heightsKm, absoluteErrors(spec, other.lgSigma, 'error', scale))
        : absoluteErrors(spec, observed, 'error', scale),
      weight: isCorrelated(config)
        ? equalWeights(at.length)
        : trapezoidWeights(at, config.independent_points ?? Math.max(1, nodes)),
      whiten: whiteningAlong(config, { key: 'height_km', values: at }),
      ...lgSigmaPrediction(at),
    };
  },
});
