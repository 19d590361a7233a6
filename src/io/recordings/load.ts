import { InputError, KeyError } from '../../common/errors.js';
import { formatPath, valueAt } from '../../model/config-path.js';
import { schemaFaults, type Fault } from '../../model/schema-faults.js';
import { frequenciesOf } from '../../signal/band-transform.js';
import { powerGains } from '../../signal/calibration.js';
import { recordingSchema, type RecordingConfig } from '../../signal/schema.js';
import { spectraSettings, type SpectraSettings } from '../../signal/settings.js';
import { objectDocument } from '../config/document.js';
import { readRawConfig, type RawConfig } from '../config/layers.js';
import { checkFigureNames } from '../config/figure-names.js';
import type { FiguresConfig } from '../config/figures.js';
import { configError } from '../config/config-error.js';
import { readFigures } from '../config/read-figures.js';
import type { LoadOptions } from '../config/load.js';
import { normalise } from '../config/normalise.js';
import { configSchema } from '../config/schema.js';
import { LIMITS } from '../limits.js';
import { baseName } from '../profile-source.js';
import { readTable } from '../tables/table.js';
import { calibrationIn, type Calibration } from './calibration-table.js';
import { listFiles, type ListedFile } from './file-list.js';
import { checkStarts } from './timeline.js';

/** A config's `recording`, checked, with its files listed and its calibration read. */
export interface LoadedRecording {
  name: string;
  description?: string;
  recording: RecordingConfig;
  /** The file that gave it. Its paths are relative to that. */
  configFile: string;
  settings: SpectraSettings;
  files: ListedFile[];
  calibration?: Calibration;
  /** From V²/Hz to the field's power density, at each frequency. */
  gains?: Float64Array;
  fieldUnit?: string;
  figures?: FiguresConfig;
}

/** Of a config, a recording needs only these keys. The others may be there for a later fit. */
const ownSchema = configSchema
  .pick({ format_version: true, name: true, description: true })
  .extend({ recording: recordingSchema })
  .strip();

function rawConfig(source: string | object, { overrides = [], files, warn, folder }: LoadOptions): RawConfig {
  return readRawConfig(
    typeof source === 'string' ? source : objectDocument(source, folder),
    overrides,
    files,
    warn,
  );
}

/** Whether a config has a recording, and whether it has nothing to fit besides. */
export function recordingIn(
  source: string | object,
  options: LoadOptions,
): 'none' | 'alone' | 'with-profile' {
  const { value } = rawConfig(source, options);
  const has = (key: string): boolean => valueAt(value, [key]) !== undefined;
  return !has('recording') ? 'none' : ['profile', 'profiles', 'targets'].some(has) ? 'with-profile' : 'alone';
}

/** The `recording` of a run's own config. Its files are not looked for. */
export function storedRecordingConfig(file: string, files: LoadOptions['files']): RecordingConfig {
  const raw = rawConfig(file, { files, warn: () => undefined });
  const parsed = ownSchema.safeParse(raw.value);
  if (!parsed.success) throw configError(raw, schemaFaults(parsed.error.issues, raw.value));
  return parsed.data.recording;
}

/** Throws one InputError that gives the file and line of each mistake. */
export function readRecordingConfig(source: string | object, options: LoadOptions): LoadedRecording {
  const raw = rawConfig(source, options);
  const faults: Fault[] = [];
  const value = {
    name: typeof source === 'string' ? baseName(source) : 'recording',
    ...(normalise(configSchema, raw.value, [], faults) as object),
  };
  if (!('recording' in value)) {
    const message =
      'This key is missing. It names the files of samples and says how to read them: see docs/recordings.md.';
    throw configError(raw, [...faults, { path: ['recording'], message }]);
  }
  const parsed = ownSchema.safeParse(value);
  const explained = new Set(faults.map((fault) => formatPath(fault.path)));
  faults.push(
    ...schemaFaults(parsed.error?.issues ?? [], value).filter(
      (fault) => !explained.has(formatPath(fault.path)),
    ),
  );
  if (!parsed.success || faults.length > 0) throw configError(raw, faults);

  const { name, description, recording } = parsed.data;
  const configFile = raw.fileOf('recording');
  const figures = 'figures' in value ? checkedFigures(source, raw, options) : undefined;
  try {
    const settings = spectraSettings(recording);
    const files = listFiles([recording.files].flat(), configFile);
    checkStarts(recording, files.length);
    return {
      name,
      description,
      recording,
      configFile,
      settings,
      files,
      figures,
      ...calibrated(recording, settings, configFile, options),
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const key = error instanceof KeyError ? error.path : ['calibration'];
    throw configError(raw, [{ path: ['recording', ...key], message: error.message }]);
  }
}

function checkedFigures(source: string | object, raw: RawConfig, options: LoadOptions): FiguresConfig {
  const figures = readFigures(source, options) ?? {};
  try {
    checkFigureNames(figures);
  } catch (error) {
    if (!(error instanceof KeyError)) throw error;
    throw configError(raw, [{ path: ['figures', ...error.path], message: error.message }]);
  }
  return figures;
}

function calibrated(
  { calibration: given, unit }: RecordingConfig,
  { grid }: SpectraSettings,
  configFile: string,
  { files, warn }: LoadOptions,
): Pick<LoadedRecording, 'calibration' | 'gains' | 'fieldUnit'> {
  if (given === undefined) {
    if (unit)
      throw new KeyError(
        ['unit'],
        `This is the unit of a calibration. If the samples are in ${unit} already, set calibration: 1.`,
      );
    return {};
  }
  if (typeof given === 'number')
    return { gains: new Float64Array(grid.count).fill(given ** 2), fieldUnit: unit };
  const file = files.beside(configFile, given);
  const calibration = calibrationIn(readTable(files.read(file, LIMITS.tableBytes), {}, file, warn), unit);
  return {
    calibration,
    gains: powerGains(calibration, frequenciesOf(grid), file),
    fieldUnit: calibration.unit,
  };
}
