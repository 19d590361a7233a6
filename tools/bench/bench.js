// npm run bench [-- PART...]. docs/performance.md says what each row measures.
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { commands, starts, workers } from './commands.js';
import { againstC, jacobians, scaling } from './curve.js';
import { drag } from './drag.js';
import { fields } from './fields.js';
import { lines } from './lines.js';
import { magnetised } from './magnetised.js';
import { recovery } from './recovery.js';
import { release } from './release.js';
import { sampling } from './sampling.js';
import { spectra } from './spectra.js';

const PARTS = {
  async curve(folder) {
    await againstC(folder);
    jacobians();
    scaling();
  },
  magnetised,
  commands,
  release,
  lines,
  sampling,
  starts,
  workers,
  drag,
  fields,
  spectra,
  search: () => recovery(200),
};

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = wanted.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) {
  console.error(`The benchmark has no part "${unknown}". Its parts are ${Object.keys(PARTS).join(', ')}.`);
  process.exit(2);
}
const folder = mkdtempSync(join(tmpdir(), 'kneefit-bench-'));
console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.versions.node}\n`);
console.log('| measure | figure | goal | |\n| --- | --- | --- | --- |');
try {
  for (const name of wanted) await PARTS[name](folder);
} finally {
  rmSync(folder, { recursive: true });
}
