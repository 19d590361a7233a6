import { significant, sum } from '../common/numbers.js';
import { counted, listed, withCommas } from '../common/wording.js';
import { FITTED } from '../studies/series/record-fit.js';
import type { SeriesResult } from '../studies/series/summary.js';
import { rivalledCount } from '../studies/series/warnings.js';
import {
  COLOUR,
  level,
  line,
  runReport,
  withErrors,
  type Axis,
  type Figure,
  type Report,
  type Series,
  type Table,
} from './content.js';
import { timeOfDaySections } from './series-day.js';
import { parameterTitle } from './symbols.js';
import { tableText, wrapped } from './terminal.js';

/** More error bars than this become a band. */
const MAX_ERROR_BARS = 150;

const AXES: Record<SeriesResult['trend']['axis'], Axis> = {
  time: { title: 'Time (UTC)', key: 'time', scale: 'time' },
  number: { title: 'Time, as in the file', key: 'time' },
  record: { title: 'Record', key: 'record', whole: true },
};

function fittedCount({ statuses }: SeriesResult): number {
  return sum(FITTED.map((status) => statuses[status] ?? 0));
}

/** The free parameters, and then the tied numbers. */
function estimates({ parameters, derived = [] }: SeriesResult): SeriesResult['parameters'] {
  return [...parameters, ...derived.map((one) => ({ ...one, name: `${one.name} (tied)` }))];
}

/** What the mean and the scatter rest on, and what they show. */
function scatterSentences(result: SeriesResult): string[] {
  const { good_records: good, parameters, rival_search, solver_check } = result;
  if (good === 0) return ['No record is good (ok), so there is no mean and no scatter.'];
  const basis =
    good === undefined
      ? 'The mean and the scatter include all fitted records, also those that are marked as doubtful.'
      : `The mean and the scatter include only the ${counted(good, 'good record')} (ok).`;
  if (!solver_check.passed || (good === undefined && fittedCount(result) > result.statuses.ok))
    return [basis];
  if (rivalledCount(result) > 0 || rival_search?.outdated)
    return [
      basis,
      'The records have competing minima, so neither the jumps between the minima nor the scatter are evidence of a change.',
    ];
  return [
    basis,
    ...parameters.flatMap(({ name, scatter, typical_error }) =>
      scatter === null || typical_error === null
        ? []
        : `${name} varies by ${significant(scatter, 2)} (rms). The error of one record is ${significant(typical_error, 2)}, so ${scatter <= typical_error ? 'this is not evidence of a change' : `the variation is ${significant(scatter / typical_error, 2)} times that error`}.`,
    ),
  ];
}

function sentences(result: SeriesResult): string[] {
  const {
    records,
    statuses,
    left_out_targets: leftOut = [],
    assumed_targets: assumed = [],
    solver_check: check,
  } = result;
  const counts = Object.entries(statuses).flatMap(([status, count]) =>
    count > 0 ? [`${withCommas(count)} ${status}`] : [],
  );
  return [
    `${withCommas(fittedCount(result))} of ${counted(records, 'record')} were fitted${records > 0 ? ` (${counts.join(', ')})` : ''}.`,
    ...scatterSentences(result),
    ...(assumed.length > 0
      ? [
          `The values and their errors also rest on assumed targets, which are not measurements: ${listed(assumed, Infinity)}.`,
        ]
      : []),
    ...(leftOut.length > 0
      ? [
          `The fits leave out these targets of the config: ${listed(leftOut, Infinity)}. To use them for every record, name them in series.keep_targets.`,
        ]
      : []),
    ...(check.relative_difference === null
      ? []
      : [
          `A second, independent solver ${check.passed ? 'gives the same ν to' : 'DISAGREES: its ν differs by'} ${check.relative_difference.toExponential(0)} in ${counted(check.records, 'record')}.`,
        ]),
  ];
}

function parametersTable(result: SeriesResult): Table {
  return {
    columns: ['parameter', 'mean', 'scatter', 'error of one record'],
    rows: estimates(result).map((p) => [
      p.name,
      significant(p.value),
      significant(p.scatter, 2),
      significant(p.typical_error, 2),
    ]),
  };
}

export function seriesSummary(result: SeriesResult): string {
  const [first, ...rest] = sentences(result);
  return [
    wrapped(`${result.name}: ${first}`),
    tableText(parametersTable(result)),
    rest.map(wrapped).join('\n'),
  ].join('\n\n');
}

function figures(result: SeriesResult): Figure[] {
  const { trend, good_records } = result;
  const x = AXES[trend.axis];
  const averaged =
    trend.records_per_point > 1
      ? ` Each point is a mean over ${trend.records_per_point} consecutive records.`
      : '';
  return [
    ...estimates(result).map(({ name }, j): Figure => {
      const points = withErrors(
        '± 1 sd of one record',
        trend.x,
        trend.values[j],
        trend.errors[j],
        COLOUR.fit,
      );
      const series: Series[] =
        good_records === 0
          ? []
          : trend.x.length <= MAX_ERROR_BARS
            ? [points]
            : [
                { ...points, mark: 'band' as const },
                { ...line('fit', trend.x, trend.values[j], COLOUR.fit), thin: true },
              ];
      const marked = trend.marked_values?.[j] ?? [];
      if (marked.some((value) => value !== null))
        series.push({ ...line('marked records', trend.x, marked, COLOUR.hybrid), mark: 'points' });
      return {
        id: `series-${j + 1}`,
        caption:
          good_records === 0
            ? `${name} of the marked records. No record is good.`
            : `${name}${good_records === undefined ? '' : ' of the good records'}, with the linearised error of one record.${averaged}`,
        panels: [{ x, y: { title: parameterTitle(name), key: 'value' }, series }],
      };
    }),
    {
      id: 'series-misfit',
      caption: `The misfit of each fitted record, good or marked. A value well above 1 means that the model cannot explain that record.${averaged}`,
      panels: [
        {
          x,
          y: { title: 'χ² per independent point', key: 'chi2_per_point' },
          series: [
            level(trend.x, 1),
            { ...line('misfit', trend.x, trend.chi2_per_point, COLOUR.fit), mark: 'points' },
          ],
        },
      ],
    },
  ];
}

export function seriesReport(result: SeriesResult): Report {
  const any = fittedCount(result) > 0;
  const marked: Table = {
    columns: ['record', 'time', 'status', 'note'],
    rows: result.examples.map((e) => [String(e.record), e.time, e.status, e.note]),
    textColumns: [1, 2, 3],
  };
  return runReport(result, {
    isFlawed: !any || result.good_records === 0 || !result.solver_check.passed,
    verdict: sentences(result),
    sections: [
      {
        heading: 'Parameters against time',
        paragraphs: [
          'The fits assume that the cavity is uniform, and that only these parameters change. Moving sources and the station’s local time shift the resonances too, and such shifts appear here as changes of the profile.',
        ],
        figures: any ? figures(result) : [],
        tables: [parametersTable(result)],
      },
      ...timeOfDaySections(
        result.time_of_day,
        estimates(result).map(({ name }) => name),
      ),
      ...(marked.rows.length > 0 ? [{ heading: 'The first records that are marked', tables: [marked] }] : []),
    ],
  });
}
