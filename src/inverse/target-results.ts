import { unlessUnsolvable } from '../common/errors.js';
import type { ComplexPair } from '../physics/propagation.js';
import { hybrid } from '../profile/hybrid.js';
import type { Profile } from '../profile/nodes.js';
import { independentPointsOf, type Target } from '../targets/target.js';
import { targetChi2 } from './misfit.js';
import type { Problem } from './problem.js';
import type { TargetResult, TargetValues } from './result.js';

function shaped(target: Target, values: number[]): TargetValues {
  if (target.complex)
    return values.flatMap((re, i): ComplexPair[] => (i % 2 === 0 ? [[re, values[i + 1]]] : []));
  return (target.axis ?? target.pointNames) ? values : values[0];
}

/** How a profile, and the published hybrid beside it, meet each target. */
export function targetResults(problem: Problem, profile: Profile): TargetResult[] {
  const solutions = problem.solve(profile);
  const ofHybrid = unlessUnsolvable(() => problem.predict(hybrid));
  return problem.targets.map((target, t) => {
    const predicted = target.predict(solutions[t]);
    return {
      kind: target.kind,
      name: target.name,
      quantity: target.quantity,
      ...(target.axis && { [target.axis.key]: target.axis.values }),
      point_names: target.pointNames,
      observed: shaped(target, target.observed),
      error: shaped(target, target.error),
      predicted: shaped(target, predicted),
      chi2: targetChi2(target, predicted),
      independent_points: independentPointsOf([target]),
      hybrid: ofHybrid
        ? { predicted: shaped(target, ofHybrid[t]), chi2: targetChi2(target, ofHybrid[t]) }
        : null,
      details: target.details?.(solutions[t]),
    };
  });
}
