import type { Cell } from '../../io/csv.js';
import type { Figure, Table } from '../content.js';

/** One study as the terminal, the report and its CSV file show it. */
export interface StudyView {
  heading: string;
  /** What the numbers say, in plain words; the first goes into the verdict. */
  sentences: string[];
  /** How to read it. */
  method: string;
  table: Table;
  /** Drawn only on demand. */
  figures: () => Figure[];
  csv: { columns: string[]; rows: Cell[][] };
}

export function percent(share: number): string {
  return `${(100 * share).toFixed(share > 0.99 && share < 1 ? 1 : 0)}%`;
}
