import { unpackTable } from '#unpack';
import { InputError } from '../../common/errors.js';
import type { TableOptions } from '../../model/measurements/data-source.js';
import { LIMITS } from '../limits.js';
import { arrayEntries, axisValues, type ColumnTable } from './axes.js';
import { decodedPieces, type Warn } from './encoding.js';
import { givenNames, type Layout } from './layout.js';
import { checkLines } from './lines.js';
import { DECIMAL_MARKS, isMissing, isNumber, parseNumber } from './number.js';
import { openRows, type Row } from './rows.js';

export interface OpenTable {
  layout: Layout;
  rows: Iterable<Row>;
}

/** A frequency as the name of a column: 7.5, "7.5 Hz" or "f_7.5". */
const FREQUENCY_NAME = /^(?:f[ _=]*)?([\d.,]+(?:e[-+]?\d+)?)[ _]*(?:Hz)?$/i;

/** Whether a table must be held whole to be read as the options ask. */
export function isRearranged(options: TableOptions): boolean {
  return options.spectra_in === 'rows' || options.arrays !== undefined;
}

export function faultyRow({ line, fault }: Row, file: string): InputError {
  return new InputError(`${file}:${line}: ${fault}. Correct the row, or mark a missing value as nan.`);
}

function rowsOf({ columns }: ColumnTable, options: TableOptions, file: string): OpenTable {
  const width = columns.length;
  const names = givenNames(options, width, file) ?? columns.map(({ name }) => name);
  const isNumeric = (values: Float64Array | string[]): boolean =>
    !Array.isArray(values) ||
    2 * values.filter((cell) => isNumber(cell) || isMissing(cell)).length >= values.length;
  const layout: Layout = {
    width,
    numeric: columns.map(({ values }) => isNumeric(values)),
    style: DECIMAL_MARKS,
    names: names.some(Boolean) ? names : undefined,
    labels: options.columns ? undefined : columns.map(({ label }) => label),
  };
  function* rows(): Generator<Row> {
    for (let row = 0; row < columns[0].values.length; row++)
      yield { line: row + 1, cells: columns.map(({ values }) => String(values[row])) };
  }
  return { layout, rows: { [Symbol.iterator]: rows } };
}

/** A text table as columns: turned if each row is a spectrum, and with the axes of `arrays` before it. */
function rearranged({ layout, rows }: OpenTable, options: TableOptions, file: string): ColumnTable {
  const plain = (cell: string): string => String(parseNumber(cell, layout.style) ?? cell);
  const grid = [...rows].map((row) => {
    if (row.fault) throw faultyRow(row, file);
    return row.cells;
  });
  const axes = arrayEntries(options).map(([name = '', axis]) => {
    if (typeof axis !== 'string') return { name, axis };
    throw new InputError(
      `${file} is not a file of arrays, so it has no array "${axis}". To choose among its columns, set column or columns.`,
    );
  });
  let columns: ColumnTable['columns'];
  if (options.spectra_in === 'rows') {
    const frequencyIn = (cell: string): string => FREQUENCY_NAME.exec(cell)?.[1] ?? '';
    // A header of bare numbers has been taken for the first row.
    const isHeaded = axes.length > 0 || layout.names?.slice(-2).every(frequencyIn);
    const header = axes.length > 0 ? undefined : (isHeaded ? layout.names : grid.shift())?.map(frequencyIn);
    const first = header ? header.findIndex(Boolean) : layout.numeric.indexOf(true);
    if (first < 0 || grid.length === 0 || header?.slice(first).includes(''))
      throw new InputError(
        `${file}: with spectra_in: rows, the first row must contain the frequencies in Hz, or arrays must give them by start and step.`,
      );
    columns = grid.map((cells, k) => ({
      name: `spectrum ${cells.slice(0, first).join(' ') || k + 1}`,
      label: cells.slice(0, first).join(' ') || String(k + 1),
      values: cells.slice(first).map(plain),
    }));
    if (header) columns.unshift({ name: 'frequency_Hz', values: header.slice(first).map(plain) });
  } else
    columns = layout.numeric.map((_, k) => ({
      name: layout.names?.[k] ?? `column ${k + 1}`,
      values: grid.map((cells) => plain(cells[k])),
    }));
  const count = columns[0].values.length;
  return {
    columns: [...axes.map(({ name, axis }) => ({ name, values: axisValues(axis, count) })), ...columns],
  };
}

/**
 * Unpacks a table of any format once. The function that is returned reads it from its beginning.
 * @param isWhole whether all its rows will be held, so that the limit on their number applies
 */
export function tableOpener(
  bytes: Uint8Array,
  options: TableOptions,
  file: string,
  warn: Warn,
  isWhole: boolean,
): () => OpenTable {
  const unpacked = unpackTable(
    bytes,
    options,
    file,
    warn,
    isWhole ? LIMITS.tableBytes : LIMITS.unpackedSeriesBytes,
  );
  if (options.sheet !== undefined && !('isSheet' in unpacked))
    warn(`sheet was not used, as ${file} is not a workbook.`);
  if ('columns' in unpacked) {
    if (isWhole && unpacked.columns[0].values.length > LIMITS.tableRows)
      throw new InputError(`${file} has more rows than the limit of ${LIMITS.tableRows}.`);
    const table = rowsOf(unpacked, options, file);
    return () => table;
  }
  const text = decodedPieces(unpacked.text, file, warn, unpacked.isSheet ? 'utf-8' : options.encoding);
  function open(given: TableOptions): OpenTable {
    const opened = openRows(text, given, file, warn);
    if (isWhole || isRearranged(options)) checkLines(text, opened.layout.firstRowLine, file);
    return opened;
  }
  if (!isRearranged(options)) return () => open(options);
  const table = rowsOf(rearranged(open({ ...options, columns: undefined }), options, file), options, file);
  return () => table;
}
