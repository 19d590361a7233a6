import { InputError } from '../../common/errors.js';
import { argMax } from '../../common/numbers.js';
import type { TableOptions } from '../../model/measurements/data-source.js';
import { DELIMITERS } from './cells.js';
import { meaningOf } from './column-names.js';
import type { Warn } from './encoding.js';
import { explainMisfit, placedNames, UNPLACED } from './header.js';
import { IRI_NAMES, iriProfile, unambiguous } from './iri.js';
import { legendOf } from './legend.js';
import type { Line } from './lines.js';
import { numberStyle } from './number-style.js';
import { DECIMAL_MARKS, isNumber, type NumberStyle } from './number.js';
import { isDataRow, shapeUnder, type Shape } from './shape.js';
import { contradicts, withUnit } from './stated-units.js';

/** The columns of a table of any format. */
export interface Layout extends Pick<Shape, 'width' | 'numeric'> {
  style: NumberStyle;
  /** Each with its unit, wherever the file gives it. Undefined if there is no header. */
  names: string[] | undefined;
  /** What a column is called as a record of a series, if not by its name. */
  labels?: (string | undefined)[];
  isFromSpectra?: boolean;
}

/** How a text is laid out, judged from its first lines. */
export type TextLayout = Layout & Pick<Shape, 'delimiter' | 'cut' | 'cellUnits' | 'firstRowLine'>;

const NUMBER_THEN_WORD = /\d \p{L}|\d %/u;

function isHeaded({ header }: Shape): boolean {
  return header !== undefined && !header.names.includes(UNPLACED);
}

function likeliestShape(lines: readonly Line[]): Shape | undefined {
  const shapes = DELIMITERS.flatMap((delimiter) => shapeUnder(delimiter, lines) ?? []);
  const joined = lines.some(({ text }) => NUMBER_THEN_WORD.test(text)) && shapeUnder(' ', lines, true);
  if (joined && isHeaded(joined) && joined.cellUnits.some(Boolean)) shapes.push(joined);
  const bestScore = Math.max(...shapes.map(({ score }) => score));
  // Cutting at a decimal comma makes numbers too, so a rarer delimiter that fits at all is the likelier one.
  const merit = (shape: Shape): number =>
    shape.score / bestScore +
    (isHeaded(shape) ? 0.2 : 0) +
    (shape.delimiter === ' ' || shape.delimiter === ',' ? 0 : 0.01);
  return shapes.at(argMax(shapes.map(merit)));
}

/** The table under a numbered list of its columns, if there is one. A header that means something goes before the list. */
function shapeUnderLegend(lines: readonly Line[]): Shape | undefined {
  const legend = legendOf(lines);
  const shape = legend && likeliestShape(legend.below);
  if (!legend || shape?.width !== legend.names.length || shape.header?.names.some(meaningOf))
    return undefined;
  const from = lines.findIndex((line) => line === legend.below[0]);
  const taken = lines.slice(Math.max(0, from - legend.names.length - 5), from);
  return {
    ...shape,
    header: { names: legend.names.map(unambiguous), lines: taken.map(({ number }) => number) },
  };
}

/** Warns of lines above the first row that may be data. */
function warnOfStrays(above: readonly Line[], shape: Shape, file: string, warn: Warn): void {
  const headerLines = shape.header?.lines ?? [];
  const strays = above.filter(({ number, text, isComment }) => {
    if (isComment || headerLines.includes(number)) return false;
    const cells = shape.cut(text);
    return (
      (/^\s*[-+−]?\.?\d/.test(text) && !/\p{L}{4}/u.test(text)) ||
      (cells.length === shape.width && isDataRow(cells, shape)) ||
      (number > Math.max(...headerLines) &&
        (headerLines.length > 0
          ? /\d/.test(text) || cells.length === shape.width
          : cells.length === shape.width && cells.some(isNumber)))
    );
  });
  if (strays.length === 0) return;
  const more =
    strays.length > 1
      ? ` ${strays.length - 1} more lines were left out, up to line ${strays.at(-1)?.number}.`
      : '';
  warn(
    `${file}:${strays[0].number}: left out "${strays[0].text.trim().slice(0, 40)}", which stands above the first row and does not fit the others.${more}`,
  );
}

/** A name for each column, if the option `columns` gives them. */
export function givenNames({ columns }: TableOptions, width: number, file: string): string[] | undefined {
  if (columns && columns.length > width)
    throw new InputError(`${file} has ${width} columns, but columns names ${columns.length}.`);
  return columns && Array.from({ length: width }, (_, column) => columns[column] ?? '');
}

export function detectLayout(
  lines: readonly Line[],
  options: TableOptions,
  file: string,
  warn: Warn,
): TextLayout {
  const iri = options.columns ? undefined : iriProfile(lines);
  if (iri)
    return {
      ...iri,
      width: 2,
      numeric: [true, true],
      cellUnits: [],
      names: [...IRI_NAMES],
      style: DECIMAL_MARKS,
    };
  const shape = shapeUnderLegend(lines) ?? likeliestShape(lines);
  if (!shape) {
    const sample = lines.findLast(({ text, isComment }) => !isComment && /\d/.test(text));
    throw new InputError(
      `${file} contains no table: there is no row of two or more columns with numbers.${sample ? ` Line ${sample.number}, for example, is "${sample.text.trim().slice(0, 40)}".` : ''}`,
    );
  }
  const { delimiter, width, firstRowLine } = shape;
  const above = lines.filter(({ number }) => number < firstRowLine);
  const names = givenNames(options, width, file) ?? placedNames(shape.header?.names, shape.rows, width, file);
  if (!names && above.length > 0) explainMisfit(above[above.length - 1], delimiter, width, file, warn);
  warnOfStrays(above, shape, file, warn);
  // A unit that cannot move to the name stays in the cells, which are then refused as no numbers.
  const cellUnits = shape.cellUnits.map((unit, column) =>
    unit !== undefined && names && !contradicts(names[column], unit) ? unit : undefined,
  );
  return {
    ...shape,
    cellUnits,
    names: names?.map((name, column) => withUnit(name, cellUnits[column] ?? '')),
    style: numberStyle(shape.rows, options.decimal, file, warn),
  };
}
