import { getEventListeners } from 'node:events';
import { expect, it } from 'vitest';
import { InputError, KeyError, SolveError } from '../../src/common/errors.js';
import { collect, TasksStopped, type TaskMapper } from '../../src/common/tasks.js';
import { fit } from '../../src/index.js';
import { startsTask } from '../../src/inverse/search/starts.js';
import { packError, requestPacker, requestUnpacker, unpackError } from '../../src/pool/messages.js';
import { Pool, type PoolOptions } from '../../src/pool/pool.js';
import { workspace } from '../support/command.js';
import { configOf, lgSigmaTarget, oneLayer } from '../support/configs.js';

async function withPool<T>(options: PoolOptions, work: (map: TaskMapper) => Promise<T>): Promise<T> {
  const pool = new Pool(options);
  try {
    return await work(pool.map);
  } finally {
    await pool.close();
  }
}

/** No real task waits or dies on request. */
const WORKER = `export default async ({ input }) => {
  if (input === 'die') process.exit(3);
  if (input === 'crash') await new Promise(() => setTimeout(function deepInside() { throw new Error('Lost.'); }));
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

it('two maps may share the pool at once', () =>
  withPool({ workers: 1 }, async (map) => {
    const both = await Promise.all([0, 1].map(() => collect({ map }, startsTask, [start(CONFIG)])));
    expect(both[0]).toHaveLength(1);
    expect(both[1]).toEqual(both[0]);
  }));

it('a worker that dies is reported and hangs nothing', async () => {
  await expect(run([1, 'die', 'hang'])).rejects.toThrow(/A worker died.*3/);
});

it('and so is where it died', async () => {
  await expect(run(['crash'])).rejects.toHaveProperty('stack', expect.stringContaining('deepInside'));
});

const CONFIG = configOf(oneLayer([lgSigmaTarget([0, 50], [-14, -9], 0.1)], { search: { starts: 1 } }));
const start = (config) => ({ configJson: JSON.stringify(config), first: 0, end: 1 });

it('an error in the real worker keeps its class, its message and the worker’s stack', () =>
  withPool({ workers: 1 }, async (map) => {
    const uneven = { ...CONFIG, targets: [lgSigmaTarget([0, 50, 60], [-14, -9], 0.1)] };
    for (const [input, Class] of [
      [start(uneven), InputError],
      [{ configJson: '{' }, SyntaxError],
      [start(null), TypeError],
    ]) {
      const here = await Promise.resolve()
        .then(() => startsTask.run(input))
        .catch((error) => error);
      const there = await collect({ map }, startsTask, [input]).catch((error) => error);
      expect(there).toBeInstanceOf(Class);
      expect([there.constructor, there.message, there.path]).toEqual([
        here.constructor,
        here.message,
        here.path,
      ]);
      expect(there.stack).toMatch(/problemFromJson.*worker.*\.cjs/);
    }
  }));

it.each([
  new SolveError('No root.'),
  new KeyError(['targets', 0], 'No such key.'),
  new RangeError('Too far.'),
])('a $name is the same after its journey', (error) =>
  expect(unpackError(structuredClone(packError(error)))).toStrictEqual(error),
);

it('a large config is neither copied with each task nor read twice', () => {
  const [pack, unpack] = [requestPacker(), requestUnpacker()];
  const input = { configJson: 'σ'.repeat(100_000), first: 3 };
  const [one, two] = [0, 1].map(() => structuredClone(pack('starts', input)));
  expect(JSON.stringify(two).length).toBeLessThan(100);
  expect(unpack(one)).toEqual(input);
  Buffer.from(one.config.utf8).fill(0);
  expect(Buffer.from(two.config.utf8)[0]).toBe(0);
  expect(unpack(two)).toEqual(input);
});

it('real workers tell large configs apart', async () => {
  const inputs = [-9, -9, -8, -9].map((lg) =>
    start({ ...CONFIG, name: 'σ'.repeat(50_000), targets: [lgSigmaTarget([0, 50], [-14, lg], 0.1)] }),
  );
  expect(await withPool({ workers: 1 }, (map) => collect({ map }, startsTask, inputs))).toEqual(
    inputs.map((input) => startsTask.run(input)),
  );
});

it('a fit leaves no listener on its signal', async () => {
  const { signal } = new AbortController();
  await fit(CONFIG, { workers: 1, signal });
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});

it('an abort does not wait for running tasks', async () => {
  const controller = new AbortController();
  await expect(
    run([1, 'hang'], { signal: controller.signal, onProgress: () => controller.abort() }),
  ).rejects.toBeInstanceOf(TasksStopped);
});
