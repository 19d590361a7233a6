import type { SingleBar } from 'cli-progress';
import type { Runner } from '../common/tasks.js';
import { withPool } from '../pool/pool.js';

/**
 * Runs work on the pool, with a progress bar if standard error is a terminal. Ctrl-C, or the signal with which a
 * scheduler ends a job, stops the tasks so that the caller can keep what is done; a second one ends the process.
 */
export async function onWorkers<T>(
  label: string,
  workers: number | undefined,
  work: (runner: Runner) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) {
    const stop = (): void => {
      controller.abort();
      // npm passes on the Ctrl-C that the terminal has already sent, so a repeat counts only after a moment.
      setTimeout(() => process.off(signal, stop), 1000).unref();
    };
    process.on(signal, stop);
  }
  return withPool({ workers, signal: controller.signal, ownsProcess: true }, async (map) => {
    const bar = process.stderr.isTTY ? await progressBar(label) : undefined;
    const onProgress = (done: number, total: number): void => {
      if (!bar?.isActive) bar?.start(total, done);
      bar?.setTotal(total);
      bar?.update(done);
    };
    try {
      return await work({ map, onProgress });
    } finally {
      bar?.stop();
    }
  });
}

async function progressBar(label: string): Promise<SingleBar> {
  const { SingleBar, Presets } = (await import('cli-progress')).default;
  return new SingleBar(
    {
      format: `${label} {bar} {value}/{total}  {duration_formatted}`,
      barsize: 30,
      clearOnComplete: true,
      linewrap: true,
      gracefulExit: false,
    },
    Presets.shades_classic,
  );
}
