import { createHash } from 'node:crypto';
import {
  closeSync,
  fsyncSync,
  lstatSync,
  openSync,
  realpathSync,
  rmdirSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { extname } from 'node:path';
import { fileChunks } from '../disk.js';

/** A file too large to hold in memory is copied from elsewhere, or moved from within the same run folder. */
export type Contents = string | Uint8Array | { copyOf: string } | { movedFrom: string };

/** Contents by path inside a folder, with / between its parts. */
export type FolderFiles = Record<string, Contents>;

function chunksOf(contents: Contents): Iterable<string | Uint8Array> {
  if (typeof contents === 'string' || contents instanceof Uint8Array) return [contents];
  return fileChunks('copyOf' in contents ? contents.copyOf : contents.movedFrom);
}

export function digestOf(contents: Contents): string {
  const hash = createHash('sha256');
  for (const chunk of chunksOf(contents)) hash.update(chunk);
  return hash.digest('hex');
}

export const fileDigest = (path: string): string => digestOf({ copyOf: path });

/** Writes a file that does not exist yet. With `flush`, it has reached the disk when this returns. */
export function writeNewFile(path: string, contents: Contents, flush = true): void {
  const descriptor = openSync(path, 'wx');
  try {
    for (const chunk of chunksOf(contents)) writeFileSync(descriptor, chunk);
    if (flush) fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Makes sure that a file, or the names in a folder, have reached the disk. */
export function flushToDisk(path: string): void {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    fsyncSync(descriptor);
  } catch (error) {
    // Windows and some network file systems cannot do this for a folder.
    const { code = '' } = error as NodeJS.ErrnoException;
    if (!['EINVAL', 'EISDIR', 'EPERM', 'EACCES', 'EBADF', 'ENOTSUP'].includes(code)) throw error;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** What `read` gives, or undefined if it fails in any way. */
export function unlessFailing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** Whether anything has this name, be it a link that leads nowhere. */
export function isTaken(path: string): boolean {
  return unlessFailing(() => lstatSync(path)) !== undefined;
}

/** The same for every path that leads to one file. */
export function identityOf(path: string): string | undefined {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return ino === 0n ? realpathSync.native(path) : `${dev}:${ino}`;
  } catch {
    return undefined;
  }
}

export function removeIfEmpty(folder: string): void {
  try {
    rmdirSync(folder);
  } catch {
    // It holds something.
  }
}

/** A free name for a user's file that is in the way: samples.kept.csv, then samples.kept-2.csv. */
export function keptPath(path: string): string {
  const extension = extname(path);
  for (let copy = 1; ; copy++) {
    const kept = `${path.slice(0, path.length - extension.length)}.kept${copy > 1 ? `-${copy}` : ''}${extension}`;
    if (!isTaken(kept)) return kept;
  }
}

/** Why writing failed, without the name of the temporary file that it failed on. */
export function writeFailure(error: unknown): string {
  const { code = '', message } = error as NodeJS.ErrnoException;
  const reasons: Partial<Record<string, string>> = {
    ENOSPC: 'the disk is full',
    EDQUOT: 'the disk quota is used up',
    EFBIG: 'a file is larger than the system allows',
    EROFS: 'the file system is read-only',
    EACCES: 'permission is denied',
  };
  return reasons[code] ?? message.replace(/\.$/, '');
}
