import { significant } from '../common/numbers.js';
import { atHeights, counted, listed } from '../common/wording.js';
import { KNOWN_FACTOR, knownSentence, POOR_FACTOR } from '../inverse/errors/known-by.js';
import { csvText } from '../io/csv.js';
import { ofProfile } from '../io/runs/file-names.js';
import { eachProfile } from '../model/model.js';
import { OBSERVABLES } from '../studies/observables.js';
import type { Draws } from '../studies/sampling/draws.js';
import type { SampleResult } from '../studies/sampling/result.js';
import type { Spread } from '../studies/sampling/summary.js';
import { runReport, type Report, type Section, type Table } from './content.js';
import { fieldSentences } from './fit-sentences.js';
import { curvesOf } from './parameters-section.js';
import { referenceSentence, storedReference } from './reference.js';
import { bandsFigures, cornerFigure, mixingFigures, traceFigures } from './sample-figures.js';
import { targetFigures } from './target-figures.js';
import { targetsTables } from './targets-table.js';
import { errorDecimals, shortened, tableText, wrapped } from './terminal.js';

function convergenceSentence({ converged, diagnostics, sampling }: SampleResult): string {
  return `${converged ? 'Converged' : 'NOT CONVERGED'}: the largest split R-hat is ${diagnostics.r_hat.toFixed(4)} and the smallest effective sample size is ${Math.floor(diagnostics.effective_size)}, after ${counted(sampling.steps, 'step')} of each of ${sampling.chains} chains.${sampling.divergences === undefined ? '' : ` There ${sampling.divergences === 1 ? 'was' : 'were'} ${counted(sampling.divergences, 'divergence')}.`}`;
}

/** Why the draws cannot carry a conclusion, if they cannot. */
function flawOf({ converged, solver_check, missed_targets = [] }: SampleResult): string | undefined {
  if (!converged) return 'The chains have not converged';
  if (!solver_check.passed) return 'The second solver does not confirm the most probable draw';
  return missed_targets.length > 0
    ? `Even the most probable draw does not match ${listed(missed_targets)}`
    : undefined;
}

/** Where each profile is known and on what that rests, unless the draws are flawed. */
function findings(result: SampleResult): string[] {
  const [flaw, reference] = [flawOf(result), storedReference(result)];
  if (flaw)
    return [`${flaw}, so the intervals and bands only describe these draws. They are not evidence about σ.`];
  const ofProfiles = eachProfile(result).map(
    ({ key, known_by, bands: { height_km, low_95: low, high_95: high } }) => {
      const within = (factor: number, i: number): boolean => (high[i] - low[i]) / 2 <= Math.log10(factor);
      const poor = atHeights(height_km, (i) => !within(POOR_FACTOR, i));
      return [
        known_by
          ? knownSentence(known_by, key)
          : `Given all targets, the priors and this form of profile, σ is known within a factor of ${KNOWN_FACTOR} (95%) ${atHeights(height_km, (i) => within(KNOWN_FACTOR, i))}.`,
        poor === 'nowhere'
          ? `At every height its 95% band lies within a factor of ${POOR_FACTOR}.`
          : `It is uncertain by more than a factor of ${POOR_FACTOR} ${poor}.`,
        ...(reference ? [referenceSentence(reference, { height_km, low, high }, key)] : []),
      ].join(' ');
    },
  );
  return [...ofProfiles, premisesSentence(result)];
}

/** What the bands rest on, besides measurements. */
function premisesSentence(result: SampleResult): string {
  const assumed = (result.targets ?? []).filter(({ assumed }) => assumed).map(({ name }) => name);
  const form =
    curvesOf(result).length > 0
      ? 'These bands rest on the priors of the smooth curves. Where the targets give little information, the bands only show the priors.'
      : 'These bands rest on this form of profile and on its priors. If the true profile has another form, they are too narrow. To test that, add a smooth curve.';
  return assumed.length > 0
    ? `${form} They also rest on targets that are assumed, not measured: ${listed(assumed)}.`
    : form;
}

function spreadCells({ median, low_68, high_68, low_95, high_95, sd }: Partial<Spread>): string[] {
  const decimals = sd ? errorDecimals(sd) : 3;
  const text = (value: number | undefined): string => value?.toFixed(decimals) ?? '–';
  return [text(median), `${text(low_68)} to ${text(high_68)}`, `${text(low_95)} to ${text(high_95)}`];
}

function parametersTables({ parameters, derived = [] }: SampleResult): Table[] {
  const free: Table = {
    columns: ['parameter', 'median', '68%', '95%', 'R-hat', 'eff. size'],
    rows: parameters
      .filter(({ curve }) => !curve)
      .map((p) => [p.name, ...spreadCells(p), p.r_hat.toFixed(3), String(Math.floor(p.effective_size))]),
  };
  const tied: Table = {
    columns: ['tied parameter', 'median', '68%', '95%'],
    rows: derived.filter(({ low_95, high_95 }) => low_95 < high_95).map((p) => [p.name, ...spreadCells(p)]),
  };
  return [free, tied].filter(({ rows }) => rows.length > 0);
}

/** A table for each cavity, the mean one first. */
function predictionsTables(result: SampleResult): Table[] {
  const mean = result.mean_cavity ? [{ ...result.mean_cavity, key: 'the mean cavity' }] : [];
  return [...mean, ...eachProfile(result)].map(({ key, predictions }) => ({
    columns: [key ? `prediction for ${key}` : 'prediction', 'median', '68%', '95%', ''],
    rows: predictions.map((p) => [
      OBSERVABLES[p.name],
      ...spreadCells(p),
      p.missing > 0 ? `${counted(p.missing, 'draw has', 'draws have')} none` : '',
    ]),
  }));
}

export function sampleSummary(result: SampleResult): string {
  return [
    wrapped(`${result.name}: ${convergenceSentence(result)}`),
    ...parametersTables(result).map((table) => tableText(shortened(table, 12))),
    tableText(predictionsTables(result)[0]),
    ...findings(result).map(wrapped),
  ].join('\n\n');
}

export function sampleFiles(result: SampleResult, chains: readonly Draws[]): Record<string, string> {
  const keys = ['median', 'low_68', 'high_68', 'low_95', 'high_95', 'mean', 'sd'] as const;
  return {
    'samples.csv': csvText(
      [...result.parameters.map(({ name }) => name), 'chain', 'ln_posterior'],
      chains.flatMap(({ draws, lnDensity }, c) => draws.map((draw, i) => [...draw, c + 1, lnDensity[i]])),
    ),
    ...Object.fromEntries(
      eachProfile(result).map(({ key: name, bands }) => [
        ofProfile('bands.csv', name),
        csvText(
          ['height_km', ...keys.map((key) => `lg_sigma_${key}`)],
          bands.height_km.map((h, i) => [h, ...keys.map((key) => bands[key][i])]),
        ),
      ]),
    ),
  };
}

function targetsSections(result: SampleResult): Section[] {
  const { targets = [] } = result;
  if (targets.length === 0) return [];
  return [
    {
      heading: 'The targets and their posterior predictions',
      paragraphs: [
        'Each prediction is the median over the draws, with the range in which 95% of them lie. That range does not include the error of the measurement.',
      ],
      tables: targetsTables({ ...result, targets }, true, 'posterior'),
      figures: targetFigures({ ...result, targets }),
    },
  ];
}

function samplerParagraph({ sampling }: SampleResult): string {
  const began = `The chains began in ${counted(Math.min(sampling.chains, sampling.minima), 'minimum', 'minima')} that the optimiser found.`;
  const draws = counted(sampling.draws, 'draw');
  return sampling.method === 'nuts'
    ? `The No-U-Turn sampler (NUTS). ${began} One step is one leapfrog step of a trajectory. The ${draws} took ${counted(sampling.kept_steps, 'step')} of each chain after warm-up. Convergence is judged on lg σ at each height, and on each parameter in the table.`
    : `Metropolis-Hastings with proposals from a mixture of normal distributions, learnt in earlier rounds and then fixed. ${began} The ${draws} come from the last ${counted(sampling.kept_steps, 'step')} of each chain, of which ${significant(100 * sampling.acceptance, 2)}% were accepted.`;
}

export function sampleReport(result: SampleResult): Report {
  const { plots, parameters, warnings } = result;
  const curves = curvesOf(result);
  return runReport(result, {
    isFlawed: flawOf(result) !== undefined,
    verdict: [
      convergenceSentence(result),
      ...findings(result),
      ...fieldSentences(result),
      ...warnings.slice(0, 2),
    ],
    sections: [
      {
        heading: eachProfile(result).length > 1 ? 'The profiles' : 'The profile',
        figures: bandsFigures(result),
      },
      ...targetsSections(result),
      { heading: 'Predictions', tables: predictionsTables(result) },
      {
        heading: 'Parameters',
        paragraphs: [
          ...curves.map(({ name, text }) => `“${name}” is ${text}. The bands show it.`),
          ...(plots.parameters.length < parameters.filter(({ curve }) => !curve).length
            ? [`The figures show the ${plots.parameters.length} quantities that mix most slowly.`]
            : []),
        ],
        figures: plots.parameters.length > 0 ? [cornerFigure(plots)] : [],
        tables: parametersTables(result),
      },
      {
        heading: 'The chains',
        paragraphs: [samplerParagraph(result)],
        figures: [...mixingFigures(result), ...traceFigures(plots)],
      },
    ],
  });
}
