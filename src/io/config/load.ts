import * as z from 'zod';
import { onceEach } from '../../common/wording.js';
import { EARTH_RADIUS_KM } from '../../common/constants.js';
import { InputError, KeyError, SolveError } from '../../common/errors.js';
import { formatPath, isTree, valueAt, withValue, type Path } from '../../model/config-path.js';
import { NO_TARGET } from '../../inverse/problem-schema.js';
import { Problem } from '../../inverse/problem.js';
import { modelSchema } from '../../model/model-schema.js';
import { modelOf, planetAt, profileBlocks } from '../../model/model.js';
import { startValues } from '../../model/parameters.js';
import { loadReference, referenceSchema } from '../../model/reference.js';
import { loadProfileConfig } from '../../model/profile-model.js';
import { profileSchema } from '../../model/profile-schema.js';
import { schemaFaults, type Fault } from '../../model/schema-faults.js';
import type { DataSource, ProfileTableOptions } from '../../model/measurements/data-source.js';
import { NO_GEOMAGNETIC_FIELD } from '../../profile/electrons.js';
import {
  buildTarget,
  loadMeasurement,
  loadTarget,
  measurementSchema,
  targetSchema,
} from '../../targets/kinds.js';
import type { Files } from '../files.js';
import { LIMITS } from '../limits.js';
import {
  baseName,
  chosenProfile,
  isHybrid,
  isRun,
  isYaml,
  readPlainProfiles,
  type NamedProfile,
} from '../profile-source.js';
import type { Warn } from '../tables/encoding.js';
import { holdsElectrons, profileFromTable } from '../tables/profile-table.js';
import { soundingColumns } from '../tables/sounding.js';
import { readTable, type TextTable } from '../tables/table.js';
import { configError } from './config-error.js';
import { objectDocument } from './document.js';
import { checkFigureNames } from './figure-names.js';
import { figuresSchema, type FiguresConfig } from './figures.js';
import { warnOfIdleKeys, warnOfUnusedColumns } from './idle-input.js';
import { readRawConfig, type RawConfig } from './layers.js';
import { loadFigures } from './load-figures.js';
import { modelFaults } from './model-faults.js';
import { normalise } from './normalise.js';
import { configSchema, type Config } from './schema.js';

const STUDY_KEYS = ['sensitivity', 'sample', 'series'];
/** zod compiles a parser for each object, which repays only when it is used many times. */
const ONCE = { jitless: true };

export interface LoadOptions {
  files: Files;
  warn: Warn;
  /** Each as path=value. */
  overrides?: readonly string[];
  /** What the config is for: only its `profile` is read; for a `fit` there must be something to fit, and for a `study` need not; `any` judges by its keys. */
  purpose?: 'profile' | 'any' | 'fit' | 'study';
  /** The folder to which the file names in a plain object are relative. */
  folder?: string;
  /** How many files led here. */
  depth?: number;
}

export interface LoadedConfig {
  config: Config;
  raw: RawConfig;
}

/** Reads and checks a config and the files it names. Throws one InputError that lists every mistake. */
export function readConfig(source: string | object, options: LoadOptions): LoadedConfig {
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
    load: (block: T, source: DataSource) => T,
    check?: (block: T) => void,
  ): T | undefined {
    const block = schema.safeParse(valueAt(value, at), ONCE);
    if (!block.success) return undefined;
    let reading = true;
    try {
      const tables = new Map<string, TextTable>();
      // Whether electrons lack a field is known only once the profiles have been put together.
      const warnHere: Warn = (message) =>
        message === NO_GEOMAGNETIC_FIELD && String(at[0]).startsWith('profile')
          ? void withElectrons.add(formatPath(at))
          : warn(message);
      const loaded = load(
        block.data,
        dataSource(raw.fileOf(String(at[0])), { ...options, warn: warnHere }, tables),
      );
      if (at[0] === 'targets') targetTables.push(...tables.values());
      const [misread] =
        loaded === block.data ? [] : schemaFaults(schema.safeParse(loaded, ONCE).error?.issues ?? [], loaded);
      if (misread)
        throw new InputError(
          `In the file, ${misread.path.findLast((part) => typeof part === 'string')}: ${misread.message}`,
        );
      reading = false;
      check?.(loaded);
      if (at[0] !== 'series' && at[0] !== 'figures')
        warnOfIdleKeys(block.data, at, [...tables.values()], warn);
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
      : inBlock(['figures'], figuresSchema, (block) => {
          checkFigureNames(block);
          return figuresIn(block, raw, { ...options, warn });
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

function figuresIn(block: FiguresConfig, raw: RawConfig, options: LoadOptions): FiguresConfig {
  const { files, warn, depth = 0 } = options;
  const file = raw.fileOf('figures');
  const pathOf = (name: string): string => (isHybrid(name) ? name : files.beside(file, name));
  return loadFigures(
    block,
    dataSource(file, options, new Map()),
    (source, tableOptions) => readProfiles(pathOf(source), tableOptions, { files, warn, depth: depth + 1 }),
    (name) => files.absolute?.(pathOf(name)) ?? name,
  );
}

/** The `figures` block of a config, if it has one. The other blocks are neither needed nor checked. */
export function readFigures(source: string | object, options: LoadOptions): FiguresConfig | undefined {
  const given = typeof source === 'string' ? source : objectDocument(source, options.folder);
  const raw = readRawConfig(given, options.overrides ?? [], options.files, options.warn);
  const block = valueAt(raw.value, ['figures']);
  if (block == null) return undefined;
  const faults: Fault[] = [];
  const value = { figures: normalise(figuresSchema, block, ['figures'], faults) };
  const parsed = z.object({ figures: figuresSchema }).safeParse(value);
  if (faults.length > 0 || !parsed.success)
    throw configError(raw, faults.length > 0 ? faults : schemaFaults(parsed.error?.issues ?? [], value));
  try {
    return figuresIn(parsed.data.figures, raw, options);
  } catch (error) {
    if (!(error instanceof KeyError)) throw error;
    throw configError(raw, [{ path: ['figures', ...error.path], message: error.message }]);
  }
}

function dataSource(configFile: string, options: LoadOptions, tables: Map<string, TextTable>): DataSource {
  const { files, warn, depth = 0 } = options;
  const isTable = (source: string): boolean =>
    !isHybrid(source) && !isYaml(source) && !isRun(files.beside(configFile, source), files);
  function table(name: string, tableOptions: ProfileTableOptions = {}, use?: 'profile'): TextTable {
    const file = files.beside(configFile, name);
    // One file may hold a target's values and, in another array or sheet, their covariance.
    const key = JSON.stringify([file, tableOptions.sheet, tableOptions.arrays]);
    const read =
      tables.get(key) ?? readTable(files.read(file, LIMITS.tableBytes), tableOptions, file, warn, use);
    tables.set(key, read);
    return read;
  }
  return {
    warn,
    table,
    isSounding: (source, tableOptions) =>
      isTable(source) && !holdsElectrons(table(source, tableOptions, 'profile')),
    sounding: (name, tableOptions = {}, errorColumn) =>
      soundingColumns(table(name, tableOptions, 'profile'), tableOptions, errorColumn),
    profile(source, tableOptions = {}) {
      if (isTable(source)) return profileFromTable(table(source, tableOptions, 'profile'), tableOptions);
      if (depth > LIMITS.fileChain)
        throw new InputError(
          `${source} is its own source, or more than ${LIMITS.fileChain} files name one another.`,
        );
      return readProfile(isHybrid(source) ? source : files.beside(configFile, source), tableOptions, {
        files,
        warn,
        depth: depth + 1,
      }).profile;
    },
  };
}

/** All profiles of any PROFILE. Of a config, the start values count. */
export function readProfiles(
  source: string | object,
  tableOptions: ProfileTableOptions,
  options: LoadOptions,
): NamedProfile[] {
  if (typeof source === 'string' && !isYaml(source))
    return readPlainProfiles(source, tableOptions, options.files, options.warn);
  const { config } = readConfig(source, { ...options, purpose: 'profile' });
  const model = modelOf(config);
  const values = startValues(model);
  return model.profiles.map(({ name: key, build, undisturbed }) => ({
    name: [config.name, key].filter(Boolean).join(' '),
    key,
    profile: build(values),
    undisturbed: undisturbed?.(values),
    ...planetAt(model, values),
  }));
}

/** Its only profile, or the one that the option `profile` names. */
export function readProfile(
  source: string,
  tableOptions: ProfileTableOptions,
  options: LoadOptions,
): NamedProfile {
  return chosenProfile(readProfiles(source, tableOptions, options), tableOptions.profile, source);
}
