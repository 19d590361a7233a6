import { significant } from '../common/numbers.js';
import { counted } from '../common/wording.js';
import type { FitResult, ParameterResult } from '../inverse/result.js';
import type { Section, Table } from './content.js';
import { withError } from './terminal.js';

const STRONG_CORRELATION = 0.9;

export function parameterNote({ determined_by, at_bound }: ParameterResult): string {
  const bound = at_bound && (at_bound === 'neighbour' ? 'at next knee' : `at ${at_bound}`);
  return [{ data: '', prior: 'prior', bounds: 'via bounds', nothing: 'undetermined' }[determined_by], bound]
    .filter(Boolean)
    .join(', ');
}

/** Each smooth curve as one item, in place of its many parameters. */
export function curvesOf({
  parameters,
}: {
  parameters: { curve?: string }[];
}): { name: string; text: string }[] {
  return [...new Set(parameters.flatMap(({ curve }) => curve ?? []))].map((name) => ({
    name,
    text: `a smooth curve, free at ${counted(parameters.filter(({ curve }) => curve === name).length, 'height')}`,
  }));
}

function priorText({ prior }: ParameterResult): string {
  if (!prior) return 'uniform';
  return prior.median === undefined ? `${prior.mean} ± ${prior.sd}` : `${prior.median} ×/÷ ${prior.factor}`;
}

export function parametersSection(result: FitResult): Section {
  const { parameters, correlations, derived = [] } = result;
  const rows = parameters
    .filter(({ curve }) => !curve)
    .map((p) => [
      p.name,
      withError(p.value, p.standard_error),
      parameterNote(p),
      significant(p.start),
      `${p.min} to ${p.max}`,
      priorText(p),
    ]);
  const strong = correlations
    .flatMap((row, i) =>
      row.flatMap((value, j) =>
        j < i && value !== null && Math.abs(value) > STRONG_CORRELATION ? [{ i, j, value }] : [],
      ),
    )
    .filter(({ i, j }) => !parameters[i].curve && !parameters[j].curve)
    .sort((a, b) => Math.abs(b.value) - Math.abs(a.value))
    .slice(0, 12);
  const pairs: Table = {
    columns: ['strongly correlated', 'with', 'correlation'],
    rows: strong.map(({ i, j, value }) => [parameters[j].name, parameters[i].name, value.toFixed(3)]),
    textColumns: [0, 1],
  };
  const tied: Table = {
    columns: ['tied parameter', 'value', 'note'],
    rows: derived.map(({ name, value, standard_error: sd }) => [
      name,
      withError(value, sd),
      sd === null ? 'undetermined' : sd === 0 ? 'fixed' : '',
    ]),
    textColumns: [0, 2],
  };
  return {
    heading: 'Parameters',
    paragraphs: [
      'Errors are linearised standard deviations. The note “prior” means that the error is set mainly by the prior, and not by the targets. “via bounds” means that it depends on the bounds, mostly on those of other parameters. “undetermined” means that the targets and priors limit the parameter less than its own bounds do.',
      ...curvesOf(result).map(
        ({ name, text }) => `“${name}” is ${text}. The figure of the profile shows it.`,
      ),
    ],
    tables: [
      { columns: ['parameter', 'value', 'note', 'start', 'bounds', 'prior'], rows, textColumns: [0, 2] },
      tied,
      pairs,
    ].filter((table) => table.rows.length > 0),
  };
}
