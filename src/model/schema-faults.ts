import type * as z from 'zod';
import { isTree, valueAt, type Path } from './config-path.js';
import { NOT_A_TIE } from './parameters.js';

export interface Fault {
  path: Path;
  message: string;
}

type Issue = z.core.$ZodIssue;

const EXPECTED: Partial<Record<string, string>> = {
  number: 'a finite number',
  int: 'a whole number',
  string: 'text',
  boolean: 'true or false',
  array: 'a list',
  object: 'a block of keys',
};

function shown(value: unknown): string {
  if (value === null) return 'empty';
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'number' && !Number.isFinite(value))
    return Number.isNaN(value) ? 'not-a-number' : 'infinite';
  return isTree(value) ? 'a block of keys' : JSON.stringify(value).slice(0, 60);
}

function mismatch(expected: readonly string[], value: unknown): string {
  const wanted = [...new Set(expected.map((type) => EXPECTED[type] ?? type))].join(' or ');
  if (value === undefined) return `This key is missing. Give ${wanted}.`;
  const hint =
    typeof value === 'string' && expected.includes('number') && /^[-+]?[\d.]+\s*\p{L}/u.test(value)
      ? ' Leave out the unit: it is in the name of the key.'
      : '';
  return `Must be ${wanted}, but is ${shown(value)}.${hint}`;
}

function limit(issue: z.core.$ZodIssueTooSmall | z.core.$ZodIssueTooBig, value: unknown): string {
  if (!/^Too (small|big)/.test(issue.message)) return issue.message;
  const small = issue.code === 'too_small';
  const bound = small ? issue.minimum : issue.maximum;
  if (Array.isArray(value))
    return `Must list ${issue.exact ? 'exactly' : small ? 'at least' : 'at most'} ${bound}, but lists ${value.length}.`;
  if (typeof value === 'string') return 'Must not be empty.';
  return `Must be ${issue.inclusive ? (small ? 'at least' : 'at most') : small ? 'greater than' : 'less than'} ${bound}, but is ${shown(value)}.`;
}

/** The types that an alternative expected, if the value is of none of them. */
function wrongTypes(branch: readonly Issue[]): string[] {
  return branch.flatMap((issue) => {
    if (issue.path.length > 0) return [];
    if (issue.code === 'invalid_union' && issue.errors.every((inner) => wrongTypes(inner).length > 0))
      return issue.errors.flatMap(wrongTypes);
    if (issue.message === NOT_A_TIE) return ['string'];
    return issue.code === 'invalid_type' ? [issue.expected] : [];
  });
}

function complaint(issue: Issue, value: unknown): string {
  switch (issue.code) {
    case 'invalid_type':
      return mismatch([issue.expected], value);
    case 'too_small':
    case 'too_big':
      return limit(issue, value);
    case 'invalid_value':
      return `${value === undefined ? 'This key is missing. ' : ''}Use one of: ${issue.values.join(', ')}.`;
    case 'invalid_union': {
      const types = issue.errors.flatMap(wrongTypes).filter((type) => type !== 'string');
      if (types.length === 0) return issue.message;
      return mismatch(value === undefined || typeof value === 'number' ? types.slice(0, 1) : types, value);
    }
    default:
      return issue.message;
  }
}

/** A schema's complaints in plain words, each with the path of its key. */
export function schemaFaults(issues: readonly Issue[], root: unknown, prefix: Path = []): Fault[] {
  return issues.flatMap((issue): Fault[] => {
    const path = [...prefix, ...(issue.path as Path)];
    if (issue.code === 'unrecognized_keys')
      return issue.keys.map((key) => ({ path: [...path, key], message: 'Unknown key.' }));
    // Only the alternative of the value's own type has anything useful to say.
    const meant = issue.code === 'invalid_union' && issue.errors.find((one) => wrongTypes(one).length === 0);
    if (meant) return schemaFaults(meant, root, path);
    return [{ path, message: complaint(issue, valueAt(root, path)) }];
  });
}
