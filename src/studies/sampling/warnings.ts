import { significant } from '../../common/numbers.js';
import { counted, listed } from '../../common/wording.js';
import { geomagneticWarnings } from '../../inverse/guides.js';
import { priorSpread } from '../../model/priors.js';
import type { BestFit } from '../refit.js';
import type { SampleResult } from './result.js';

/** A fit's warnings that only limit its linearised errors. The chains know bounds, flat valleys and rival minima. */
const ABOUT_LINEARISED_ERRORS =
  /^These parameters are (at a bound|undetermined)|describe only the best minimum/;

/** Up to this share of divergent trajectories is small beside the 2.5% in each tail of a band. It is reported, with no warning. */
const FEW_DIVERGENCES = 0.01;

/** What a reader must know before trusting a posterior. */
export function sampleWarnings(
  { problem, warnings: ofFit }: BestFit,
  {
    converged,
    sampling,
    diagnostics,
    missed_targets: missed = [],
    parameters,
    solver_check,
  }: Omit<SampleResult, 'warnings'>,
  likeliest: readonly number[],
): string[] {
  // Narrow, and with its middle nearer to a bound than that of a normal distribution cut in half.
  const pressed = problem.parameters.filter((parameter, j) => {
    const { median, sd } = parameters[j];
    return (
      sd < 0.5 * priorSpread(parameter, median) &&
      Math.min(median - parameter.min, parameter.max - median) < sd
    );
  });
  const ofField = geomagneticWarnings(problem, likeliest);
  const { divergences = 0, trajectories = 0 } = sampling;
  return [
    !converged &&
      `NOT CONVERGED after ${counted(sampling.steps, 'step')} of each chain: R-hat is ${significant(diagnostics.r_hat)} (it must be below ${sampling.r_hat}) and the effective sample size is ${Math.floor(diagnostics.effective_size)} (it must reach ${sampling.effective_size}). Do not use these intervals. Raise sample.max_steps and resume, or free fewer parameters.`,
    divergences > FEW_DIVERGENCES * trajectories &&
      `${divergences} of ${counted(trajectories, 'trajectory', 'trajectories')} diverged. They reached values that give no valid profile, or a part of the posterior that bends too sharply even for the shortest step. The chains may have visited such parts too seldom, so the bands may be too narrow. If knees can cross, set sample.method to metropolis. Otherwise, compare with a run from another seed.`,
    !solver_check.passed &&
      'The second solver does not confirm ν for the most probable draw. Do not trust this result.',
    missed.length > 0 &&
      `Even the most probable draw differs from these targets by far more than the stated error: ${listed(missed)}. The model cannot explain the data, so these intervals are too narrow.`,
    pressed.length > 0 &&
      `The draws of these parameters gather at a bound, so the bound sets their interval: ${listed(pressed.map(({ name }) => name))}.`,
    ...ofField,
    ...ofFit
      .filter((message) => !ABOUT_LINEARISED_ERRORS.test(message) && !ofField.includes(message))
      // The likeliest draw has said so already.
      .filter((message) => !(missed.length > 0 && message.startsWith('The fit cannot match')))
      .map((message) => `In the fit from which the chains started: ${message}`),
  ].filter((message) => message !== false);
}
