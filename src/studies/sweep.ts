import { InputError, SolveError } from '../common/errors.js';
import { dot } from '../common/numbers.js';
import { TasksStopped, type Runner, type Task } from '../common/tasks.js';
import { Coordinates } from '../inverse/search/coordinates.js';
import { greatestLgDifference } from '../inverse/search/minima.js';
import type { ProblemConfig } from '../inverse/problem-schema.js';
import { isTree, resolvePath, valueAt } from '../model/config-path.js';
import { priorResidual } from '../model/priors.js';
import { profilesAt, type ForEachProfile } from '../model/model.js';
import { startValues, type FreeSpec } from '../model/parameters.js';
import { storedProfile, type Profile, type StoredProfile } from '../profile/nodes.js';
import { observeModel, OBSERVABLE_KEYS, type Observable } from './observables.js';
import {
  missedTargets,
  nearRivals,
  refit,
  targetsMisfit,
  type BestFit,
  type RefitOutcome,
  type TargetsMisfit,
} from './refit.js';
import { inShard, type Shard } from './shards.js';
import type { StudyOf } from './study-schemas.js';
import { gridValues, problemAt, sweepAxes, type SweepAxis } from './sweep-grid.js';
import { chosenCavities, forEachSubject, type Subject } from './selection.js';

/** So many points keep their profile, for the figure. */
const PROFILES_KEPT = 5;
const POINTS_PER_TASK_WITHOUT_REFIT = 32;

/** One cavity at one point. The mean of day and night has only observables. */
export interface CavityAtPoint {
  /** The greatest difference in lg σ from the unchanged config's profile. */
  lg_sigma_shift?: number;
  /** In the order of the result's `observables`. */
  observables?: (number | null)[];
  profile?: StoredProfile;
}

export interface SweepPoint extends RefitOutcome, Partial<TargetsMisfit>, ForEachProfile<CavityAtPoint> {
  /** Its place in the grid, the last axis running fastest. */
  index: number;
  /** The targets and all priors. Absent where a fixed parameter's prior allows no such value. */
  chi2_total?: number;
  /** Only if the sweep fixes a parameter that has a prior: the total less that prior. */
  chi2_without_own_prior?: number;
  /** In the order of the result's `parameters`; null for one that the sweep fixes. */
  values?: (number | null)[];
  /** In the order of the result's `derived`. */
  derived?: (number | null)[];
}

export interface SweepResult {
  kind: 'sweep';
  refit: boolean;
  axes: SweepAxis[];
  /** The free parameters, without the deviates of smooth curves. */
  parameters: string[];
  /** The tied numbers, if there are any. */
  derived?: string[];
  /** The keys of each point's `profiles`, if the profiles have names. */
  cavities?: string[];
  observables: Observable[];
  outputs: Observable[];
  points: SweepPoint[];
  cut_short: string | null;
}

interface Batch {
  config: ProblemConfig;
  parameters: string[];
  derived: string[];
  cavities: Subject[];
  fittedProfiles: Profile[];
  /** The fit's rival minima, by the names of the parameters. */
  rivals: Record<string, number>[];
  /** 0 for no refit. */
  starts: number;
  points: { index: number; settings: [string, number | string][]; keepProfile: boolean }[];
}

function solvePoint(
  { config, parameters, derived, cavities, fittedProfiles, rivals, starts }: Batch,
  { index, settings, keepProfile }: Batch['points'][0],
): SweepPoint {
  const { config: changed, problem } = problemAt(config, settings);
  const { model } = problem;
  const alsoFrom = rivals.map((rival) => problem.parameters.map(({ name, start }) => rival[name] ?? start));
  const best = starts > 0 ? refit(problem, changed.search, starts, alsoFrom)[0] : undefined;
  const values = best?.values ?? new Coordinates(model).nearestAllowed(startValues(model));
  const profiles = profilesAt(model, values);
  const [misfit, priors] = [targetsMisfit(problem, values), problem.priorResiduals(values)];
  const missed = best ? missedTargets(problem, values) : [];
  const observed = observeModel(
    model,
    values,
    OBSERVABLE_KEYS,
    cavities.map(({ place }) => place),
  );
  const variables = new Map(model.variables.map((variable) => [variable.name, variable]));
  return {
    index,
    status: best && best.stop !== 'minimum' ? 'not-converged' : 'ok',
    chi2_total: misfit.chi2_targets + dot(priors, priors),
    ...misfit,
    ...(missed.length > 0 && { missed_targets: missed }),
    values: parameters.map((name) => values[variables.get(name)?.index ?? -1] ?? null),
    ...(derived.length > 0 && { derived: derived.map((name) => variables.get(name)?.at(values) ?? null) }),
    ...forEachSubject(cavities, (place, i): CavityAtPoint => {
      const profile = profiles.at(place);
      return {
        lg_sigma_shift: profile && Number(greatestLgDifference(profile, fittedProfiles[place]).toFixed(9)),
        observables: observed[i],
        ...(keepProfile && profile && { profile: storedProfile(profile) }),
      };
    }),
  };
}

export const sweepTask: Task<Batch, SweepPoint[]> = {
  name: 'sweep',
  run: (batch) =>
    batch.points.map((point) => {
      try {
        return solvePoint(batch, point);
      } catch (error) {
        if (!(error instanceof InputError || error instanceof SolveError)) throw error;
        return { index: point.index, status: 'failed', reason: error.message };
      }
    }),
};

/** A swept parameter is no longer in the problem, so its prior is added to the total here. A point that has it is left alone. */
export function withOwnPriors(
  points: SweepPoint[],
  axes: readonly SweepAxis[],
  config: ProblemConfig,
): SweepPoint[] {
  const priors = axes.map(({ path }) => {
    const spec = valueAt(config, resolvePath(config, path));
    return isTree(spec) ? (spec as FreeSpec).prior : undefined;
  });
  if (!priors.some(Boolean)) return points;
  return points.map((point) => {
    if (point.chi2_total === undefined || point.chi2_without_own_prior !== undefined) return point;
    const total = gridValues(axes, point.index).reduce<number>((chi2, value, i) => {
      const prior = priors[i];
      return prior ? chi2 + priorResidual(prior, Number(value))[0] ** 2 : chi2;
    }, point.chi2_total);
    return {
      ...point,
      chi2_total: Number.isFinite(total) ? total : undefined,
      chi2_without_own_prior: point.chi2_total,
    };
  });
}

/** Every point starts from the base fit, so none depends on another, on the workers or on the shards. */
export async function sweep(
  study: StudyOf<'sweep'>,
  base: BestFit,
  runner: Runner,
  shard: Shard,
): Promise<SweepResult> {
  const axes = sweepAxes(study, base.config);
  const total = axes.reduce((size, { values }) => size * values.length, 1);
  const kept = Array.from({ length: PROFILES_KEPT }, (_, i) =>
    Math.round((i * (total - 1)) / (PROFILES_KEPT - 1)),
  );
  const indices = Array.from({ length: total }, (_, i) => i).filter((i) => inShard(i, shard));
  const { model, parameters: free } = base.problem;
  const parameters = free.filter(({ curve }) => !curve).map(({ name }) => name);
  const derived = model.variables.filter(({ isTied }) => isTied).map(({ name }) => name);
  const cavities = chosenCavities(model, study.of);
  const shared = {
    config: base.config,
    parameters,
    derived,
    cavities,
    fittedProfiles: profilesAt(model, base.values),
    // One start is the fit alone.
    rivals: (study.starts > 1 ? nearRivals(base) : []).map((rival) =>
      Object.fromEntries(free.map(({ name }, j) => [name, rival[j]])),
    ),
    starts: study.refit ? study.starts : 0,
  };
  function* batches(): Generator<Batch> {
    const size = study.refit ? 1 : POINTS_PER_TASK_WITHOUT_REFIT;
    for (let from = 0; from < indices.length; from += size) {
      const points = indices.slice(from, from + size).map((index) => ({
        index,
        settings: gridValues(axes, index).map((value, i): [string, number | string] => [axes[i].path, value]),
        keepProfile: kept.includes(index),
      }));
      yield { ...shared, points };
    }
  }
  const points: SweepPoint[] = [];
  let cutShort: string | null = null;
  try {
    for await (const done of runner.map(sweepTask, batches())) {
      points.push(...done);
      runner.onProgress?.(points.length, indices.length);
    }
  } catch (error) {
    if (!(error instanceof TasksStopped)) throw error;
    points.push(...(error.finished as SweepPoint[][]).flat());
    cutShort = `${error.message} The sweep contains the ${points.length} of ${indices.length} points that had finished.`;
  }
  return {
    kind: 'sweep',
    refit: study.refit,
    axes,
    parameters,
    ...(derived.length > 0 && { derived }),
    ...(cavities[0].name !== undefined && { cavities: cavities.flatMap(({ name }) => name ?? []) }),
    observables: OBSERVABLE_KEYS,
    outputs: study.outputs,
    points: withOwnPriors(points, axes, base.config),
    cut_short: cutShort,
  };
}
