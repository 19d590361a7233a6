import * as z from 'zod';
import { KeyError } from '../common/errors.js';
import { distinctNames, listed } from '../common/wording.js';
import { attenuationKind } from './attenuation.js';
import { conductivityKind } from './conductivity.js';
import { isCorrelated, type CorrelationKeys } from './correlation.js';
import { checkCovariance, withCovarianceRead } from './covariance.js';
import type { DataSource } from '../model/measurements/data-source.js';
import { Frequencies } from '../model/cavity.js';
import { pathFieldSchema } from '../model/geomagnetic-schema.js';
import { weakFieldWarning, type PathField } from '../profile/geomagnetic.js';
import { sameProfiles } from './differences.js';
import { dispersionKind } from './dispersion.js';
import { extensionKind } from './extension.js';
import { groundFieldKind } from './ground-field.js';
import { magneticHeightKind } from './magnetic-height.js';
import { phaseVelocityKind } from './phase-velocity.js';
import { potentialKind } from './potential.js';
import { profileKind } from './profile.js';
import { resonancesKind } from './resonances.js';
import { spectrumKind } from './spectrum.js';
import type { RecordForm, Target, TargetKind } from './target.js';
import { vlfKind } from './vlf.js';

const KINDS = [
  dispersionKind,
  attenuationKind,
  phaseVelocityKind,
  potentialKind,
  groundFieldKind,
  conductivityKind,
  magneticHeightKind,
  profileKind,
  resonancesKind,
  spectrumKind,
  vlfKind,
  extensionKind,
] as const;

/** The keys that a target of any kind may have. */
const sharedKeys = {
  of: z
    .string()
    .min(1)
    .optional()
    .describe('The profile with which this target is compared, if there are several'),
  minus: z
    .string()
    .min(1)
    .optional()
    .describe('The values are differences: the profile named in "of", minus this profile'),
  geomagnetic: pathFieldSchema
    .optional()
    .describe('The geomagnetic field along the path of this target, in place of that of the profile'),
  assumed: z.boolean().optional().describe('True if the value is an assumption, and not a measurement'),
  cite: z.string().min(1).optional().describe('Where the value comes from'),
};
type SharedKeys = z.output<z.ZodObject<typeof sharedKeys>>;

/** One schema for all kinds, each with the shared keys. */
function anyOf<Schema extends z.ZodObject>(schemas: Schema[]): z.ZodType<z.output<Schema> & SharedKeys> {
  const [first, ...rest] = schemas.map((schema) =>
    schema.extend(sharedKeys).describe(schema.description ?? ''),
  );
  return z.discriminatedUnion('kind', [first, ...rest]) as z.ZodType as z.ZodType<
    z.output<Schema> & SharedKeys
  >;
}

type KindSchema = (typeof KINDS)[number]['schema'];
export const targetSchema = anyOf<KindSchema>(KINDS.map((kind) => kind.schema));
export type TargetConfig = z.output<typeof targetSchema>;

type RecordSchema = NonNullable<(typeof KINDS)[number]['record']>['schema'];
/** What a record of a series measures: a target without its numbers. */
export const measurementSchema = anyOf(
  KINDS.flatMap((kind): RecordSchema[] => (kind.record ? [kind.record.schema] : [])),
);
export type Measurement = z.output<typeof measurementSchema>;

export interface NamedTarget extends Target, SharedKeys {
  kind: TargetConfig['kind'];
  name: string;
}

function kindOf({ kind }: Pick<TargetConfig, 'kind'>): TargetKind<KindSchema, RecordSchema> {
  return KINDS.find(({ schema }) => schema.shape.kind.value === kind) as unknown as TargetKind<
    KindSchema,
    RecordSchema
  >;
}

export function recordForm(measurement: Measurement): RecordForm<RecordSchema, TargetConfig> {
  return kindOf(measurement).record as RecordForm<RecordSchema, TargetConfig>;
}

/** Whether each record of this measurement is a whole column of its file, and not a row. */
export function takesColumns(measurement: Measurement): boolean {
  return recordForm(measurement).fromColumns !== undefined;
}

export function loadTarget(config: TargetConfig, source: DataSource): TargetConfig {
  const weak = weakFieldWarning(config.geomagnetic);
  if (weak) source.warn(weak);
  const read = withCovarianceRead<TargetConfig>(config, source);
  return kindOf(config).load?.(read, source) ?? read;
}

/** A series' measurement with its covariance read in. What would spoil every record is refused here. */
export function loadMeasurement(given: Measurement, source: DataSource): Measurement {
  const measurement = withCovarianceRead<Measurement>(given, source);
  if (measurement.minus !== undefined && measurement.minus === measurement.of) throw sameProfiles(['minus']);
  if ('correlation_km' in measurement)
    throw new KeyError(
      ['correlation_km'],
      'The bins of a spectrum lie along frequency_Hz. Give correlation_Hz.',
    );
  const keys: Measurement & CorrelationKeys = measurement;
  if (isCorrelated(keys) && keys.covariance) checkCovariance(keys);
  return measurement;
}

/** The same target, which sees any cavity under the field of its own path. */
function alongPath(target: Target, field: PathField): Target {
  const path = { field, announced: new Frequencies(target.frequenciesHz) };
  const { derivative } = target;
  return {
    ...target,
    predict: (cavity, own) => target.predict(cavity.along(path), own),
    derivative: derivative && ((cavity, rows, own) => derivative(cavity.along(path), rows, own)),
  };
}

export function buildTarget(config: TargetConfig, radiusKm: number): NamedTarget {
  const { kind, of, minus, assumed, cite, geomagnetic } = config;
  if (geomagnetic && !kindOf(config).onePath) {
    const kinds = KINDS.flatMap(({ onePath, schema }) => (onePath ? [schema.shape.kind.value] : []));
    throw new KeyError(
      ['geomagnetic'],
      `Only a target for one path has a field of its own: ${listed(kinds)}. Set geomagnetic on the profile.`,
    );
  }
  const built = kindOf(config).build(config, radiusKm);
  const target = geomagnetic ? alongPath(built, geomagnetic) : built;
  const label = [target.label, of && (minus ? `${of} − ${minus}` : of)].filter(Boolean).join(', ');
  return { ...target, kind, of, minus, assumed, cite, geomagnetic, name: config.name ?? label };
}

/** Targets with names that tell them apart. */
export function buildTargets(configs: readonly TargetConfig[], radiusKm: number): NamedTarget[] {
  const targets = configs.map((config) => buildTarget(config, radiusKm));
  const names = distinctNames(targets.map(({ name }) => name));
  return targets.map((target, i) => ({ ...target, name: names[i] }));
}
