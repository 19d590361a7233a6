import { lstatSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../common/errors.js';
import { FORMAT_VERSION } from '../../inverse/result.js';
import { isTree } from '../../model/config-path.js';
import { unlessFailing } from './durable.js';
import { CHECKPOINT, FILE_LIST, PARTIAL_SERIES } from './file-names.js';
import { TEMPORARY_PREFIX } from './lock.js';

/** The SHA-256 of each file that kneefit wrote, by its path in the folder. It is null for those that a run keeps changing. */
export type FileList = Map<string, string | null>;

export const keepsChanging = (name: string): boolean => name === CHECKPOINT || name === PARTIAL_SERIES;

/** Whether this names a plain file inside the folder, reached through no link. */
export function isFileInside(folder: string, name: string): boolean {
  const parts = name.split('/');
  if (parts.some((part) => /^\.{0,2}$|[\\:\0]/.test(part) || part.startsWith(TEMPORARY_PREFIX))) return false;
  try {
    return parts.every((_, i) => {
      const entry = lstatSync(join(folder, ...parts.slice(0, i + 1)));
      return i < parts.length - 1 ? entry.isDirectory() : entry.isFile();
    });
  } catch {
    return false;
  }
}

/** The object in a JSON file inside the folder. Undefined if the file is missing or damaged. */
export function objectIn(folder: string, name: string): Record<string, unknown> | undefined {
  if (!isFileInside(folder, name)) return undefined;
  const stored = unlessFailing((): unknown => JSON.parse(readFileSync(join(folder, name), 'utf8')));
  return isTree(stored) ? stored : undefined;
}

/** A folder's list, without the entries that name no file inside it. Undefined if the list is damaged or is no such list. */
export function readFileList(folder: string, shownAs: string): FileList | undefined {
  const stored = objectIn(folder, FILE_LIST);
  if (typeof stored?.format_version !== 'number') return undefined;
  if (stored.format_version > FORMAT_VERSION)
    throw new InputError(
      `${join(shownAs, FILE_LIST)} has format ${stored.format_version}, from a newer kneefit. Upgrade to write to this folder.`,
    );
  if (!isTree(stored.sha256)) return undefined;
  return new Map(
    Object.entries(stored.sha256).flatMap(([name, digest]) =>
      isFileInside(folder, name) && (typeof digest === 'string' || (digest === null && keepsChanging(name)))
        ? [[name, digest]]
        : [],
    ),
  );
}

export function fileListText(list: FileList): string {
  const sha256 = Object.fromEntries([...list].sort(([a], [b]) => (a < b ? -1 : 1)));
  return `${JSON.stringify({ format_version: FORMAT_VERSION, sha256 }, null, 2)}\n`;
}
