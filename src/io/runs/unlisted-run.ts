import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { valueAt } from '../../model/config-path.js';
import { fileDigest } from './durable.js';
import { isFileInside, keepsChanging, objectIn, type FileList } from './file-list.js';
import { CHECKPOINT, CONFIG, RECORDS, REPORT, RESULT, SERIES, tableNames } from './file-names.js';

// kneefit 0.2.0 kept no list of the files that it wrote.

const COMMANDS_WITH_CONFIG = ['fit', 'sensitivity', 'sample', 'series'];
const COMMANDS = [...COMMANDS_WITH_CONFIG, 'compare', 'reproduce'];
/** A run wrote its files together. One that is younger than the last of them by more than this was edited. */
const TOGETHER_MS = 10_000;

function textIn(folder: string, name: string): string {
  return isFileInside(folder, name) ? readFileSync(join(folder, name), 'utf8') : '';
}

/** A result or a checkpoint, if kneefit wrote it. */
function storedIn(folder: string, name: string): Record<string, unknown> | undefined {
  const stored = objectIn(folder, name);
  return stored?.format_version === 1 && COMMANDS.includes(stored.command as string) ? stored : undefined;
}

function notYoungerThan(folder: string, last: string, names: string[]): string[] {
  const writtenMs = (name: string): number => statSync(join(folder, name)).mtimeMs;
  return names.filter(
    (name) => isFileInside(folder, name) && writtenMs(name) <= writtenMs(last) + TOGETHER_MS,
  );
}

/** The text of the folder's report, if kneefit drew it. */
export function drawnReport(folder: string): string | undefined {
  const page = textIn(folder, REPORT);
  return page.includes('Drawn by kneefit ') ? page : undefined;
}

/** The report, and the figures that it shows. */
function drawings(folder: string): string[] {
  const page = drawnReport(folder);
  if (page === undefined) return [];
  const stems = [...page.matchAll(/<figure id="([^"/]+)"/g)].map(([, id]) => `figures/${id}`);
  // A run draws every figure as PNG, or none.
  const withPng = stems.every((stem) => isFileInside(folder, `${stem}.png`));
  return notYoungerThan(folder, REPORT, [
    REPORT,
    ...stems.flatMap((stem) => [
      ...(page.includes(textIn(folder, `${stem}.svg`)) ? [`${stem}.svg`] : []),
      `${stem}.csv`,
      ...(withPng ? [`${stem}.png`] : []),
    ]),
  ]);
}

/** The files that the result in a folder accounts for, or the checkpoint of an unfinished run. */
export function accountedFiles(folder: string): FileList {
  const [result, checkpoint] = [storedIn(folder, RESULT), storedIn(folder, CHECKPOINT)];
  const command = String((result ?? checkpoint)?.command);
  const kinds = [result?.studies ?? []].flat().map((study) => String(valueAt(study, ['kind'])));
  // Any comment but the first line is the user's.
  const isResolved = /^# Resolved by kneefit .*\n[^#]*$/.test(textIn(folder, CONFIG));
  const tables = tableNames(command, kinds).filter((name) => {
    if (name === RECORDS)
      return isFileInside(folder, name) && fileDigest(join(folder, name)) === checkpoint?.records_sha256;
    if (name === CHECKPOINT) return checkpoint !== undefined;
    return result ? !keepsChanging(name) || !isFileInside(folder, SERIES) : command === 'series';
  });
  const written = [...tables, ...(COMMANDS_WITH_CONFIG.includes(command) && isResolved ? [CONFIG] : [])];
  const names = [
    ...(result ? [RESULT, ...notYoungerThan(folder, RESULT, written), ...drawings(folder)] : []),
    ...written.filter((name) => !result || keepsChanging(name) || name === RECORDS),
  ];
  return new Map(
    names
      .filter((name) => isFileInside(folder, name))
      .map((name) => [name, keepsChanging(name) ? null : fileDigest(join(folder, name))]),
  );
}
