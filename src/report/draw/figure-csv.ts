import { csvText, type Cell } from '../../io/csv.js';
import type { Axis, Figure, Panel } from '../content.js';

type Row = Record<string, Cell>;

function entry(axis: Axis, value: number | null): Row {
  if (value === null) return { [axis.key]: null };
  return {
    [axis.key]: axis.categories
      ? axis.categories[Math.round(value)]
      : axis.scale === 'time'
        ? new Date(value).toISOString()
        : value,
  };
}

function panelRows({ x, y, series, cells }: Panel): Row[] {
  const drawn = series
    .filter(({ mark }) => mark !== 'guide')
    .flatMap((one) =>
      one.x.map((value, i): Row => ({
        series: one.name,
        ...entry(x, value),
        ...entry(y, one.y[i]),
        ...(one.low && { low: one.low[i], high: one.high?.[i] }),
      })),
    );
  const mapped = cells?.values.flatMap((row, j) =>
    row.map((value, i): Row => ({
      ...entry(x, cells.x[i]),
      ...entry(y, cells.y[j]),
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
