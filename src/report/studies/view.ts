import type { Cell } from '../../io/csv.js';
import type { Reference } from '../../model/reference.js';
import type { RefitOutcome } from '../../studies/refit.js';
import type { TargetName } from '../../studies/selection.js';
import {
  HEIGHT_AXIS,
  profileLine,
  SIGMA_AXIS,
  type Axis,
  type Figure,
  type Series,
  type Table,
} from '../content.js';
import { BY_NAME } from '../palette.js';
import { referenceLines } from '../reference.js';
import type { StoredProfile } from '../../profile/nodes.js';

/** One study as the terminal, the report and its CSV file show it. */
export interface StudyView {
  heading: string;
  /** What the numbers say, in plain words; the first goes into the verdict. */
  sentences: string[];
  /** Those of them that still hold if the fit misses its targets. */
  despiteMisfit?: string[];
  /** How to read it. */
  method: string;
  table?: Table;
  /** Drawn only on demand. */
  figures: () => Figure[];
  csv: { columns: string[]; rows: Cell[][] };
}

/** A CSV table with a line for each row. Each column is given by its name and by the way to read its cell. */
export function csvOf<Row>(
  rows: readonly Row[],
  columns: Record<string, (row: Row) => Cell>,
): StudyView['csv'] {
  const cells = Object.values(columns);
  return { columns: Object.keys(columns), rows: rows.map((row) => cells.map((cell) => cell(row))) };
}

/** A view of each named profile's part of a result, or of the result itself if no profile has a name. */
export function viewsByProfile<Part>(
  study: Part & { profiles?: Record<string, Part> },
  view: (part: Part, name: string | undefined, isFirst: boolean) => StudyView,
): StudyView[] {
  if (!study.profiles) return [view(study, undefined, true)];
  return Object.entries(study.profiles).map(([name, part], k) => {
    const { heading, figures, csv, ...rest } = view(part, name, k === 0);
    return {
      ...rest,
      heading: `${heading}: ${name}`,
      figures: () =>
        figures().map((figure) => ({
          ...figure,
          id: `${figure.id}-${name}`,
          caption: `${name}: ${figure.caption}`,
        })),
      csv: { columns: [...csv.columns, 'profile'], rows: csv.rows.map((row) => [...row, name]) },
    };
  });
}

/** " of day", or nothing if there is no name. */
export function ofName(name: string | undefined): string {
  return name === undefined ? '' : ` of ${name}`;
}

export function targetLabel({ name, assumed }: TargetName): string {
  return assumed ? `${name} (assumed)` : name;
}

export function heightFigure(id: string, caption: string, x: Axis, series: Series[]): Figure {
  return { id, caption, panels: [{ x, y: HEIGHT_AXIS, series }] };
}

/** Some profiles, and the reference beside them. */
export function profilesFigure(
  id: string,
  caption: string,
  profiles: readonly { name: string; profile: StoredProfile }[],
  reference: Reference | null,
): Figure {
  const fitted = profiles.map(({ name, profile }) => profileLine(name, profile, BY_NAME));
  return heightFigure(id, caption, SIGMA_AXIS, [...fitted, ...referenceLines(reference)]);
}

export function percent(share: number): string {
  return `${(100 * share).toFixed(share > 0.99 && share < 1 ? 1 : 0)}%`;
}

/** A refit's status in a table. One that converged may still miss its data. */
export function statusText({ status, missed_targets }: RefitOutcome): string {
  return status === 'ok' && missed_targets ? 'poor fit' : status;
}
