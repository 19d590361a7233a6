import { SolveError, underKey, unlessUnsolvable } from '../common/errors.js';
import { argMax, stepsThrough, sum } from '../common/numbers.js';
import { collect, type Runner, type Task } from '../common/tasks.js';
import { listed } from '../common/wording.js';
import type { ForEachProfile } from '../model/model.js';
import { priorResidual } from '../model/priors.js';
import { withSpecs } from '../model/parameters.js';
import type { ProblemConfig } from '../inverse/problem-schema.js';
import { Problem } from '../inverse/problem.js';
import type { Endpoint } from '../inverse/search/descent.js';
import { targetChi2 } from '../inverse/misfit.js';
import { covarianceAt, lgSigmaErrors } from '../inverse/errors/uncertainty.js';
import { lgSigmaAt, topKm } from '../profile/nodes.js';
import { independentPointsOf } from '../targets/target.js';
import { missedTargets, refit, type BestFit, type RefitOutcome } from './refit.js';
import type { StudyOf } from './study-schemas.js';
import { chosenProfiles, forEachSubject, namedTargets } from './selection.js';

/** At each of the result's heights. */
interface ProfileChange {
  lg_sigma_shift?: number[];
  lg_sigma_sd?: number[];
}

export interface Omission extends RefitOutcome, ForEachProfile<ProfileChange> {
  left_out: string;
  what: 'target' | 'prior' | 'group';
  /** The targets of a group. */
  members?: string[];
  /** True for an assumed target, and for a group of such targets alone. */
  assumed?: boolean;
  /** How far the total χ² falls. If the item agrees with the rest, this is at most about its independent points. */
  chi2_drop?: number;
  independent_points: number;
  /** The fall is too large, and the others fit better without it. */
  conflicts?: boolean;
  /** The fall is too large, but is all its own misfit. */
  unexplained?: boolean;
  /** The item whose own χ² falls most. */
  relieves?: string | null;
  /** The item's χ² under the refit, which does not know it. Null if the refit predicts no such value. */
  own_chi2?: number | null;
  values?: number[];
}

export interface LeaveOneOutResult extends ForEachProfile<{
  height_km: number[];
  /** With nothing left out. */
  lg_sigma_sd: number[];
}> {
  kind: 'leave-one-out';
  omissions: Omission[];
}

/** What one refit leaves out: the targets at these places, or the prior of one parameter. */
interface Item {
  name: string;
  what: Omission['what'];
  targets: number[];
  prior?: number;
}

/** The heights at which the profile at a place is compared. */
type Grid = { place: number; heightsKm: number[] };

function errorsOn(grids: readonly Grid[], problem: Problem, values: readonly number[]): number[][] {
  const covariance = covarianceAt(problem, values);
  return grids.map(({ place, heightsKm }) =>
    lgSigmaErrors(problem, problem.model.profiles[place], values, heightsKm, covariance),
  );
}

export const leaveOneOutTask: Task<
  { config: ProblemConfig; item: Item; starts: number; grids: Grid[] },
  (Endpoint & { sd: number[][]; missed: string[] }) | { failure: string }
> = {
  name: 'leave-one-out',
  run({ config, item, starts, grids }) {
    try {
      const { model, targets } = Problem.from(
        withSpecs(config, Problem.from(config).parameters, (spec, j) =>
          j === item.prior ? { ...spec, prior: undefined } : spec,
        ),
      );
      const problem = new Problem(
        model,
        targets.filter((_, t) => !item.targets.includes(t)),
      );
      const [best] = refit(problem, config.search, starts);
      return {
        ...best,
        sd: errorsOn(grids, problem, best.values),
        missed: missedTargets(problem, best.values),
      };
    } catch (error) {
      if (error instanceof SolveError) return { failure: error.message };
      throw error;
    }
  },
};

/** Each target, each prior but those of a smooth curve, and then the groups. Throws a KeyError for a group that names no target. */
export function omittedItems(
  { groups = [] }: StudyOf<'leave-one-out'>,
  { targets, parameters }: Problem,
): Item[] {
  const given = Object.entries(groups).map(([key, words], i): Item => ({
    name: Array.isArray(groups) ? listed([words].flat()) : key,
    what: 'group',
    targets: underKey(['groups', Array.isArray(groups) ? i : key], () => namedTargets(targets, words)),
  }));
  const assumed = [...targets.keys()].filter((t) => targets[t].assumed);
  const isListed = assumed.length < 2 || given.some((group) => group.targets.join() === assumed.join());
  return [
    ...targets.map(({ name }, t): Item => ({ name, what: 'target', targets: [t] })),
    ...parameters.flatMap(({ name, prior, curve }, j): Item[] =>
      prior && !curve ? [{ name: `${name} prior`, what: 'prior', targets: [], prior: j }] : [],
    ),
    ...(isListed ? [] : [{ name: 'all assumed targets', what: 'group' as const, targets: assumed }]),
    ...given,
  ];
}

/** The χ² of each item; NaN if the profile gives no value for one of its targets. */
function itemMisfits(problem: Problem, items: readonly Item[], values: readonly number[]): number[] {
  const ofTargets = problem.targets.map(
    (target) =>
      unlessUnsolvable(() => targetChi2(target, new Problem(problem.model, [target]).predict(values)[0])) ??
      NaN,
  );
  return items.map(({ targets, prior: j }) =>
    j === undefined
      ? sum(targets.map((t) => ofTargets[t]))
      : priorResidual(problem.parameters[j].prior ?? {}, values[j])[0] ** 2,
  );
}

export async function leaveOneOut(
  study: StudyOf<'leave-one-out'>,
  fit: BestFit,
  runner: Runner,
): Promise<LeaveOneOutResult> {
  const { config, problem } = fit;
  const { profiles } = problem.model;
  const items = omittedItems(study, problem);
  const chosen = chosenProfiles(problem.model, study.of);
  const grids = chosen.map(({ place }) => ({
    place,
    heightsKm: stepsThrough(0, topKm(profiles[place].build(fit.values)), 1),
  }));
  const before = itemMisfits(problem, items, fit.values);
  const outcomes = await collect(
    runner,
    leaveOneOutTask,
    items.map((item) => ({ config, item, starts: study.starts, grids })),
  );
  const omissions = outcomes.map((outcome, i): Omission => {
    const { name, what, targets: places } = items[i];
    const targets = places.map((t) => problem.targets[t]);
    const points = what === 'prior' ? 1 : independentPointsOf(targets);
    const item = {
      left_out: name,
      what,
      ...(what === 'group' && { members: targets.map((target) => target.name) }),
      ...(what !== 'prior' && targets.every(({ assumed }) => assumed) && { assumed: true }),
      independent_points: points,
    };
    if ('failure' in outcome) return { ...item, status: 'failed', reason: outcome.failure };
    const after = itemMisfits(problem, items, outcome.values);
    const relief = items.map((other, k) =>
      k === i || other.what === 'group' || places.includes(other.targets[0]) ? 0 : before[k] - after[k] || 0,
    );
    const drop = Math.max(0, fit.chi2 - outcome.chi2);
    const excessive = drop > points + 3 * Math.sqrt(2 * points);
    return {
      ...item,
      status: outcome.stop === 'minimum' ? 'ok' : 'not-converged',
      ...(outcome.missed.length > 0 && { missed_targets: outcome.missed }),
      chi2_drop: drop,
      conflicts: excessive && drop - before[i] > 1,
      unexplained: excessive && drop - before[i] <= 1,
      relieves: relief[argMax(relief)] > 0.1 ? items[argMax(relief)].name : null,
      own_chi2: Number.isNaN(after[i]) ? null : after[i],
      ...forEachSubject(chosen, (place, k) => {
        const [without, withAll] = [outcome, fit].map(({ values }) => profiles[place].build(values));
        const lg_sigma_shift = grids[k].heightsKm.map((h) => lgSigmaAt(without, h) - lgSigmaAt(withAll, h));
        return { lg_sigma_shift, lg_sigma_sd: outcome.sd[k] };
      }),
      values: outcome.values,
    };
  });
  const errors = errorsOn(grids, problem, fit.values);
  return {
    kind: 'leave-one-out',
    ...forEachSubject(chosen, (_, k) => ({ height_km: grids[k].heightsKm, lg_sigma_sd: errors[k] })),
    omissions,
  };
}
