import * as z from 'zod';
import { KeyError } from '../../common/errors.js';
import { valueAt } from '../../model/config-path.js';
import { schemaFaults, type Fault } from '../../model/schema-faults.js';
import { configData } from './config-data.js';
import { configError } from './config-error.js';
import { objectDocument } from './document.js';
import { figuresSchema, type FiguresConfig } from './figures.js';
import { readRawConfig } from './layers.js';
import { loadFigures } from './load-figures.js';
import { readProfiles, type LoadOptions } from './load.js';
import { normalise } from './normalise.js';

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
    return loadFigures(parsed.data.figures, configData(raw.fileOf('figures'), options, readProfiles));
  } catch (error) {
    if (!(error instanceof KeyError)) throw error;
    throw configError(raw, [{ path: ['figures', ...error.path], message: error.message }]);
  }
}
