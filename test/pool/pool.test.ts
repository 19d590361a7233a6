import { expect, it } from 'vitest';
import { InputError } from '../../src/common/errors.js';
import { collect, TasksStopped } from '../../src/common/tasks.js';
import { withPool } from '../../src/pool/pool.js';
import { workspace } from '../support/command.js';

const WORKER = `export default async ({ input }) => {
  if (input === 'die') process.exit(3);
  if (input === 'bad') return { errorName: 'InputError', message: 'Bad input.' };
  if (input === 'hang') await new Promise(() => setInterval(() => {}, 1000));
  await new Promise((resolve) => setTimeout(resolve, input));
  return { output: input };
};`;

function run(inputs, { onProgress, signal } = {}) {
  const workerFile = workspace({ 'worker.mjs': WORKER }).path('worker.mjs');
  return withPool({ workers: 2, workerFile, signal }, (map) =>
    collect({ map, onProgress }, { name: 'wait' }, inputs),
  );
}

it('outputs come in the order of the inputs, whichever finishes first', async () => {
  expect(await run([80, 1, 40, 2, 3])).toEqual([80, 1, 40, 2, 3]);
});

it('a worker that dies is reported and hangs nothing', async () => {
  await expect(run([1, 'die', 'hang'])).rejects.toThrow(/A worker died.*3/);
});

it('an error keeps its class', async () => {
  await expect(run([1, 'bad'])).rejects.toBeInstanceOf(InputError);
});

it('an abort does not wait for running tasks', async () => {
  const controller = new AbortController();
  await expect(
    run([1, 'hang'], { signal: controller.signal, onProgress: () => controller.abort() }),
  ).rejects.toBeInstanceOf(TasksStopped);
});
