import { significant } from '../common/numbers.js';
import type { FitResult, ParameterResult } from '../inverse/result.js';
import type { Section, Table } from './content.js';
import { parameterNote } from './fit-summary.js';
import { withError } from './terminal.js';

const STRONG_CORRELATION = 0.9;

function priorText({ prior }: ParameterResult): string {
  if (!prior) return 'uniform';
  return prior.median === undefined ? `${prior.mean} ± ${prior.sd}` : `${prior.median} ×/÷ ${prior.factor}`;
}

export function parametersSection({ parameters, correlations }: FitResult): Section {
  const rows = parameters.map((p) => [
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
    .sort((a, b) => Math.abs(b.value) - Math.abs(a.value))
    .slice(0, 12);
  const pairs: Table = {
    columns: ['strongly correlated', 'with', 'correlation'],
    rows: strong.map(({ i, j, value }) => [parameters[j].name, parameters[i].name, value.toFixed(3)]),
    textColumns: [0, 1],
  };
  return {
    heading: 'Parameters',
    paragraphs: [
      'Errors are linearised standard deviations. “prior” marks a parameter that the data hardly narrow; “via bounds”, one whose error is set by the bounds of others; “undetermined”, one that only its bounds hold.',
    ],
    tables: [
      { columns: ['parameter', 'value', 'note', 'start', 'bounds', 'prior'], rows, textColumns: [0, 2] },
      ...(strong.length > 0 ? [pairs] : []),
    ],
  };
}
