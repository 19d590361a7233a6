import { SolveError, unlessUnsolvable } from '../../common/errors.js';
import { clamp, difference, dot, plusScaled, shortLived } from '../../common/numbers.js';
import { equivalentResiduals, ResidualCurvature, transposeTimes } from './curvature.js';
import { boundedStep, linearResiduals } from './damped-step.js';
import { localModel, unbound, type BoundedProblem, type LocalModel, type Point } from './local-model.js';

export interface Stopping {
  maxIterations: number;
  /** A fall in χ² counts if it exceeds absolute + relative·χ², with χ² taken no larger than CHI2_SCALE_LIMIT. */
  absolute: number;
  relative: number;
}

/** Only the first is convergence. */
export type Stop = 'minimum' | 'max-iterations' | 'unsolvable';

export interface Descent {
  x: Float64Array;
  chi2: number;
  stop: Stop;
  iterations: number;
}

/** A larger χ² may be mostly a constant that no parameter can change, so it must not loosen any tolerance. */
export const CHI2_SCALE_LIMIT = 100;

const FIRST_DAMPING = 1e-2;
const LEAST_DAMPING = 1e-14;
const MOST_DAMPING = 1e10;

/** Bounded Levenberg-Marquardt. Throws a SolveError if the start itself cannot be solved. */
export function leastSquares(problem: BoundedProblem, start: Float64Array, stopping: Stopping): Descent {
  return new Optimiser(problem, start, stopping).run();
}

/**
 * Where a step promises less than this, the descent has chosen its minimum. Before that, any change to
 * the rules would lead some starts to another minimum than in earlier releases.
 */
const SETTLED_CHI2 = 0.1;
/** From then on, a rejected step is shortened by about this factor. */
const SHORTENING = 3;

/** The damping that does so. Merely doubling a damping that is small beside the curvature would give nearly the same step again. */
function shorteningDamping({ scales, gradient }: LocalModel, step: Float64Array, damping: number): number {
  let squaredLength = 0;
  for (let j = 0; j < step.length; j++) squaredLength += (step[j] * scales[j]) ** 2;
  const dampedCurvature = -dot(gradient, step) / squaredLength;
  return damping + (SHORTENING - 1) * dampedCurvature;
}

class Optimiser {
  private point: Point;
  private damping = FIRST_DAMPING;
  private previous: LocalModel | undefined;
  private readonly curvature: ResidualCurvature;
  /** Whether the estimated curvature foretold the last trial better than Gauss-Newton alone. */
  private curved = false;
  /** Parameters on a corner of χ², as when a knee sits at the height of a measurement. They are held like those at a bound. */
  private readonly cornered = new Set<number>();
  private metUnsolvable = false;
  /** How often an ordinary step has gained nothing. */
  private stalls = 0;

  constructor(
    private readonly problem: BoundedProblem,
    start: Float64Array,
    private readonly stopping: Stopping,
  ) {
    this.point = this.evaluate(start);
    this.curvature = new ResidualCurvature(start.length);
  }

  run(): Descent {
    for (let iterations = 1; ; iterations++) {
      const finish = (stop: Stop): Descent => ({ x: this.point.x, chi2: this.point.chi2, stop, iterations });
      const model = unlessUnsolvable(() => this.linearise());
      if (!model) return finish('unsolvable');
      // A step that gains nothing may merely be over-damped, so all dampings are tried before anything is concluded.
      let progressed = this.descend(model, this.damping, false);
      if (!progressed) {
        this.stalls++;
        progressed = this.descend(model, LEAST_DAMPING, true) || this.probe(model);
      }
      if (!progressed) return finish(this.metUnsolvable ? 'unsolvable' : 'minimum');
      if (iterations >= this.stopping.maxIterations) return finish('max-iterations');
    }
  }

  /** Many stalls mean that χ² is rough here, and that small gains would only creep over its roughness. */
  private get tolerance(): number {
    const { absolute, relative } = this.stopping;
    const { chi2 } = this.point;
    const roughness = 2 ** clamp(this.stalls - 4, 0, 10);
    return (
      absolute + Math.max(relative * roughness * Math.min(chi2, CHI2_SCALE_LIMIT), Number.EPSILON * chi2)
    );
  }

  private evaluate(x: Float64Array): Point {
    const residuals = this.problem.residuals(x);
    const chi2 = dot(residuals, residuals);
    if (!Number.isFinite(chi2)) throw new SolveError('The misfit is not a finite number.');
    return { x, residuals, chi2 };
  }

  private tryStep(step: Float64Array): Point | undefined {
    const { lower, upper } = this.problem;
    const from = this.point.x;
    const x = shortLived(from.length);
    for (let j = 0; j < x.length; j++)
      x[j] =
        step[j] >= upper[j] - from[j]
          ? upper[j]
          : step[j] <= lower[j] - from[j]
            ? lower[j]
            : from[j] + step[j];
    return unlessUnsolvable(() => this.evaluate(x));
  }

  private linearise(): LocalModel {
    const { problem, point, previous, curvature } = this;
    return (this.previous = localModel(problem, point, previous, curvature, this.curved));
  }

  /** Raises the damping from `from` until a step lowers χ². Says whether it did so by more than the tolerance. */
  private descend(model: LocalModel, from: number, insist: boolean): boolean {
    const { chi2 } = this.point;
    const { residuals } = model;
    const free = unbound(model).filter((j) => !this.cornered.has(j));
    for (
      let damping = from, growth = insist ? 30 : 2, needed = 0;
      damping < MOST_DAMPING;
      damping = Math.max(growth * damping, needed), growth = Math.min(30, 2 * growth)
    ) {
      const step = boundedStep(model, residuals, free, damping);
      const left = linearResiduals(model.jacobian, residuals, step);
      const promised = dot(residuals, residuals) - dot(left, left);
      if (!(promised > this.tolerance)) {
        // A step that a bound stopped short may gain more when it is damped.
        if (step.some((move, j) => move !== 0 && (move === model.least[j] || move === model.most[j])))
          continue;
        return false;
      }
      let trial = this.tryStep(step);
      if (!trial) continue;
      const expected = linearResiduals(model.fullJacobian, this.point.residuals, step);
      const excess = trial.chi2 - dot(expected, expected);
      this.curved = Math.abs(excess - this.curvature.along(step)) < Math.abs(excess);
      if (chi2 - trial.chi2 < 0.25 * promised) trial = this.bend(model, trial, step, expected, free, damping);
      if (!(chi2 - trial.chi2 > this.tolerance)) {
        if (promised < SETTLED_CHI2) needed = shorteningDamping(model, step, damping);
        continue;
      }
      // Nielsen's rule.
      this.damping = Math.max(
        LEAST_DAMPING,
        damping * Math.max(1 / 10, 1 - (2 * Math.min(1, (chi2 - trial.chi2) / promised) - 1) ** 3),
      );
      this.point = trial;
      return true;
    }
    return false;
  }

  /** A second-order correction, which lets long steps follow a curved valley. Returns the better of the two points. */
  private bend(
    model: LocalModel,
    trial: Point,
    step: Float64Array,
    expected: Float64Array,
    free: number[],
    damping: number,
  ): Point {
    const surprise = equivalentResiduals(
      model.jacobian,
      transposeTimes(model.fullJacobian, difference(trial.residuals, expected)),
    );
    const { jacobian, scales, least, most } = model;
    const rest = { jacobian, scales, least: difference(least, step), most: difference(most, step) };
    const correction = boundedStep(rest, surprise, free, damping);
    const left = linearResiduals(model.fullJacobian, trial.residuals, correction);
    // A solve is wasted on a correction that does not even promise a gain.
    if (dot(left, left) > Math.min(trial.chi2, this.point.chi2)) return trial;
    const bent = this.tryStep(plusScaled(step, correction, 1));
    return bent && bent.chi2 < trial.chi2 ? bent : trial;
  }

  /** Moves one parameter at a time, to find those on a corner and free those that have left one. Says whether anything changed. */
  private probe(model: LocalModel): boolean {
    this.metUnsolvable = false;
    this.damping = FIRST_DAMPING;
    let changed = false;
    for (const j of unbound(model)) {
      const slope = model.gradient[j];
      let move = clamp(-slope / model.scales[j] ** 2, model.least[j], model.most[j]);
      if (!(-slope * move > this.tolerance)) continue;
      let trial: Point | undefined;
      for (; -slope * move > this.tolerance; move /= 8) {
        trial = this.tryStep(model.x.map((_, k) => (k === j ? move : 0)));
        if (trial && this.point.chi2 - trial.chi2 > this.tolerance) {
          this.point = trial;
          this.cornered.delete(j);
          return true;
        }
      }
      this.metUnsolvable ||= !trial;
      changed ||= !this.cornered.has(j);
      this.cornered.add(j);
    }
    return changed;
  }
}
