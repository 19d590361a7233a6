// How often the bands of lg σ contain the truth: npm run coverage [-- ROW...] [--count N] [--log FILE]
// With --log, every experiment is added to FILE as a line of JSON, and those already there are not run again.
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { isMainThread } from 'node:worker_threads';
import { Piscina } from 'piscina';
import { mean, median, variance } from '../../src/common/numbers.js';
import { usableCores } from '../../src/pool/cpu-quota.js';
import { experiment } from './experiment.js';

/** `goal` is the range in which the coverage of the posterior's 95% band must lie. */
const ROWS = {
  smooth: { model: 'smooth', truths: 'other', errorFactor: 1, count: 42, goal: [0.9, 1] },
  'smooth-small': { model: 'smooth', truths: 'other', errorFactor: 0.1, count: 42, goal: [0.9, 1] },
  'smooth-prior': { model: 'smooth', truths: 'prior', errorFactor: 1, count: 200, goal: [0.93, 0.97] },
  knees: { model: 'knees', truths: 'other', errorFactor: 1, count: 42 },
  'knees-small': { model: 'knees', truths: 'other', errorFactor: 0.1, count: 42 },
  'knees-prior': { model: 'knees', truths: 'prior', errorFactor: 1, count: 200, goal: [0.9, 0.99] },
};

export default experiment;

const percent = (share) => (100 * share).toFixed(1);
const coverage = (runs, band) => mean(runs.map((run) => mean(run[band])));

function line(name, runs) {
  const shares = runs.map((run) => mean(run.posterior95));
  const families = [...new Set(runs.map(({ family }) => family))];
  const cells = [
    name,
    runs.length,
    runs.filter(({ converged }) => converged).length,
    `${percent(mean(shares))} ± ${percent(Math.sqrt(variance(shares) / runs.length))}`,
    percent(Math.min(...shares)),
    percent(coverage(runs, 'posterior68')),
    percent(coverage(runs, 'linearised95')),
    median(runs.map((run) => run.halfWidthAt50Km)).toFixed(2),
    families
      .map(
        (family) =>
          `${family} ${percent(
            coverage(
              runs.filter((run) => run.family === family),
              'posterior95',
            ),
          )}`,
      )
      .join(', '),
  ];
  return `| ${cells.join(' | ')} |`;
}

if (isMainThread) {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { count: { type: 'string' }, log: { type: 'string' } },
  });
  const unknown = positionals.find((name) => !(name in ROWS));
  if (unknown) throw new Error(`There is no row "${unknown}". The rows are ${Object.keys(ROWS).join(', ')}.`);
  const logged =
    values.log && existsSync(values.log)
      ? readFileSync(values.log, 'utf8')
          .trim()
          .split('\n')
          .map((text) => JSON.parse(text))
      : [];
  const pool = new Piscina({ filename: import.meta.url, maxThreads: usableCores() });
  console.log(
    '| row | truths | converged | 95% band | worst truth | 68% band | linearised 95% | half width at 50 km | 95% band by family |',
  );
  for (const name of positionals.length > 0 ? positionals : Object.keys(ROWS)) {
    const { count, goal = [0, 1], ...job } = ROWS[name];
    const runs = await Promise.all(
      Array.from({ length: Number(values.count ?? count) }, async (_, index) => {
        const earlier = logged.find((run) => run.name === name && run.index === index);
        if (earlier) return earlier;
        const run = await pool.run({ ...job, name, index });
        if (values.log) appendFileSync(values.log, `${JSON.stringify(run)}\n`);
        return run;
      }),
    );
    console.log(line(name, runs));
    const found = coverage(runs, 'posterior95');
    if (!(found >= goal[0] && found <= goal[1])) process.exitCode = 1;
  }
}
