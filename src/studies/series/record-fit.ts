import { InputError, KeyError, SolveError, underKey } from '../../common/errors.js';
import { significant } from '../../common/numbers.js';
import type { Task } from '../../common/tasks.js';
import { listed } from '../../common/wording.js';
import { canonicalKey } from '../../model/config-path.js';
import { cavityPlace } from '../../model/model.js';
import { namedParameters, startValues } from '../../model/parameters.js';
import type { ProblemConfig } from '../../inverse/problem-schema.js';
import { Problem } from '../../inverse/problem.js';
import { checkSolver } from '../../inverse/solver-check.js';
import { problemFromJson } from '../../inverse/search/starts.js';
import { covarianceAt, parameterResults } from '../../inverse/errors/uncertainty.js';
import { RIVAL_CHI2 } from '../../inverse/warnings.js';
import { buildTarget, takesColumns, type TargetConfig } from '../../targets/kinds.js';
import { independentPointsOf } from '../../targets/target.js';
import { observeModel } from '../observables.js';
import { RIVAL_REACH, startingAt } from '../refit.js';
import type { SeriesConfig } from './schema.js';
import { hasJumped, isApart, isPoor, recordMinima, targetsChi2 } from './valleys.js';
import { namedTargets, parameterItems } from '../selection.js';
import { columnEstimates, SERIES_OBSERVABLES } from './columns.js';

/** The first six count as fitted. */
export const STATUSES = [
  'ok',
  'at-bound',
  'undetermined',
  'poor-fit',
  'rival-minimum',
  'jumped',
  'not-converged',
  'failed',
  'no-data',
  'bad-record',
] as const;
export type Status = (typeof STATUSES)[number];
export const FITTED: readonly Status[] = STATUSES.slice(0, 6);
export const RIVALLED: readonly Status[] = ['rival-minimum', 'jumped'];
export const RIVAL_NOTE = 'a competing minimum at';

export interface SeriesRecord {
  /** Its place in the file, from 0. */
  index: number;
  time: string;
  /** What it has values for. */
  targets: TargetConfig[];
  /** Why it cannot be read, if it cannot. */
  fault?: string;
  /** What it lacks. */
  note?: string;
}

export interface RecordFit {
  index: number;
  time: string;
  status: Status;
  note: string;
  /** Those of the `parameters` columns, and then those of the `tied` ones. */
  values?: number[];
  errors?: (number | null)[];
  chi2?: number;
  points?: number;
  observables?: (number | null)[];
  /** The two solvers' relative difference in ν, for a sample of the records; 1 if the readable one failed. */
  solverDifference?: number;
}

/** The config that all records share: only the named parameters free, and only the kept targets. Throws a KeyError. */
export function sharedConfig(config: ProblemConfig, series: SeriesConfig): ProblemConfig {
  const { parameters, targets, model } = Problem.from(config);
  const items = parameterItems(parameters);
  const free = [series.free]
    .flat()
    .flatMap(
      (word) =>
        items.find(({ name }) => canonicalKey(name) === canonicalKey(word))?.places ??
        namedParameters(word, parameters, 'free'),
    )
    .map((j) => parameters[j].name);
  const kept = underKey(['keep_targets'], () => namedTargets(targets, series.keep_targets ?? []));
  series.targets.forEach(({ of, minus }, t) => {
    underKey(['targets', t, 'of'], () => cavityPlace(model, of));
    if (minus !== undefined) underKey(['targets', t, 'minus'], () => cavityPlace(model, minus));
  });
  if (series.targets.length > 1 && series.targets.some(takesColumns))
    throw new KeyError(
      ['targets'],
      'A file of spectra contains nothing else, so list only the spectrum. For targets that are the same in every record, set keep_targets.',
    );
  return {
    ...startingAt(config, parameters, startValues(model), (name) => !free.includes(name)),
    targets: config.targets.filter((_, t) => kept.includes(t)),
  };
}

/** The names of the config's own targets that do not count for the records, and of the assumed targets that do. */
export function targetUse(
  config: ProblemConfig,
  series: SeriesConfig,
): { left_out_targets: string[]; assumed_targets: string[] } {
  const { targets } = Problem.from(config);
  const kept = namedTargets(targets, series.keep_targets ?? []);
  return {
    left_out_targets: targets.filter((_, t) => !kept.includes(t)).map(({ name }) => name),
    assumed_targets: [...series.targets, ...kept.map((t) => targets[t])].flatMap(({ assumed, kind, name }) =>
      assumed ? (name ?? kind) : [],
    ),
  };
}

export function recordProblem({ model, targets }: Problem, record: SeriesRecord): Problem {
  return new Problem(model, [
    ...record.targets.map((target) => buildTarget(target, model.radiusKm)),
    ...targets,
  ]);
}

function placeText({ parameters }: Problem, values: readonly number[]): string {
  return listed(
    parameterItems(parameters).map(({ name, isCurve, places }) =>
      isCurve ? `another shape of ${name}` : `${name} = ${significant(values[places[0]], 3)}`,
    ),
  );
}

/** The readable solver takes as long as fifty records, so it checks the 1st, 11th and 101st, and each thousandth. */
function isChecked(index: number): boolean {
  return index % 1000 === 0 || index === 10 || index === 100;
}

interface RecordBatch {
  configJson: string;
  starts: number;
  /** From the survey of the series. */
  valleys: number[][];
  records: SeriesRecord[];
}

function fitRecord(
  shared: Problem,
  config: ProblemConfig,
  { starts, valleys }: RecordBatch,
  record: SeriesRecord,
): Omit<RecordFit, 'index' | 'time'> {
  if (record.fault) return { status: 'bad-record', note: record.fault };
  if (record.targets.length === 0) return { status: 'no-data', note: record.note ?? '' };
  const { model } = shared;
  const problem = recordProblem(shared, record);
  const { best, inValleys, endpoints } = recordMinima(problem, config.search, starts, valleys);
  const { values } = best;
  const covariance = covarianceAt(problem, values);
  const results = parameterResults(problem, values, covariance);
  const jumped = hasJumped(best, covariance, valleys, inValleys);
  const [rival] = endpoints
    .filter((other) => other.chi2 < best.chi2 + RIVAL_REACH && isApart(best, covariance, other))
    .sort((a, b) => a.chi2 - b.chi2);
  const [atBound, undetermined] = [
    results.filter(({ at_bound }) => at_bound),
    results.filter(({ determined_by }) => determined_by === 'nothing'),
  ];
  const estimates = columnEstimates(problem, values, covariance);
  const marks: [Status, boolean][] = [
    ['not-converged', best.stop !== 'minimum'],
    ['poor-fit', isPoor(problem, best)],
    ['undetermined', undetermined.length > 0],
    ['jumped', jumped],
    ['rival-minimum', rival !== undefined && rival.chi2 < best.chi2 + RIVAL_CHI2],
    ['at-bound', atBound.length > 0],
  ];
  return {
    status: marks.find(([, applies]) => applies)?.[0] ?? 'ok',
    note: [
      record.note,
      undetermined.length > 0 && `undetermined: ${listed(undetermined.map(({ name }) => name))}`,
      atBound.length > 0 && `at a bound: ${listed(atBound.map(({ name }) => name))}`,
      jumped && `jumped from the usual minimum, near ${placeText(problem, valleys[0])}`,
      rival &&
        `${RIVAL_NOTE} ${placeText(problem, rival.values)} (Δχ² = ${Math.max(0, rival.chi2 - best.chi2).toFixed(1)})`,
    ]
      .filter(Boolean)
      .join('; '),
    values: estimates.map(({ value }) => value),
    errors: estimates.map(({ standard_error }) => standard_error),
    chi2: targetsChi2(problem, best),
    points: independentPointsOf(problem.targets),
    observables: observeModel(model, values, SERIES_OBSERVABLES).flat(),
    solverDifference: isChecked(record.index)
      ? (checkSolver(problem, values).relative_difference ?? 1)
      : undefined,
  };
}

/** Every record starts from the same values, so none depends on another, on the workers or on the shards. */
export const recordsTask: Task<RecordBatch, RecordFit[]> = {
  name: 'records',
  run(batch) {
    const { config, problem } = problemFromJson(batch.configJson);
    return batch.records.map((record) => {
      const { index, time } = record;
      try {
        return { index, time, ...fitRecord(problem, config, batch, record) };
      } catch (error) {
        if (!(error instanceof InputError || error instanceof SolveError)) throw error;
        return {
          index,
          time,
          status: error instanceof InputError ? 'bad-record' : 'failed',
          note: error.message,
        };
      }
    });
  },
};
