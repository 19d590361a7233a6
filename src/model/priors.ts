import { clamp } from '../common/numbers.js';
import type { Random } from '../common/random.js';
import type { Parameter, Prior } from './parameters.js';

/** How many standard deviations a value lies from the prior's centre, and the derivative of that. */
export function priorResidual(
  { mean = 0, sd = 1, median, factor }: Prior,
  value: number,
): [residual: number, slope: number] {
  if (median === undefined || factor === undefined) return [(value - mean) / sd, 1 / sd];
  return [Math.log(value / median) / Math.log(factor), 1 / (value * Math.log(factor))];
}

/** ln of the prior's density in the parameter's own unit, inside its bounds and up to a constant. */
export function lnPriorDensity({ prior }: Parameter, value: number): number {
  if (!prior) return 0;
  const [residual, slope] = priorResidual(prior, value);
  return -0.5 * residual * residual + Math.log(Math.abs(slope));
}

/** A draw from the prior, cut off at the bounds; uniform between them if there is none. */
export function drawFromPrior({ min, max, prior }: Parameter, random: Random): number {
  if (!prior) return min + (max - min) * random.uniform();
  // With a negative median the residual falls as the value rises.
  const atMin = priorResidual(prior, min)[0];
  const atMax = priorResidual(prior, max)[0];
  const z = truncatedNormal(Math.min(atMin, atMax), Math.max(atMin, atMax), random);
  const { mean = 0, sd = 1, median, factor } = prior;
  return clamp(median === undefined || factor === undefined ? mean + sd * z : median * factor ** z, min, max);
}

/** By rejection from a uniform, over the part of the interval where the density is not negligible. */
function truncatedNormal(low: number, high: number, random: Random): number {
  const densest = clamp(0, low, high);
  const reach = Math.sqrt(densest * densest + 50);
  const [from, to] = [Math.max(low, -reach), Math.min(high, reach)];
  for (;;) {
    const z = from + (to - from) * random.uniform();
    if (random.uniform() < Math.exp(0.5 * (densest * densest - z * z))) return z;
  }
}

/** The standard deviation of a uniform distribution between the bounds. */
export function boundsSpread({ min, max }: Parameter): number {
  return (max - min) / Math.sqrt(12);
}

/** The prior's standard deviation about a value, or that of the bounds if they are narrower. */
export function priorSpread(parameter: Parameter, value: number): number {
  const stated = parameter.prior ? 1 / Math.abs(priorResidual(parameter.prior, value)[1]) : Infinity;
  return Math.min(stated, boundsSpread(parameter));
}
