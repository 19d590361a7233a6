// npm run bench [-- curve | commands | drag | search]. docs/performance.md says what each row measures.
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { commands } from './commands.js';
import { againstC, jacobians, scaling } from './curve.js';
import { drag } from './drag.js';
import { recovery } from './recovery.js';

const wanted = (part) => process.argv.length < 3 || process.argv.includes(part);
const folder = mkdtempSync(join(tmpdir(), 'kneefit-bench-'));
console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.versions.node}\n`);
console.log('| measure | figure | goal | |\n| --- | --- | --- | --- |');
try {
  if (wanted('curve')) {
    await againstC(folder);
    jacobians();
    scaling();
  }
  if (wanted('commands')) commands(folder);
  if (wanted('drag')) await drag(folder);
  if (wanted('search')) await recovery(200);
} finally {
  rmSync(folder, { recursive: true });
}
