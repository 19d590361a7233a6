// V8 compiles a function when it is first called. So this runs a short fit with its report, and stores the bytecode of what ran.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadConfig } from '../dist/index.js';
import { BYTECODE_FOLDER, load, loaded } from '../dist/scripts.cjs';
import { root } from './stamp.js';

const config = join(root, 'configs', 'hybrid.yaml');
const out = mkdtempSync(join(tmpdir(), 'kneefit-'));
try {
  await load('./command.cjs').main([
    'fit',
    config,
    '--set',
    'search.starts=8',
    '--workers',
    '1',
    '--out',
    out,
  ]);
} finally {
  rmSync(out, { recursive: true, force: true });
}
const input = { configJson: JSON.stringify(await loadConfig(config)), first: 0, end: 2 };
const { error } = await load('./worker.cjs').default({ task: 'starts', input });
if (error) throw new Error(error.message);

mkdirSync(BYTECODE_FOLDER, { recursive: true });
for (const [name, { script }] of loaded)
  writeFileSync(join(BYTECODE_FOLDER, `${name}.bin`), script.createCachedData());
