// Runs a script that imports from src/, which Node cannot load as it stands.
import { spawnSync } from 'node:child_process';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { root } from './stamp.js';

const [script, ...args] = process.argv.slice(2);
// Not under node_modules, where the imports of package.json would not be found.
const outfile = join(root, '.cache', `${basename(script, '.js')}.mjs`);
await build({
  entryPoints: [script],
  outfile,
  bundle: true,
  packages: 'external',
  format: 'esm',
  platform: 'node',
});
process.exitCode =
  spawnSync(process.execPath, [outfile, ...args], { cwd: root, stdio: 'inherit' }).status ?? 1;
