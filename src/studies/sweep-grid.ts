import { InputError, KeyError } from '../common/errors.js';
import { clamp } from '../common/numbers.js';
import { counted } from '../common/wording.js';
import { formatPath, resolvePath, withValue, type Path } from '../model/config-path.js';
import { problemSchema, type ProblemConfig } from '../inverse/problem-schema.js';
import { Problem } from '../inverse/problem.js';
import { schemaFaults } from '../model/schema-faults.js';
import type { AxisConfig, StudyOf } from './study-schemas.js';

/** About an hour on one core at most, and a result that still fits in memory. */
const LIMITS = { points: 100_000, descents: 1_000_000 };

export interface SweepAxis {
  path: string;
  values: (number | string)[];
}

/** The value on each axis at a place in the grid. */
export function gridValues(axes: readonly SweepAxis[], index: number): (number | string)[] {
  const fastest = axes[axes.length - 1].values.length;
  return axes.map(
    ({ values }, i) => values[i === axes.length - 1 ? index % fastest : Math.floor(index / fastest)],
  );
}

const numberOf = (value: number | string | undefined): number => parseFloat(String(value));

function sizeOf({ values, from, to, step, count }: AxisConfig, at: Path): number {
  if (values && [from, to, step, count].every((value) => value === undefined)) return values.length;
  if (values || from === undefined || to === undefined || (step === undefined) === (count === undefined))
    throw new KeyError(at, 'Give either values, or from and to with one of step and count.');
  if ([to, step ?? to].some((value) => typeof value !== typeof from))
    throw new KeyError(at, 'Write from, to and step all as percentages, or none.');
  return count ?? Math.floor(Math.abs(numberOf(to) - numberOf(from)) / numberOf(step) + 1e-9) + 1;
}

function valuesOf(axis: AxisConfig, size: number): (number | string)[] {
  if (axis.values) return axis.values;
  const [from, to] = [numberOf(axis.from), numberOf(axis.to)];
  const stride =
    axis.step === undefined ? (to - from) / (size - 1) : Math.sign(to - from) * numberOf(axis.step);
  const decimals = clamp(11 - Math.floor(Math.log10(Math.max(Math.abs(from), Math.abs(to)) || 1)), 0, 100);
  const numbers = Array.from({ length: size }, (_, i) => Number((from + i * stride).toFixed(decimals)));
  return typeof axis.from === 'string' ? numbers.map((value) => `${value}%`) : numbers;
}

/** The problem of one point. Throws an InputError if its values make no config. */
export function problemAt(
  config: ProblemConfig,
  settings: readonly (readonly [path: string, value: number | string])[],
): { config: ProblemConfig; problem: Problem } {
  const changed = settings.reduce<unknown>(
    (root, [path, value]) => withValue(root, resolvePath(config, path), value),
    config,
  );
  // Free knees give way to one that is moved past their start values.
  const issues = problemSchema
    .safeParse(changed)
    .error?.issues.filter((issue) => !(issue.code === 'custom' && issue.params?.layerOrder));
  const [fault] = schemaFaults(issues ?? [], changed);
  if (fault) throw new InputError(`${formatPath(fault.path)}: ${fault.message}`);
  try {
    return { config: changed as ProblemConfig, problem: Problem.from(changed as ProblemConfig) };
  } catch (error) {
    if (!(error instanceof KeyError && error.path.at(-1) === 'deviates')) throw error;
    // The fitted curve does not suit another grid, so it starts from 0 there.
    return problemAt(withValue(changed, [...error.path], undefined) as ProblemConfig, []);
  }
}

/** The axes of a sweep. Throws a KeyError, before any work is done, if it is too large or no point of it can work. */
export function sweepAxes(study: StudyOf<'sweep'>, config: ProblemConfig): SweepAxis[] {
  const listed = [study.vary].flat();
  const at = (i: number): Path => (Array.isArray(study.vary) ? ['vary', i] : ['vary']);
  const sizes = listed.map((axis, i) => sizeOf(axis, at(i)));
  const points = sizes.reduce((a, b) => a * b);
  if (points > LIMITS.points)
    throw new KeyError(
      ['vary'],
      `The sweep has ${counted(points, 'point')}; the limit is ${counted(LIMITS.points, 'point')}. Take longer steps.`,
    );
  if (study.refit && points * study.starts > LIMITS.descents)
    throw new KeyError(
      ['starts'],
      `${counted(points, 'point')} with ${study.starts} starts each make ${counted(points * study.starts, 'descent')}; the limit is ${counted(LIMITS.descents, 'descent')}.`,
    );

  const axes = listed.map((axis, i) => ({ path: axis.path, values: valuesOf(axis, sizes[i]) }));
  axes.forEach(({ path, values }, i) => {
    const faults: string[] = [];
    const tried = [...new Set([...values.slice(0, 20), values[values.length >> 1], ...values.slice(-1)])];
    const works = tried.some((value) => {
      try {
        return problemAt(config, [[path, value]]);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        faults.push(error.message);
        return false;
      }
    });
    if (!works)
      throw new KeyError(
        [...at(i), 'path'],
        `${faults[0]} Give a path as for --set, and values that it can take.`,
      );
    if (resolvePath(config, path)[0] === 'search' && !study.refit)
      throw new KeyError([...at(i), 'path'], 'The search has no effect without refit.');
  });
  if (new Set(axes.map(({ path }) => formatPath(resolvePath(config, path)))).size < axes.length)
    throw new KeyError(['vary'], 'Both entries name the same value. Keep one.');
  return axes;
}
