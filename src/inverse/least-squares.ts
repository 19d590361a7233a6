import { SolveError, unlessUnsolvable } from '../common/errors.js';
import { clamp, dot, vector } from '../common/numbers.js';
import { equivalentResiduals, gram, ResidualCurvature, transposeTimes, triangularRoot } from './curvature.js';
import { boundedStep, linearResiduals, type LinearModel } from './damped-step.js';

export interface BoundedProblem {
  /** May throw a SolveError, which rejects the trial point. */
  residuals(x: readonly number[]): number[];
  jacobian(x: readonly number[]): number[][];
  lower: readonly number[];
  upper: readonly number[];
  /** Where all of x has one scale: damp each parameter as if its column were at least this share of the largest. */
  leastColumnShare?: number;
}

export interface Stopping {
  maxIterations: number;
  /** A fall in χ² counts if it exceeds absolute + relative·χ². */
  absolute: number;
  relative: number;
}

/** Only the first is convergence. */
export type Stop = 'minimum' | 'max-iterations' | 'unsolvable';

export interface Descent {
  x: number[];
  chi2: number;
  stop: Stop;
  iterations: number;
}

interface Point {
  x: number[];
  residuals: number[];
  chi2: number;
}

interface Model extends LinearModel {
  x: readonly number[];
  /** The compressed residuals that go with `jacobian`. */
  residuals: number[];
  fullJacobian: number[][];
  /** Jᵀr. */
  gradient: Float64Array;
}

const FIRST_DAMPING = 1e-2;
const LEAST_DAMPING = 1e-14;
const MOST_DAMPING = 1e10;

/** Bounded Levenberg-Marquardt. Throws a SolveError if the start itself cannot be solved. */
export function leastSquares(problem: BoundedProblem, start: readonly number[], stopping: Stopping): Descent {
  return new Optimiser(problem, start, stopping).run();
}

class Optimiser {
  private point: Point;
  private damping = FIRST_DAMPING;
  private previous: Model | undefined;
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
    start: readonly number[],
    private readonly stopping: Stopping,
  ) {
    this.point = this.evaluate(vector(start.length, (j) => start[j]));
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
    return (
      this.stopping.absolute + this.stopping.relative * 2 ** clamp(this.stalls - 4, 0, 10) * this.point.chi2
    );
  }

  private evaluate(x: number[]): Point {
    const residuals = this.problem.residuals(x);
    const chi2 = dot(residuals, residuals);
    if (!Number.isFinite(chi2)) throw new SolveError('The misfit is not a finite number.');
    return { x, residuals, chi2 };
  }

  private tryStep(step: readonly number[]): Point | undefined {
    const { lower, upper } = this.problem;
    const from = this.point.x;
    const x = vector(from.length, (j) =>
      step[j] >= upper[j] - from[j] ? upper[j] : step[j] <= lower[j] - from[j] ? lower[j] : from[j] + step[j],
    );
    return unlessUnsolvable(() => this.evaluate(x));
  }

  /** The local model of χ², compressed to as many equations as there are parameters. */
  private linearise(): Model {
    const { x, residuals } = this.point;
    const jacobian = this.problem.jacobian(x);
    const gradient = transposeTimes(jacobian, residuals);
    const hessian = gram(jacobian);
    const { previous } = this;
    if (previous) {
      const unchanged = transposeTimes(previous.fullJacobian, residuals);
      this.curvature.update(
        vector(x.length, (j) => x[j] - previous.x[j]),
        vector(x.length, (j) => gradient[j] - unchanged[j]),
      );
    }
    // A column that has shrunk keeps much of its scale (after Moré), or its parameter would leap about.
    const sizes = vector(x.length, (j) =>
      Math.max(Math.sqrt(hessian[j * (x.length + 1)]), 0.7 * (previous?.scales[j] ?? 0)),
    );
    const least = Math.max(1e-100, (this.problem.leastColumnShare ?? 0) * Math.max(...sizes));
    const scales = vector(x.length, (j) => Math.max(sizes[j], least));
    const root =
      (this.curved ? triangularRoot(this.curvature.plus(hessian), scales) : undefined) ??
      triangularRoot(hessian, scales) ??
      triangularRoot(hessian, scales, 1e-10);
    if (!root) throw new SolveError('The Jacobian is not finite.');

    return (this.previous = {
      x,
      jacobian: root,
      residuals: equivalentResiduals(root, gradient),
      fullJacobian: jacobian,
      gradient,
      scales,
      least: vector(x.length, (j) => this.problem.lower[j] - x[j]),
      most: vector(x.length, (j) => this.problem.upper[j] - x[j]),
    });
  }

  /** The parameters that the gradient does not hold at a bound. */
  private unbound({ least, most, gradient }: Model): number[] {
    return [...least.keys()].filter((j) => !(gradient[j] !== 0 && (gradient[j] > 0 ? least : most)[j] === 0));
  }

  /** Raises the damping from `from` until a step lowers χ². Says whether it did so by more than the tolerance. */
  private descend(model: Model, from: number, insist: boolean): boolean {
    const { chi2 } = this.point;
    const { residuals } = model;
    const free = this.unbound(model).filter((j) => !this.cornered.has(j));
    for (
      let damping = from, growth = insist ? 30 : 2;
      damping < MOST_DAMPING;
      damping *= growth, growth = Math.min(30, 2 * growth)
    ) {
      const step = boundedStep(model, residuals, free, damping);
      const left = linearResiduals(model.jacobian, residuals, step);
      const promised = dot(residuals, residuals) - dot(left, left);
      const stoppedShort = step.some(
        (move, j) => move !== 0 && (move === model.least[j] || move === model.most[j]),
      );
      if (!(promised > this.tolerance)) {
        if (stoppedShort) continue;
        return false;
      }
      let trial = this.tryStep(step);
      if (!trial) continue;
      const expected = linearResiduals(model.fullJacobian, this.point.residuals, step);
      const excess = trial.chi2 - dot(expected, expected);
      this.curved = Math.abs(excess - this.curvature.along(step)) < Math.abs(excess);
      if (chi2 - trial.chi2 < 0.25 * promised) trial = this.bend(model, trial, step, expected, free, damping);
      if (!(chi2 - trial.chi2 > this.tolerance)) continue;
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
    model: Model,
    trial: Point,
    step: number[],
    expected: number[],
    free: number[],
    damping: number,
  ): Point {
    const surprise = equivalentResiduals(
      model.jacobian,
      transposeTimes(
        model.fullJacobian,
        vector(expected.length, (i) => trial.residuals[i] - expected[i]),
      ),
    );
    const [least, most] = [model.least, model.most].map((room) =>
      vector(step.length, (j) => room[j] - step[j]),
    );
    const correction = boundedStep({ ...model, least, most }, surprise, free, damping);
    const bent = this.tryStep(vector(step.length, (j) => step[j] + correction[j]));
    return bent && bent.chi2 < trial.chi2 ? bent : trial;
  }

  /** Moves one parameter at a time, to find those on a corner and free those that have left one. Says whether anything changed. */
  private probe(model: Model): boolean {
    this.metUnsolvable = false;
    this.damping = FIRST_DAMPING;
    let changed = false;
    for (const j of this.unbound(model)) {
      const slope = model.gradient[j];
      let move = clamp(-slope / model.scales[j] ** 2, model.least[j], model.most[j]);
      if (!(-slope * move > this.tolerance)) continue;
      let trial: Point | undefined;
      for (; -slope * move > this.tolerance; move /= 8) {
        trial = this.tryStep(vector(model.x.length, (k) => (k === j ? move : 0)));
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
