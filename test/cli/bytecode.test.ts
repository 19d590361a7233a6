import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT, workspace } from '../support/command.js';

const node = (...args) => execFileSync(process.execPath, args, { encoding: 'utf8', cwd: ROOT });

it('Node accepts the bytecode that the build stored for the command and the worker', () => {
  const script = `const { load, loaded } = require('./dist/scripts.cjs');
    ['./command.cjs', './worker.cjs'].forEach(load);
    console.log([...new Set([...loaded.values()].map(({ script }) => script.cachedDataRejected))].join());`;
  expect(node('-e', script)).toBe('false\n');
});

it('the result is the same without bytecode, with empty files of it, and under other flags', () => {
  const copy = workspace({}).path('kneefit');
  const isNeeded = (path) => !/explorer|hdf5|types|reader/.test(path.slice(ROOT.length));
  for (const name of ['dist', 'package.json'])
    cpSync(join(ROOT, name), join(copy, name), { recursive: true, filter: isNeeded });
  symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'), 'junction');
  const forward = (...flags) =>
    node(...flags, join(copy, 'dist', 'kneefit.js'), 'forward', 'hybrid', '--json');

  const expected = forward();
  expect(JSON.parse(expected).propagation).not.toHaveLength(0);
  expect(forward('--no-opt')).toBe(expected);
  const bytecode = join(copy, 'dist', 'bytecode');
  const [folder] = readdirSync(bytecode);
  for (const name of readdirSync(join(bytecode, folder))) writeFileSync(join(bytecode, folder, name), '');
  expect(forward()).toBe(expected);
  rmSync(bytecode, { recursive: true });
  expect(forward()).toBe(expected);
});
