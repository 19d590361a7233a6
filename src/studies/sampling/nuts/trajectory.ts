import { difference, dot } from '../../../common/numbers.js';
import type { Random } from '../../../common/random.js';
import type { Place } from './sheet.js';
import type { Phase, Stepper } from './step.js';

// The No-U-Turn sampler of Hoffman and Gelman (2014), in the multinomial form of Betancourt (2017).

/** A point of a trajectory. A draw from all of them, by their weights, is a draw from the posterior. */
export interface Visit extends Pick<Place, 'point' | 'chi2'> {
  lnWeight: number;
}

/** Consecutive steps, from `near` to `far`, and the place drawn from them. */
interface Tree {
  near: Phase;
  far: Phase;
  drawn: Place;
  lnWeight: number;
  visits: Visit[];
  /** It has turned back on itself, as a whole or in some part. */
  turned: boolean;
}

interface FailedStep {
  from: Phase;
  size: number;
}

export interface Transition {
  /** Where the chain goes on. */
  place: Place;
  visits: Visit[];
  steps: number;
  /** The mean Metropolis acceptance over the steps. */
  acceptance: number;
  /** The same, from the error of the steps alone; 0 if one failed. The step size is tuned by this. */
  accuracy: number;
  /** The step that could not be taken, if one ended the trajectory. */
  failed?: FailedStep;
}

export interface Lengths {
  stepSize: number;
  leastSteps: number;
  mostSteps: number;
}

const RUNAWAY_ENERGY = 1000;

/** Whether a step that failed also fails in shorter pieces. No chain can then pass that place. */
export function isImpassable(stepper: Stepper, { from, size }: FailedStep, longestPiece: number): boolean {
  const pieces = Math.ceil(Math.abs(size) / longestPiece);
  let phase: Phase | undefined = from;
  for (let piece = 0; phase && piece < pieces; piece++) phase = stepper.step(phase, size / pieces);
  return !(phase && stepper.energy(phase) - stepper.energy(from) < RUNAWAY_ENERGY);
}

/** Whether an end moves back along the straight line between the ends. */
function hasTurned(near: Phase, far: Phase, direction: number): boolean {
  const span = difference(far.place.lifted, near.place.lifted);
  return [near, far].some(({ place, momentum }) => direction * dot(momentum, place.metric.along(span)) <= 0);
}

function joined(inner: Tree, outer: Tree, drawn: Place, direction: number): Tree {
  const most = Math.max(inner.lnWeight, outer.lnWeight);
  const lnWeight = most + Math.log(Math.exp(inner.lnWeight - most) + Math.exp(outer.lnWeight - most));
  const turned = inner.turned || outer.turned || hasTurned(inner.near, outer.far, direction);
  return {
    near: inner.near,
    far: outer.far,
    drawn,
    lnWeight,
    visits: [...inner.visits, ...outer.visits],
    turned,
  };
}

/** The trajectory doubles, forwards or backwards in time, until it has turned back on itself and has `leastSteps`. */
export function transition(
  stepper: Stepper,
  from: Place,
  { stepSize, leastSteps, mostSteps }: Lengths,
  random: Random,
  onStep?: (from: Place, to: Place) => void,
): Transition {
  const start: Phase = { place: from, momentum: from.point.map(() => random.normal()) };
  const startEnergy = stepper.energy(start);
  let [steps, acceptanceSum, accuracySum] = [0, 0, 0];
  let failed: Transition['failed'];
  const leaf = (phase: Phase, lnWeight: number): Tree => ({
    near: phase,
    far: phase,
    drawn: phase.place,
    lnWeight,
    visits: [{ point: phase.place.point, chi2: phase.place.chi2, lnWeight }],
    turned: false,
  });
  const isComplete = ({ turned }: Tree, depth: number): boolean => turned && 2 ** depth >= leastSteps;

  function stepFrom(end: Phase, size: number): Tree | undefined {
    steps++;
    const phase = stepper.step(end, size);
    const lnWeight = phase ? startEnergy - stepper.energy(phase) : -Infinity;
    if (!phase || !(lnWeight > -RUNAWAY_ENERGY)) return void (failed = { from: end, size });
    const unforced = stepper.unforcedEnergy(phase.place) - stepper.unforcedEnergy(from);
    acceptanceSum += Math.min(1, Math.exp(lnWeight));
    accuracySum += Math.min(1, Math.exp(lnWeight + unforced));
    onStep?.(end.place, phase.place);
    return leaf(phase, lnWeight);
  }

  /** 2^depth steps beyond `end`. Undefined if one fails, or if they alone would be a whole trajectory. */
  function grow(end: Phase, depth: number, direction: number): Tree | undefined {
    if (depth === 0) return stepFrom(end, direction * stepSize);
    const inner = grow(end, depth - 1, direction);
    const outer = inner && grow(inner.far, depth - 1, direction);
    if (!inner || !outer) return undefined;
    const outerShare = 1 / (1 + Math.exp(inner.lnWeight - outer.lnWeight));
    const tree = joined(inner, outer, random.uniform() < outerShare ? outer.drawn : inner.drawn, direction);
    return isComplete(tree, depth) ? undefined : tree;
  }

  let tree = leaf(start, 0);
  for (let depth = 0, direction = 1; 2 ** depth < mostSteps && !isComplete(tree, depth); depth++) {
    if (random.uniform() < 0.5) [tree, direction] = [{ ...tree, near: tree.far, far: tree.near }, -direction];
    const outer = grow(tree.far, depth, direction);
    if (!outer) break;
    // The newer half is favoured, which carries the draw further.
    const takesOuter = random.uniform() < Math.exp(outer.lnWeight - tree.lnWeight);
    tree = joined(tree, outer, takesOuter ? outer.drawn : tree.drawn, direction);
  }
  const accuracy = failed ? 0 : accuracySum / steps;
  return {
    place: tree.drawn,
    visits: tree.visits,
    steps,
    acceptance: acceptanceSum / steps,
    accuracy,
    failed,
  };
}
