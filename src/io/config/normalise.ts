import * as z from 'zod';
import { closest, suggest } from '../../common/suggest.js';
import { canonicalKey, isTree, valueAt, type Path } from '../../model/config-path.js';
import { ERROR_PLUS } from '../../model/measurements/error-spec.js';
import { errorText } from '../../model/fields.js';
import type { Fault } from '../../model/schema-faults.js';
import { COMMA_GROUPED, isMissing, parseNumber } from '../tables/number.js';

type Schema = z.core.$ZodType;

/**
 * Respells a config as its schema wants it: keys and words in their own letter case, numbers as numbers.
 * Unknown keys and words are reported here, and replaced by the likely one so that the rest can still be checked.
 */
export function normalise(schema: Schema, value: unknown, path: Path, faults: Fault[]): unknown {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault || schema instanceof z.ZodPrefault) {
    return value === null ? undefined : normalise(schema.unwrap(), value, path, faults);
  }
  if (schema instanceof z.ZodNullable) {
    const missing = value === null || Number.isNaN(value) || (typeof value === 'string' && isMissing(value));
    return missing ? null : normalise(schema.unwrap(), value, path, faults);
  }
  if (schema instanceof z.ZodDiscriminatedUnion)
    return normaliseKind(schema.options as z.ZodObject[], value, path, faults);
  if (schema instanceof z.ZodUnion) {
    if (typeof value === 'string' && schema.options.includes(errorText)) return asError(value, path, faults);
    const respelt =
      typeof value === 'string' ? (asPercentage(value) ?? asNumber(value, path, faults)) : value;
    const option = schema.options.find((candidate) => suits(candidate, respelt));
    return option ? normalise(option, respelt, path, faults) : respelt;
  }
  if (schema instanceof z.ZodObject)
    return isTree(value) ? normaliseKeys(schema, value, path, faults) : value;
  if (schema instanceof z.ZodRecord && isTree(value))
    return Object.fromEntries(
      Object.entries(value).map(([name, item]) => [
        name,
        normalise(schema.valueType, item, [...path, name], faults),
      ]),
    );
  if (schema instanceof z.ZodArray)
    return Array.isArray(value)
      ? value.map((item, i) => normalise(schema.element, item, [...path, i], faults))
      : value;
  if (schema instanceof z.ZodString)
    return typeof value === 'number' || typeof value === 'boolean' ? String(value) : value;
  if (typeof value !== 'string') return value;
  if (schema instanceof z.ZodNumber) return asNumber(value, path, faults);
  if (schema instanceof z.ZodBoolean)
    return /^(true|yes|on)$/i.test(value) ? true : /^(false|no|off)$/i.test(value) ? false : value;
  if (schema instanceof z.ZodEnum) return asWord(value, schema.options.map(String), path, faults);
  return value;
}

function suits(schema: Schema, value: unknown): boolean {
  if (Array.isArray(value)) return schema instanceof z.ZodArray;
  if (isTree(value))
    return (
      schema instanceof z.ZodObject ||
      schema instanceof z.ZodRecord ||
      schema instanceof z.ZodDiscriminatedUnion
    );
  return typeof value === 'string' && schema instanceof z.ZodEnum;
}

function unquoted(text: string): string {
  return text.trim().replace(/^[“”„‘’«](.*)[“”‘’»]$/, '$1');
}

/** 10_000 as 10000. */
function ungrouped(text: string): string {
  return text.replace(/(?<=\d)_(?=\d{3})/g, '');
}

function asNumber(text: string, path: Path, faults: Fault[]): number | string {
  const cell = ungrouped(unquoted(text));
  if (COMMA_GROUPED.test(cell) && /^\+?\d+,\d+$/.test(cell)) {
    faults.push({
      path,
      message: `"${cell}" is ambiguous. Write ${cell.replace(',', '')} or ${cell.replace(',', '.')}.`,
    });
  }
  return parseNumber(cell) ?? text;
}

function asPercentage(text: string): string | undefined {
  const number = /^(.*?)\s*%$/.exec(unquoted(text))?.[1];
  const value = number === undefined ? undefined : parseNumber(number);
  return value === undefined ? undefined : `${value}%`;
}

/** An error with its numbers in plain spelling: "± 5 % + 0,01 dB/km" is "5% + 0.01 dB/km". */
function asError(text: string, path: Path, faults: Fault[]): number | string {
  const terms = unquoted(text)
    .replace(/^(±|\+\/?-)\s*/, '')
    .split(ERROR_PLUS)
    .map((term) => {
      // The longest beginning that is a number; the rest is its unit.
      let end = Math.min(term.length, 100);
      while (end > 0 && parseNumber(ungrouped(term.slice(0, end).trim())) === undefined) end--;
      if (end === 0) return term;
      const [amount, unit] = [asNumber(term.slice(0, end), path, faults), term.slice(end).trim()];
      return /^(%|per ?cent)$/i.test(unit) ? `${amount}%` : unit ? `${amount} ${unit}` : amount;
    });
  return terms.length === 1 ? terms[0] : terms.join(' + ');
}

function asWord(text: string, words: readonly string[], path: Path, faults: Fault[]): string {
  const known = words.find(
    (word) => canonicalKey(word) === canonicalKey(unquoted(text).replace(/[–−]/g, '-')),
  );
  if (known === undefined) faults.push({ path, message: `"${text}" is not known. ${suggest(text, words)}` });
  return known ?? closest(text, words) ?? text;
}

function normaliseKind(
  options: readonly z.ZodObject[],
  value: unknown,
  path: Path,
  faults: Fault[],
): unknown {
  if (!isTree(value)) return value;
  const kinds = options.map((option) => String((option.shape.kind as z.ZodLiteral).value));
  const kindKey =
    Object.keys(value).find((key) => canonicalKey(key) === 'kind') ?? closest('kind', Object.keys(value));
  const typed = kindKey === undefined ? undefined : valueAt(value, [kindKey]);
  if (kindKey === undefined || typeof typed !== 'string') {
    faults.push({
      path: [...path, 'kind'],
      message: `This key is missing. Use one of: ${kinds.join(', ')}.`,
    });
    return value;
  }
  const kind = asWord(typed, kinds, [...path, 'kind'], faults);
  return kinds.includes(kind)
    ? normaliseKeys(options[kinds.indexOf(kind)], { ...value, [kindKey]: kind }, path, faults)
    : value;
}

function normaliseKeys(
  schema: z.ZodObject,
  value: Record<string, unknown>,
  path: Path,
  faults: Fault[],
): Record<string, unknown> {
  const keys = Object.keys(schema.shape);
  const absent = keys.filter((key) => valueAt(value, [key]) === undefined);
  const respelt: Record<string, unknown> = {};
  for (const [typed, child] of Object.entries(value)) {
    let key = keys.find((known) => canonicalKey(known) === canonicalKey(typed));
    if (key === undefined) {
      faults.push({ path: [...path, typed], message: unknownKey(typed, child, keys) });
      key = closest(typed, absent);
    } else if (key in respelt) {
      faults.push({ path: [...path, typed], message: `${key} is given twice. Keep one.` });
    }
    const item =
      key === undefined ? undefined : normalise(schema.shape[key] as Schema, child, [...path, key], faults);
    if (key !== undefined && item !== undefined) respelt[key] = item;
  }
  return respelt;
}

function unknownKey(typed: string, value: unknown, keys: readonly string[]): string {
  if (/^\d/.test(typed) && value === null)
    return 'Inside { } a comma separates entries, so it cannot be a decimal mark. Write a point.';
  if (typed.includes(':') && value === null) return 'A colon needs a space after it.';
  return `Unknown key. ${suggest(typed, keys)}`;
}
