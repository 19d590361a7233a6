import { extent } from '../common/numbers.js';
import type { TimeOfDay } from '../studies/series/daily-cycle.js';
import { COLOUR, line, withErrors, type Axis, type Figure, type Section, type Series } from './content.js';
import { BY_NAME } from './palette.js';
import { parameterTitle } from './symbols.js';

const HOUR_AXIS: Axis = { title: 'Time of day (h)', key: 'hour', domain: [0, 24], whole: true };

function figure({ hour, values, scatter, errors, periods }: TimeOfDay, name: string, j: number): Figure {
  const colour = periods.length > 0 ? COLOUR.observed : COLOUR.fit;
  const hasBand = periods.length === 0 && scatter[j].some((sd) => sd !== null);
  const band: Series = {
    ...withErrors('± 1 sd among the records', hour, values[j], scatter[j], colour),
    mark: 'band',
  };
  return {
    id: `series-day-${j + 1}`,
    caption: `${name} by the time of day. A point is the mean of the good records in one hour, and its bar is the linearised error of one record.${hasBand ? ' The band is the scatter among those records.' : ''}`,
    panels: [
      {
        x: HOUR_AXIS,
        y: { title: parameterTitle(name), key: 'value' },
        series: [
          ...(hasBand ? [band] : []),
          ...periods.map((period) => line(period.name, hour, period.values[j], BY_NAME)),
          withErrors('mean ± 1 sd of one record', hour, values[j], errors[j], colour),
        ],
      },
    ],
  };
}

/** The view of a series by the time of day, if its records have one. */
export function timeOfDaySections(cycle: TimeOfDay | undefined, names: readonly string[]): Section[] {
  if (!cycle) return [];
  const [least, most] = extent(cycle.records);
  const count = least === most ? String(most) : `${least} to ${most}`;
  return [
    {
      heading: 'Parameters by the time of day',
      paragraphs: [
        `Each hour rests on ${count} good record${most > 1 ? 's' : ''}. The time of day is that of the file, or UTC if the file names a zone. The storms circle the globe once a day, so a daily cycle here may come from the storms and not from the ionosphere.`,
      ],
      figures: names.map((name, j) => figure(cycle, name, j)),
    },
  ];
}
