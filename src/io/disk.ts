import { closeSync, createReadStream, existsSync, openSync, readdirSync, readSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { InputError, messageOf } from '../common/errors.js';
import { closest } from '../common/suggest.js';
import { tooLarge, type Files } from './files.js';

const CHUNK_BYTES = 64 * 1024;

function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

export function openFile(path: string): number {
  if (isFolder(path)) throw new InputError(`${path} is a folder, not a file.`);
  if (!existsSync(path)) {
    const similar = isFolder(dirname(path)) ? closest(basename(path), readdirSync(dirname(path))) : undefined;
    throw new InputError(
      `There is no file ${path}. ${similar ? `Did you mean "${similar}"?` : 'Check its name and folder.'}`,
    );
  }
  try {
    return openSync(path, 'r');
  } catch (error) {
    throw new InputError(`${path} cannot be read: ${messageOf(error)}`);
  }
}

/** A file piece by piece. This also reads pipes, whose size is not known. */
export function* fileChunks(path: string, firstBytes = 0): Generator<Uint8Array> {
  const descriptor = openFile(path);
  try {
    for (let bytes = firstBytes || CHUNK_BYTES; ; bytes = CHUNK_BYTES) {
      const chunk = Buffer.allocUnsafe(bytes);
      const size = readSync(descriptor, chunk);
      if (size === 0) return;
      yield chunk.subarray(0, size);
    }
  } finally {
    closeSync(descriptor);
  }
}

/** All of a file, which is refused as soon as it passes the limit. */
export function joinedChunks(chunks: Iterable<Uint8Array>, path: string, maxBytes: number): Uint8Array {
  const all: Uint8Array[] = [];
  let size = 0;
  for (const chunk of chunks) {
    size += chunk.length;
    if (size > maxBytes) throw tooLarge(path, maxBytes);
    all.push(chunk);
  }
  return all.length === 1 ? all[0] : Buffer.concat(all);
}

export function fileStream(path: string): AsyncIterable<Uint8Array> {
  return createReadStream(path, { fd: openFile(path) });
}

export const disk: Files = {
  read(path, maxBytes) {
    // A pipe has no size, so its bytes are counted as they come.
    const known = existsSync(path) && !isFolder(path) ? statSync(path).size : 0;
    if (known > maxBytes) throw tooLarge(path, maxBytes);
    return joinedChunks(fileChunks(path, known), path, maxBytes);
  },
  exists: existsSync,
  isFolder,
  absolute: resolve,
  beside(from, name) {
    const place = (path: string): string => (isAbsolute(path) ? path : join(dirname(from), path));
    const typed = place(name.replace(/^~(?=\/)/, homedir()));
    // A config written on Windows.
    return existsSync(typed) || !name.includes('\\') ? typed : place(name.replaceAll('\\', '/'));
  },
};
