import type { TableOptions } from '../../model/measurements/data-source.js';
import { binaryFormat } from '../binary/formats.js';
import { joinedChunks } from '../disk.js';
import { LIMITS } from '../limits.js';
import { decodedChunks, type Warn } from './encoding.js';
import { isRearranged, tableOpener, type OpenTable } from './open-table.js';
import { openRows } from './rows.js';

export interface RecordFile {
  name: string;
  /** Reads the file from its beginning. */
  chunks: () => Iterable<Uint8Array>;
}

/** Gives a function that reads a series' table from its beginning. Plain text is streamed, and anything else is held. */
export function recordOpener(
  { name, chunks }: RecordFile,
  options: TableOptions,
  warn: Warn,
): () => OpenTable {
  const [head = new Uint8Array()] = chunks();
  if (!binaryFormat(head, name) && !isRearranged(options) && options.sheet === undefined)
    return () => openRows(decodedChunks(chunks, name, warn, options.encoding), options, name, warn);
  return tableOpener(joinedChunks(chunks(), name, LIMITS.unpackedSeriesBytes), options, name, warn, false);
}
