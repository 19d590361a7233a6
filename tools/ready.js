// Installs what is missing and rebuilds what is stale, so that `npm start` and `npm test` work on a fresh clone.
import { execFileSync, execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, sourceStamp, STAMP_FILE } from './stamp.js';

// Standard output is left to the command that follows.
const options = { cwd: root, stdio: ['ignore', 2, 2] };
const { dependencies, devDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

if (
  Object.keys({ ...dependencies, ...devDependencies }).some(
    (name) => !existsSync(join(root, 'node_modules', name)),
  )
) {
  console.error('Installing dependencies…');
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', options);
}
if (!existsSync(STAMP_FILE) || readFileSync(STAMP_FILE, 'utf8') !== sourceStamp()) {
  execFileSync(process.execPath, [join(root, 'tools', 'build.js')], options);
}
