import { toDigits } from '../../common/numbers.js';
import { counted, withCommas } from '../../common/wording.js';
import type { FitResult, SolverCheck } from '../../inverse/result.js';
import { isMissed, RIVAL_CHI2 } from '../../inverse/warnings.js';
import type { Config } from '../../io/config/schema.js';
import type { SampleResult } from '../../studies/sampling/result.js';
import type { SeriesResult } from '../../studies/series/summary.js';
import { chi2Text } from '../targets-table.js';
import type { Credits } from './credits.js';
import { allNamed, figure, outcomes, paragraph, type Sentence } from './prose.js';

// How a fit, a sample and a series were made, and how they ended.

const MISFIT = 'χ², the sum of the squared, normalised residuals of the targets and the priors,';

export function searchSentence(starts: number, seed: number): string {
  return `We minimised ${MISFIT} by a bounded Levenberg-Marquardt method from ${counted(starts, 'starting point')} (random seed ${seed}).`;
}

export function missedSentence(subject: string, missed: readonly string[] = []): Sentence {
  return (
    missed.length > 0 &&
    `**${subject} differed from ${allNamed(missed)} by far more than the stated error**, so the model does not explain all targets and the uncertainties are not reliable.`
  );
}

function checkSentence(
  { relative_difference: difference, passed }: Omit<SolverCheck, 'frequency_Hz'>,
  what: string,
): string {
  if (difference === null) return `**A second solver could not check ν of ${what}.**`;
  const size = figure(difference, 1);
  return passed
    ? `A second solver gave the same ν for ${what}, to a relative difference of ${size}.`
    : `**A second solver did not confirm ν of ${what}:** the relative difference was ${size}.`;
}

export function fitParagraph(result: FitResult, withWaves: boolean): string {
  const { search, converged, chi2, minima, targets, parameters, solver_check, without_assumed, knee_model } =
    result;
  const rivals = minima.slice(1).filter((other) => other.chi2 < chi2.total + RIVAL_CHI2).length;
  const atBound = parameters.filter(({ at_bound, curve }) => at_bound && !curve).map(({ name }) => name);
  const loose = parameters.filter((p) => p.determined_by === 'nothing' && !p.curve).map(({ name }) => name);
  const misfit = `χ² was ${chi2Text(chi2.targets)} for the targets, which count as ${counted(toDigits(chi2.independent_points, 4), 'independent point')}, and the priors added ${chi2Text(chi2.priors)}`;
  return paragraph(
    searchSentence(search.starts, search.seed),
    search.cut_short !== null &&
      `**The search was stopped early**, after ${withCommas(search.finished)} of them.`,
    converged
      ? `The best fit converged, and ${counted(minima[0]?.starts ?? 1, 'start')} reached it. There ${misfit}.`
      : `**The fit did not converge.** It stopped after ${counted(search.iterations, 'iteration')}, ${search.stop === 'unsolvable' ? 'at profiles that could not be solved' : 'which was the limit'}, so its values and errors are not those of a minimum. At its last point ${misfit}.`,
    missedSentence(
      'The fit',
      targets.filter((target) => isMissed(target.chi2, target.independent_points)).map(({ name }) => name),
    ),
    rivals > 0 &&
      `The search found ${counted(rivals, 'other minimum', 'other minima')} within Δχ² = ${RIVAL_CHI2}.`,
    'The uncertainties are linearised about the best point, and were not rescaled by χ². They are conditional on the form of the profile and on the priors.',
    atBound.length > 0 && `The value of ${allNamed(atBound)} lay at a bound.`,
    loose.length > 0 && `The targets did not determine ${allNamed(loose)}.`,
    without_assumed &&
      `To show the effect of the assumed targets, the fit was repeated without them${without_assumed.converged ? '' : ', but that fit did not converge'}.`,
    knee_model &&
      `A model with ${counted(knee_model.layers.length - 1, 'knee')} was then fitted to each resulting profile.`,
    (withWaves || !solver_check.passed) && checkSentence(solver_check, 'the result'),
  );
}

function nutsSentences(sampling: SampleResult['sampling'], credits: Credits): string {
  const { draws, trajectories, divergences = 0, minima, light_minima = 0 } = sampling;
  const nuts = `The sampler was the No-U-Turn sampler (${credits.inBrackets('hoffman2014')}) in its multinomial form.`;
  const jumps =
    minima + light_minima > 1
      ? ' Before each trajectory, a Metropolis step proposed a jump between two minima.'
      : '';
  const diverged = `of which ${divergences === 0 ? 'none' : withCommas(divergences)} diverged`;
  // Results of 0.3.0 have no count of trajectories, and came from straight steps.
  return trajectories === undefined
    ? `${nuts} A change of coordinates and a dense mass matrix were learnt during warm-up.${jumps} After warm-up we kept one draw from each of ${counted(draws, 'trajectory', 'trajectories')}, ${diverged}.`
    : `${nuts} Its trajectories were constrained to the manifold of the parameters and their residuals (${credits.inBrackets('au2023')}). The step size was tuned during warm-up, and the step of each trajectory was a random fraction of it.${jumps} After warm-up we kept ${counted(draws, 'draw')}${draws > trajectories ? `, several from each trajectory (${credits.inBrackets('nishimura2020')})` : ''}. They came from ${counted(trajectories, 'trajectory', 'trajectories')}, ${diverged}.`;
}

export function sampleParagraph(
  result: SampleResult,
  { search }: Config,
  withWaves: boolean,
  credits: Credits,
): string {
  const { sampling, diagnostics, converged, solver_check } = result;
  const { chains, draws, steps, kept_steps } = sampling;
  const isNuts = sampling.method === 'nuts';
  const startMinima = Math.min(chains, sampling.minima);
  const measures = `the largest rank-normalised split R-hat was ${diagnostics.r_hat.toFixed(3)} and the smallest effective sample size was ${withCommas(Math.floor(diagnostics.effective_size))} (${credits.inBrackets('vehtari2021')}), where we required at most ${sampling.r_hat} and at least ${withCommas(sampling.effective_size)}`;
  const judged = isNuts
    ? 'Over lg σ at each height and the parameters outside smooth curves'
    : 'Over all parameters';
  return paragraph(
    searchSentence(search.starts, sampling.seed),
    `We then sampled the posterior, which is proportional to the priors times exp(−χ²/2) of the targets, with ${chains} chains that began in ${startMinima > 1 ? `the ${startMinima} best minima` : 'the best minimum'}.`,
    isNuts
      ? nutsSentences(sampling, credits)
      : `The sampler was Metropolis-Hastings, with proposals from a mixture of normal distributions that was learnt in earlier rounds and then fixed. Each chain took ${counted(steps, 'step')}. We kept ${counted(draws, 'draw')} from the last ${withCommas(kept_steps)} steps of the chains, of which ${figure(100 * sampling.acceptance, 2)}% were accepted.`,
    converged
      ? `The chains converged. ${judged}, ${measures}.`
      : `**The chains did not converge**, so the intervals describe only these draws. ${judged}, ${measures}.`,
    missedSentence('Even the most probable draw', result.missed_targets),
    'The bands are the central 68% and 95% intervals of lg σ at each height. They are conditional on the form of the profile and on the priors.',
    (withWaves || !solver_check.passed) && checkSentence(solver_check, 'the most probable draw'),
  );
}

const RECORD_OUTCOMES = {
  ok: 'gave a good fit',
  'at-bound': 'had a parameter at a bound',
  undetermined: 'left a parameter undetermined',
  'poor-fit': 'gave a poor fit',
  'rival-minimum': 'had a competing minimum',
  jumped: 'ended in another minimum than most records',
  'not-converged': '**did not converge**',
  failed: '**could not be solved**',
  'no-data': 'had no data',
  'bad-record': 'could not be read',
};

export function seriesParagraph(
  result: SeriesResult,
  { search, series }: Config,
  withWaves: boolean,
): string {
  const { records, statuses, rival_search, solver_check, good_records } = result;
  const valleys = rival_search?.valleys.length ?? 0;
  return paragraph(
    `Each record was fitted on its own. ${searchSentence(series?.starts ?? 1, search.seed)}`,
    rival_search &&
      rival_search.records > 0 &&
      `A wider search on ${counted(rival_search.records, 'record')} found ${valleys > 1 ? `${valleys} competing minima of χ², and every record was fitted in each` : 'no competing minimum of χ²'}.`,
    outcomes(records, 'record', statuses, RECORD_OUTCOMES),
    good_records !== undefined &&
      good_records < records &&
      `Means and scatters rest on ${counted(good_records, 'good record')}.`,
    'The errors are linearised, and take all fixed parameters as exact.',
    solver_check.records > 0 &&
      (withWaves || !solver_check.passed) &&
      checkSentence(solver_check, counted(solver_check.records, 'record')),
  );
}
