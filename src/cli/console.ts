import { printable } from '../common/wording.js';

export function print(text: string): void {
  process.stdout.write(text.endsWith('\n') ? text : `${text}\n`);
}

export function jsonText(value: unknown): string {
  // Lists of numbers stay on one line.
  const spread = JSON.stringify(value, null, 2);
  return `${spread.replace(/\[\n[-+\d.eE,\snul]*\]/g, (list) => list.replace(/\s+/g, '').replaceAll(',', ', '))}\n`;
}

/** Progress, warnings and errors go to standard error. */
export function tell(message: string): void {
  process.stderr.write(`${message.split('\n').map(printable).join('\n')}\n`);
}

/** Every warning so far, so that a result can keep them. */
export const warnings: string[] = [];

/** Shows a result's own warnings, and returns it with those about its input added. */
export function withAllWarnings<Result extends { warnings: string[] }>(result: Result): Result {
  const all = [...new Set([...result.warnings, ...warnings])];
  result.warnings.forEach(warn);
  return { ...result, warnings: all };
}

export function warn(message: string): void {
  if (warnings.includes(message)) return;
  warnings.push(message);
  tell(`warning: ${message}`);
}
