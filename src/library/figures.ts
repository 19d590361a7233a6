import { basename, dirname } from 'node:path';
import { InputError } from '../common/errors.js';
import type { FigureConfig, FiguresConfig } from '../io/config/figures.js';
import { disk } from '../io/disk.js';
import { LIMITS } from '../io/limits.js';
import { CONFIG, RESULT } from '../io/runs/file-names.js';
import { inFolder } from '../io/runs/stored-result.js';
import type { AnyResult } from '../report/reports.js';
import type { ReportOptions } from './options.js';

export interface FigureOptions extends Pick<ReportOptions, 'config'> {
  figures?: object;
  /** The command's flags, by figure. It does not know under which command's key they belong. */
  byFigure?: Record<string, object>;
}

/** The config beside a stored result, if it has a `figures` block. */
function ownConfig(source: string | object): string | undefined {
  if (typeof source !== 'string') return undefined;
  const folder = disk.isFolder(source) ? source : basename(source) === RESULT ? dirname(source) : undefined;
  const file = folder && inFolder(folder, CONFIG);
  if (!file || !disk.exists(file)) return undefined;
  return /^\W*figures\b/im.test(new TextDecoder().decode(disk.read(file, LIMITS.storedBytes)))
    ? file
    : undefined;
}

function merged(under: FigureConfig = {}, over: FigureConfig = {}): FigureConfig {
  return { ...under, ...over, labels: { ...under.labels, ...over.labels } };
}

/** The settings with which a result is drawn again: those of a config, and the caller's over them. */
export async function figuresFor(
  source: string | object,
  { command }: AnyResult,
  { config, figures, byFigure }: FigureOptions,
  warn: (message: string) => void,
): Promise<FiguresConfig> {
  const file = config ?? ownConfig(source);
  if (!file && !figures && !byFigure) return {};
  const { readFigures } = await import('../io/config/read-figures.js');
  const stored = file === undefined ? {} : readFigures(file, { files: disk, warn });
  if (!stored && config) throw new InputError(`${config} has no figures block.`);
  const block = { ...figures, ...(byFigure && { [command]: byFigure }) };
  const given = readFigures({ figures: block }, { files: disk, warn }) ?? {};
  const [under, over] = [stored?.[command] ?? {}, given[command] ?? {}];
  return {
    ...stored,
    ...given,
    overlay: [...(stored?.overlay ?? []), ...(given.overlay ?? [])],
    [command]: Object.fromEntries(
      Object.keys({ ...under, ...over }).map((id) => [id, merged(under[id], over[id])]),
    ),
  };
}
