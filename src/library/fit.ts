import type { FitResult } from '../inverse/result.js';
import type { Versions } from '../io/package.js';
import { inCall, type CallOptions, type ConfigSource } from './call.js';
import type { Presentation } from './store.js';

async function presented(result: FitResult): Promise<Presentation> {
  const [{ fitSummary }, { fitFiles }] = await Promise.all([
    import('../report/fit-summary.js'),
    import('../report/fit-files.js'),
  ]);
  return {
    summary: fitSummary(result),
    tables: fitFiles(result),
    failed: !result.converged || !result.solver_check.passed || Boolean(result.search.cut_short),
  };
}

export function fit(source: ConfigSource, options: CallOptions): Promise<FitResult & Versions> {
  // The workers start while the config is being read.
  return inCall(options, (call) =>
    call.onWorkers(async (runner, stopWorkers) => {
      const [{ config }, { runFit }] = await Promise.all([
        call.read(source, 'fit'),
        import('../inverse/fit.js'),
      ]);
      return call.inNewRun('fit', config, async (run) => {
        const result = await runFit(config, runner);
        // They end while the result is written. `onWorkers` waits for that.
        void stopWorkers();
        return call.finish(run, result, () => presented(result));
      });
    }),
  );
}
