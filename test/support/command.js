import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse } from 'csv-parse/sync';
import { onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const shipped = (name) => join(ROOT, 'configs', name);

/** A folder of the test's own, holding `files`, in which the built command can be run. */
export function workspace(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'kneefit-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const path = (name) => join(folder, name);
  const write = (name, contents) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(
      path(name),
      typeof contents === 'string' || contents instanceof Uint8Array ? contents : JSON.stringify(contents),
    );
  };
  Object.entries(files).forEach(([name, contents]) => write(name, contents));
  /** `through` is a program, with its arguments, that runs Node. */
  function start(args, nodeArgs = [], through = []) {
    const [program, ...rest] = [
      ...through,
      process.execPath,
      ...nodeArgs,
      join(ROOT, 'dist', 'kneefit.js'),
      ...args,
    ];
    const child = spawn(program, rest, { cwd: folder });
    onTestFinished(() => child.kill('SIGKILL'));
    const output = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr'])
      child[stream].setEncoding('utf8').on('data', (text) => (output[stream] += text));
    return {
      child,
      ended: new Promise((resolve) => child.on('close', (status) => resolve({ status, ...output }))),
    };
  }
  const read = (name) => readFileSync(path(name), 'utf8');
  return {
    path,
    write,
    read,
    start,
    run: (...args) => start(args).ended,
    json: (name) => JSON.parse(read(name)),
    csv: (name) => parse(read(name), { columns: true, cast: true }),
  };
}

export async function until(condition) {
  while (!condition()) await new Promise((resolve) => setTimeout(resolve, 10));
}
