import * as z from 'zod';
import { onceEach } from '../../common/wording.js';
import { EARTH_RADIUS_KM } from '../../common/constants.js';
import { InputError, KeyError, SolveError } from '../../common/errors.js';
import { formatPath, isTree, valueAt, withValue, type Path } from '../../model/config-path.js';
import { NO_TARGET } from '../../inverse/problem-schema.js';
import { Problem } from '../../inverse/problem.js';
import { modelSchema } from '../../model/model-schema.js';
import { profileBlocks } from '../../model/model.js';
import { loadReference, referenceSchema } from '../../model/reference.js';
import { loadProfileConfig } from '../../model/profile-model.js';
import { profileSchema } from '../../model/profile-schema.js';
import { schemaFaults, type Fault } from '../../model/schema-faults.js';
import { NO_GEOMAGNETIC_FIELD } from '../../profile/electrons.js';
import {
  buildTarget,
  loadMeasurement,
  loadTarget,
  measurementSchema,
  targetSchema,
} from '../../targets/kinds.js';
import { baseName } from '../profile-source.js';
import type { Warn } from '../tables/encoding.js';
import type { TextTable } from '../tables/table.js';
import { configData, type ConfigData, type Reading, type ReadProfiles } from './config-data.js';
import { configError } from './config-error.js';
import { objectDocument } from './document.js';
import { checkFigureNames } from './figure-names.js';
import { figuresSchema } from './figures.js';
import { warnOfIdleKeys, warnOfUnusedColumns } from './idle-input.js';
import { readRawConfig, type RawConfig } from './layers.js';
import { loadFigures } from './load-figures.js';
import { modelFaults } from './model-faults.js';
import { normalise } from './normalise.js';
import { configSchema, type Config } from './schema.js';

const STUDY_KEYS = ['sensitivity', 'sample', 'series'];
/** zod compiles a parser for each object, which repays only when it is used many times. */
const ONCE = { jitless: true };

export interface LoadOptions extends Reading {
  /** Each as path=value. */
  overrides?: readonly string[];
  /** What the config is for: only its `profile` is read; for a `fit` there must be something to fit, and for a `study` need not; `any` judges by its keys. */
  purpose?: 'profile' | 'any' | 'fit' | 'study';
  /** The folder to which the file names in a plain object are relative. */
  folder?: string;
}

export interface LoadedConfig {
  config: Config;
  raw: RawConfig;
}

/** Checks each block of a config apart from the others, so that all mistakes are found at once. */
export function checkedConfig(
  source: string | object,
  options: LoadOptions,
  readProfiles: ReadProfiles,
): LoadedConfig {
  const { files, overrides = [], purpose = 'any' } = options;
  const warn = onceEach(options.warn);
  const given = typeof source === 'string' ? source : objectDocument(source, options.folder);
  const raw = readRawConfig(given, overrides, files, warn);
  const faults: Fault[] = [];
  const value = {
    ...(typeof source === 'string' && { name: baseName(source) }),
    ...(normalise(configSchema, raw.value, [], faults) as Record<string, unknown>),
  } as Record<string, unknown>;
  const parsed = configSchema.safeParse(value, ONCE);
  const explained = new Set(faults.map((fault) => formatPath(fault.path)));
  faults.push(
    ...schemaFaults(parsed.error?.issues ?? [], value).filter(
      (fault) => !explained.has(formatPath(fault.path)),
    ),
  );

  const targetTables: TextTable[] = [];
  const withElectrons = new Set<string>();

  /** Carries on with one block if it is sound in itself, whatever is wrong elsewhere. */
  function inBlock<T>(
    at: Path,
    schema: z.ZodType<T>,
    load: (block: T, data: ConfigData) => T,
    check?: (block: T) => void,
  ): T | undefined {
    const block = schema.safeParse(valueAt(value, at), ONCE);
    if (!block.success) return undefined;
    let reading = true;
    try {
      // Whether electrons lack a field is known only once the profiles have been put together.
      const warnHere: Warn = (message) =>
        message === NO_GEOMAGNETIC_FIELD && String(at[0]).startsWith('profile')
          ? void withElectrons.add(formatPath(at))
          : warn(message);
      const data = configData(raw.fileOf(String(at[0])), { ...options, warn: warnHere }, readProfiles);
      const loaded = load(block.data, data);
      const tables = [...data.tables.values()];
      if (at[0] === 'targets') targetTables.push(...tables);
      const [misread] =
        loaded === block.data ? [] : schemaFaults(schema.safeParse(loaded, ONCE).error?.issues ?? [], loaded);
      if (misread)
        throw new InputError(
          `In the file, ${misread.path.findLast((part) => typeof part === 'string')}: ${misread.message}`,
        );
      reading = false;
      check?.(loaded);
      if (at[0] !== 'series' && at[0] !== 'figures') warnOfIdleKeys(block.data, at, tables, warn);
      return loaded;
    } catch (error) {
      if (!(error instanceof InputError || error instanceof SolveError)) throw error;
      const fileKey = [['file'], ['source'], ['ionosphere', 'file']].find(
        (key) => reading && valueAt(block.data, key) !== undefined && valueAt(block.data, key) !== 'hybrid',
      );
      faults.push({
        path: [...at, ...(error instanceof KeyError ? error.path : (fileKey ?? []))],
        message: error.message,
      });
      return undefined;
    }
  }

  const radiusKm = configSchema.shape.radius_km.safeParse(value.radius_km).data ?? EARTH_RADIUS_KM;
  const listed: unknown[] = purpose !== 'profile' && Array.isArray(value.targets) ? value.targets : [];
  // A config with targets but no study is there to be fitted.
  const toFit =
    purpose === 'fit' ||
    (purpose === 'any' && listed.length > 0 && STUDY_KEYS.every((key) => value[key] === undefined));
  const blocks = profileBlocks<unknown>({
    profile: value.profile,
    profiles: isTree(value.profiles) ? value.profiles : undefined,
  }).map(({ path }) => ({ path, loaded: inBlock(path, profileSchema, loadProfileConfig) }));
  const targets = listed.flatMap(
    (_, i) =>
      inBlock(['targets', i], targetSchema, loadTarget, (block) => void buildTarget(block, radiusKm)) ?? [],
  );
  const series = purpose === 'profile' ? undefined : parsed.data?.series;
  if (series)
    series.targets = series.targets.map(
      (given, i) => inBlock(['series', 'targets', i], measurementSchema, loadMeasurement) ?? given,
    );
  const reference =
    purpose === 'profile' ? undefined : inBlock(['reference'], referenceSchema, loadReference);
  const figures =
    purpose === 'profile'
      ? undefined
      : inBlock(['figures'], figuresSchema, (block, data) => {
          checkFigureNames(block);
          return loadFigures(block, data);
        });
  const loaded = blocks.reduce<unknown>(
    (root, { path, loaded: block }) => withValue(root, path, block ?? null),
    value,
  );
  const model = z.object(modelSchema.shape).safeParse(loaded, ONCE).data;
  if (model)
    faults.push(
      ...modelFaults({ ...model, targets: targets.length === listed.length ? targets : [] }, toFit),
    );
  if (purpose === 'fit' && listed.length === 0 && !isTree(value.targets))
    faults.push({
      path: ['targets'],
      message: `${NO_TARGET}${'recording' in value ? ' For the recording, run "kneefit spectra" first.' : ''}`,
    });

  warnOfUnusedColumns(targetTables);
  if (faults.length > 0 || !parsed.success || !model) throw configError(raw, faults);
  if (withElectrons.size > 0) {
    const { profiles } = Problem.from({ ...model, targets }).model;
    blocks.forEach(({ path }, k) => profiles[k].geomagnetic && withElectrons.delete(formatPath(path)));
  }
  if (withElectrons.size > 0) warn(NO_GEOMAGNETIC_FIELD);
  return {
    config: {
      ...parsed.data,
      ...model,
      ...(reference && { reference }),
      ...(figures && { figures }),
      targets,
    },
    raw,
  };
}
