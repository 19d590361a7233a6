import { splitCells, type Delimiter } from './cells.js';
import type { Line } from './lines.js';
import { parseNumber } from './number.js';

const HEADER = /^\s*(km)?[\s,;]+Ne\/cm-3([\s,;])\s*Ne\/NmF2/i;
/** A height has one decimal. A density that fills its field, or overflows it as stars, follows with no space. */
const FULL_FIELD = /^(\s*\d+\.\d)(\d{7,8}|\*+)(?=[\s-])/;

export const IRI_NAMES = ['height (km)', 'Ne (cm-3)'];

/**
 * The height profile that the program of the International Reference Ionosphere prints. Only its first two columns are
 * read: the fields of the others often run together.
 */
export function iriProfile(
  lines: readonly Line[],
): { firstRowLine: number; delimiter: Delimiter; cut: (text: string) => string[] } | undefined {
  const at = lines.findIndex(({ text }) => HEADER.test(text.slice(0, 100)));
  const parts = at < 0 ? null : HEADER.exec(lines[at].text);
  // The same table is printed against latitude or time too.
  if (!parts || !(parts[1] || /^\s*H\/KM/i.test(lines[at - 1]?.text ?? ''))) return undefined;
  const delimiter = parts[2] === ',' || parts[2] === ';' ? parts[2] : ' ';
  return {
    firstRowLine: lines[at].number + 1,
    delimiter,
    cut(text) {
      const spaced = text.replace(FULL_FIELD, '$1 $2').replace(/(?<=\d)(?=-1\.0)/, ' ');
      const cells = splitCells(spaced, delimiter).slice(0, 2);
      return cells.map((cell, column) => (column === 1 && parseNumber(cell) === -1 ? 'nan' : cell));
    },
  };
}

/** Two names in the legend of IRI's web form would pass for the electron density and the height. */
export function unambiguous(name: string): string {
  return /Ne\s*\/\s*NmF2/i.test(name) ? 'ratio to NmF2' : name.replace(/^H(?=\+|[_ ]ions)/, 'hydrogen');
}
