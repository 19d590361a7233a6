import { argMax, sum } from '../../common/numbers.js';
import { counted, listed, withCommas } from '../../common/wording.js';
import { OBSERVABLES } from '../../studies/observables.js';
import type { SobolIndex } from '../../studies/sobol-estimator.js';
import { isBiased, type SobolOutput, type SobolResult } from '../../studies/sobol.js';
import { barPanel, type Figure } from '../content.js';
import { parameterTitle } from '../symbols.js';
import { csvOf, ofName, percent, type StudyView } from './view.js';

/** In kurtosis. */
const HEAVY_TAILS = 20;

function title({ name, of }: SobolOutput): string {
  return `${OBSERVABLES[name]}${ofName(of)}`;
}

export function indexText({ value, high, within_noise_of_zero }: SobolIndex): string {
  return within_noise_of_zero || value < 0.005
    ? `< ${(Math.max(1, Math.ceil(100 * high)) / 100).toFixed(2)}`
    : `${value.toFixed(2)} ± ${Math.max(0.01, high - value).toFixed(2)}`;
}

function sentence(output: SobolOutput, parameters: readonly string[]): string {
  const { first, total, rows, failed_rows } = output;
  if (isBiased(output))
    return `${title(output)} has no indices: it could not be computed in ${percent(failed_rows / (rows + failed_rows))} of the rows of the design, and the other rows would give wrong ones.`;
  if (total.length === 0)
    return `${title(output)} has no indices: ${rows < 64 ? 'too few solves succeeded' : 'it does not vary'}.`;
  const top = argMax(total.map(({ value }) => value));
  const joint = 1 - sum(first.map(({ value }) => value));
  const noise = Math.hypot(...first.map(({ value, high }) => high - value));
  return `${title(output)} depends most on ${parameters[top]} (total index ${indexText(total[top])}); ${joint > noise ? `about ${percent(Math.min(1, joint))} of its variance comes from parameters acting together` : 'the share of parameters acting together is within noise of zero'}.`;
}

function figure(output: SobolOutput, parameters: readonly string[]): Figure {
  const { name, of, first, total } = output;
  const bars = (label: string, indices: SobolIndex[], colour: number): Parameters<typeof barPanel>[2][0] => ({
    name: label,
    x: indices.map(({ value, within_noise_of_zero }) => (within_noise_of_zero ? 0 : value)),
    low: indices.map(({ low }) => low),
    high: indices.map(({ high }) => high),
    colour,
  });
  return {
    id: `sobol-${name}${of === undefined ? '' : `-${of}`}`,
    caption: `${title(output)}, with 95% confidence intervals. An index within noise of zero has no bar.`,
    panels: [
      barPanel(
        parameters.map((one) => parameterTitle(one, '')),
        { title: 'Share of the variance', key: 'index' },
        [bars('first order', first, 0), bars('total', total, 4)],
      ),
    ],
  };
}

export function sobolView({ parameters, outputs, solves, failed_solves }: SobolResult): StudyView {
  const known = outputs.filter((output) => output.total.length > 0 && !isBiased(output));
  const extreme = known.filter(({ kurtosis }) => (kurtosis ?? 0) > HEAVY_TAILS).map(title);
  const names = [...new Set(known.map(({ name }) => name))];
  const pairs = known.flatMap((output) =>
    parameters.map((parameter, j) => ({ output, parameter, first: output.first[j], total: output.total[j] })),
  );
  return {
    heading: 'Sobol indices',
    sentences: [
      ...outputs.map((output) => sentence(output, parameters)),
      ...(extreme.length > 0
        ? [
            `A few extreme profiles make most of the variance of ${listed(extreme)}, so those indices tell which parameters lead to extremes. Narrower priors describe the usual case.`,
          ]
        : []),
      `${failed_solves === 0 ? 'None' : withCommas(failed_solves)} of the ${counted(solves, 'solve')} failed${failed_solves === 0 ? '' : '; every row of the design with a failure was left out'}.`,
    ],
    method:
      'The parameters are drawn independently from their priors, not from the posterior; the targets play no part. A smooth curve is drawn whole, as one parameter. A first-order index is the share of the variance that a parameter causes alone, and a total index includes what it causes with others. For an index that is within noise of zero, the table gives the upper end of its 95% interval.',
    table: {
      columns: ['first order; total', ...names.map((name) => OBSERVABLES[name])],
      rows: [...new Set(known.map(({ of }) => of))].flatMap((of) =>
        parameters.map((parameter, j) => [
          of === undefined ? parameter : `${parameter}, on ${of}`,
          ...names.map((name) => {
            const output = known.find((one) => one.name === name && one.of === of);
            return output ? `${indexText(output.first[j])}; ${indexText(output.total[j])}` : '–';
          }),
        ]),
      ),
    },
    figures: () => known.map((output) => figure(output, parameters)),
    csv: csvOf(pairs, {
      output: ({ output }) => output.name,
      parameter: ({ parameter }) => parameter,
      first: ({ first }) => first.value,
      first_low: ({ first }) => first.low,
      first_high: ({ first }) => first.high,
      first_within_noise_of_zero: ({ first }) => first.within_noise_of_zero,
      total: ({ total }) => total.value,
      total_low: ({ total }) => total.low,
      total_high: ({ total }) => total.high,
      total_within_noise_of_zero: ({ total }) => total.within_noise_of_zero,
      rows: ({ output }) => output.rows,
      failed_rows: ({ output }) => output.failed_rows,
      ...(outputs[0].of !== undefined && { profile: ({ output }) => output.of }),
    }),
  };
}
