import { unlessUnsolvable } from '../../common/errors.js';
import type { Random } from '../../common/random.js';
import type { Jump } from '../../model/form.js';
import { drawFromPrior } from '../../model/priors.js';
import type { Problem } from '../problem.js';
import { Coordinates } from './coordinates.js';

/** A solve costs a hundredth of a descent, so a start is the best of several draws. */
const SOLVABLE_DRAWS = 6;
const MAX_DRAWS = 60;

/** A logarithmic parameter without a prior is spread evenly in its logarithm: steep layers matter as much as flat ones. */
function draw(problem: Problem, random: Random): number[] {
  return problem.parameters.map((parameter) =>
    parameter.logarithmic && !parameter.prior
      ? parameter.min * (parameter.max / parameter.min) ** random.uniform()
      : drawFromPrior(parameter, random),
  );
}

/** The best of a few draws from the priors and bounds. */
export function screenedDraw(problem: Problem, random: Random): number[] {
  const coordinates = new Coordinates(problem.model);
  let best = { values: [] as number[], chi2: Infinity };
  for (let tried = 0, solved = 0; tried < MAX_DRAWS && solved < SOLVABLE_DRAWS; tried++) {
    const values = coordinates.sortedAndAllowed(draw(problem, random));
    const chi2 = unlessUnsolvable(() => problem.chi2(values)) ?? Infinity;
    if (chi2 < Infinity) solved++;
    if (chi2 <= best.chi2) best = { values, chi2 };
  }
  return best.values;
}

export function jumpsOf({ model }: Problem): Jump[] {
  return model.profiles.flatMap(({ jump }) => jump ?? []);
}

/** A start that one of the model's own jumps reaches from these values. */
export function jumpedFrom(problem: Problem, around: readonly number[], random: Random): number[] {
  const jumps = jumpsOf(problem);
  const coordinates = new Coordinates(problem.model);
  const jump = jumps[jumps.length > 1 ? random.index(jumps.length) : 0];
  const start = unlessUnsolvable(() => {
    const values = jump(around, random, (wanted) => coordinates.sortedAndAllowed(wanted));
    problem.residuals(values);
    return values;
  });
  return start ?? screenedDraw(problem, random);
}
