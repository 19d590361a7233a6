import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { median } from '../../src/common/numbers.js';
import { row } from './measure.js';

const PEAK_MEMORY = `data:text/javascript,import{isMainThread as m}from'node:worker_threads';if(m)process.on('exit',()=>console.error('\\npeak',process.resourceUsage().maxRSS))`;

/** The median wall time and peak memory of a whole process. */
function whole(args, runs) {
  const results = Array.from({ length: runs }, () => {
    const from = performance.now();
    const { status, stderr } = spawnSync(process.execPath, ['--import', PEAK_MEMORY, ...args], {
      encoding: 'utf8',
    });
    if (status !== 0) throw new Error(stderr);
    return { s: (performance.now() - from) / 1000, mb: Number(/peak (\d+)/.exec(stderr)[1]) / 1024 };
  });
  const [s, mb] = [median(results.map((result) => result.s)), median(results.map((result) => result.mb))];
  return { s, mb, text: `${s.toFixed(2)} s, ${mb.toFixed(0)} MB` };
}

export function commands(folder) {
  const kneefit = (args, runs = 9) => whole(['dist/kneefit.js', ...args], runs);
  const fit = (args, runs) =>
    kneefit(['fit', 'configs/hybrid.yaml', '--out', join(folder, 'run'), '--force', ...args], runs);
  console.log(`| Node alone, starting and ending | ${whole(['-e', '0'], 5).text} | | |`);
  const forward = kneefit(['forward', 'hybrid']);
  row('`forward hybrid`', forward.text, '≤ 0.4 s', forward.s <= 0.4);
  const bare = fit(['--no-report']);
  row('the default fit, `--no-report`', bare.text, '≤ 1 s, 300 MB', bare.s <= 1 && bare.mb <= 300);
  const full = fit([]);
  row('the default fit with its report', full.text, '≤ 3 s, 400 MB', full.s <= 3 && full.mb <= 400);

  const starts = (count, workers) =>
    fit(['--no-report', '--set', `search.starts=${count}`, '--workers', String(workers)], 1);
  const few = starts(200, 2);
  const pairs = Array.from({ length: 7 }, () => ({ two: starts(2000, 2), one: starts(2000, 1) }));
  const gain = ({ one, two }) => one.s / two.s;
  pairs.sort((a, b) => gain(a) - gain(b));
  const [least, middle, most] = [0, 3, 6].map((rank) => gain(pairs[rank]).toFixed(2));
  const { one, two } = pairs[3];
  row(
    'two workers against one, 2,000 starts',
    `${middle} times (${least} to ${most}): ${two.s.toFixed(1)} s against ${one.s.toFixed(1)} s`,
    '≥ 1.7',
    one.s / two.s >= 1.7,
  );
  row(
    '2,000 starts against 200',
    `${(two.s / few.s).toFixed(1)} times; ${two.mb.toFixed(0)} MB against ${few.mb.toFixed(0)} MB`,
    '≤ 12; flat memory',
    two.s / few.s <= 12 && two.mb <= 1.2 * few.mb,
  );
}
