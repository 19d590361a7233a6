import { clamp, shortLived } from '../../../common/numbers.js';
import type { Parameter } from '../../../model/parameters.js';
import { priorResidual } from '../../../model/priors.js';

/** Bounds this many standard deviations from the mean of a normal prior are never met, so they need no mapping. */
const OUT_OF_REACH_SD = 8;
/** A best value on a bound starts this share of its range inside. */
const MARGIN = 1e-4;

function isBounded({ min, max, prior }: Parameter): boolean {
  return (
    prior?.mean === undefined ||
    Math.min(prior.mean - min, max - prior.mean) < OUT_OF_REACH_SD * (prior.sd ?? 1)
  );
}

const widthOf = ({ min, max, logarithmic }: Parameter): number =>
  logarithmic ? Math.log(max / min) : max - min;
const logistic = (y: number): number => 1 / (1 + Math.exp(-y));

/** The logit of a uniform number has the standard deviation π/√3. */
const PER_LOGIT_SD = Math.sqrt(3) / Math.PI;

/** What the priors and bounds say at a point. */
export interface PriorTerms {
  lnDensity: number;
  gradient: Float64Array;
  /** Each coordinate in units of its prior's width, and the derivative of that. */
  scaled: Float64Array;
  scaledSlopes: Float64Array;
  /** ∂value/∂y. */
  valueSlopes: Float64Array;
}

/** Coordinates y that have no bounds: each bounded parameter is the logit of its place in its range. */
export class UnboundedCoordinates {
  private readonly bounded: boolean[];

  constructor(private readonly parameters: readonly Parameter[]) {
    this.bounded = parameters.map(isBounded);
  }

  toPoint(values: readonly number[]): number[] {
    return this.parameters.map((parameter, j) => {
      if (!this.bounded[j]) return values[j];
      const share = clamp(widthOf({ ...parameter, max: values[j] }) / widthOf(parameter), MARGIN, 1 - MARGIN);
      return Math.log(share / (1 - share));
    });
  }

  toValues(point: ArrayLike<number>): number[] {
    return this.parameters.map((parameter, j) => {
      if (!this.bounded[j]) return point[j];
      const along = widthOf(parameter) * logistic(point[j]);
      return parameter.logarithmic ? parameter.min * Math.exp(along) : parameter.min + along;
    });
  }

  /** The density is that in y, up to a constant. */
  priorAt(point: Float64Array, values: readonly number[]): PriorTerms {
    const [gradient, scaled, scaledSlopes, valueSlopes] = [0, 0, 0, 0].map(() => shortLived(point.length));
    let lnDensity = 0;
    this.parameters.forEach((parameter, j) => {
      const { prior, logarithmic } = parameter;
      valueSlopes[j] = 1;
      if (this.bounded[j]) {
        const [share, rest] = [logistic(point[j]), logistic(-point[j])];
        valueSlopes[j] = widthOf(parameter) * share * rest * (logarithmic ? values[j] : 1);
        // A logarithmic mapping has the factor v in its slope, and a log-normal prior has 1/v in its density.
        const power = Number(logarithmic) - Number(prior?.median !== undefined);
        lnDensity += Math.log(share * rest) + (power && power * Math.log(Math.abs(values[j])));
        gradient[j] = rest - share + (power && (power / values[j]) * valueSlopes[j]);
        scaled[j] = PER_LOGIT_SD * point[j];
        scaledSlopes[j] = PER_LOGIT_SD;
      }
      if (!prior) return;
      const [residual, perValue] = priorResidual(prior, values[j]);
      lnDensity -= (residual * residual) / 2;
      gradient[j] -= residual * perValue * valueSlopes[j];
      scaled[j] += Math.sign(perValue) * residual;
      scaledSlopes[j] += Math.abs(perValue) * valueSlopes[j];
    });
    return { lnDensity, gradient, scaled, scaledSlopes, valueSlopes };
  }
}
