import { csvText, type Cell } from '../../io/csv.js';
import type { Axis, Figure, Panel } from '../content.js';

type Row = Record<string, Cell>;

function cellOf({ categories, scale }: Axis, value: number | null): Cell {
  if (value === null) return null;
  if (categories) return categories[Math.round(value)];
  return scale === 'time' ? new Date(value).toISOString() : value;
}

function panelRows({ x, y, series, cells }: Panel): Row[] {
  const drawn = series
    .filter(({ mark }) => mark !== 'guide')
    .flatMap((one) =>
      one.x.map((value, i): Row => ({
        series: one.name,
        [x.key]: cellOf(x, value),
        [y.key]: cellOf(y, one.y[i]),
        ...(one.low && { low: one.low[i], high: one.high?.[i] }),
      })),
    );
  const mapped = cells?.values.flatMap((row, j) =>
    row.map((value, i): Row => ({
      [x.key]: cellOf(x, cells.x[i]),
      [y.key]: cellOf(y, cells.y[j]),
      [cells.legend.key]: value,
    })),
  );
  return [...drawn, ...(mapped ?? [])];
}

/** What a figure plots, a row for each point. `low` and `high` are the ends of its error bar or band. */
export function figureCsv({ panels }: Figure): string {
  const rows = panels.flatMap(panelRows);
  const columns = [...new Set(rows.flatMap(Object.keys))];
  return csvText(
    columns,
    rows.map((row) => columns.map((column) => row[column])),
  );
}
