import { execFileSync, execSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { row, sideBySide } from './measure.js';

/** Version 0.2.0. */
const RELEASE = 'deaf359';

function builtRelease(folder) {
  const copy = join(folder, 'release');
  execFileSync('git', ['clone', '--quiet', '--no-checkout', '.', copy]);
  execFileSync('git', ['checkout', '--quiet', RELEASE], { cwd: copy });
  execSync('npm ci --include=dev --no-audit --no-fund', { cwd: copy, stdio: 'ignore' });
  return copy;
}

/** The default fit against that of the first release. Each version runs its own configs/hybrid.yaml. */
export function release(folder) {
  const versions = [resolve('.'), builtRelease(folder)];
  for (const flags of [['--no-report'], []]) {
    const args = ['dist/kneefit.js', 'fit', 'configs/hybrid.yaml', '--out', join(folder, 'beside'), ...flags];
    const seconds = (cwd) => () => {
      rmSync(join(folder, 'beside'), { recursive: true, force: true });
      const from = performance.now();
      execFileSync(process.execPath, args, { cwd, stdio: 'ignore' });
      return (performance.now() - from) / 1000;
    };
    const { first, second, ratio } = sideBySide(...versions.map(seconds), { rounds: 61 });
    row(
      `the default fit${flags.length > 0 ? ', `--no-report`,' : ' with its report,'} against 0.2.0`,
      `${ratio.toFixed(2)} times: ${first.toFixed(2)} s against ${second.toFixed(2)} s`,
      '≤ 1.1',
      ratio <= 1.1,
    );
  }
}
