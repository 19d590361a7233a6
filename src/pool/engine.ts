import { setFlagsFromString } from 'node:v8';

/**
 * V8 hands work to background threads on the assumption that cores are idle, but a pool leaves none.
 * These settings change no result. They are for the command alone: the library leaves its host's engine as it is.
 */
const FLAGS = [
  // Each worker collects its own garbage. Freeing ml-matrix's many small rows from another thread costs twice as much.
  '--no-parallel-scavenge',
  '--no-concurrent-array-buffer-sweeping',
  // Every worker compiles the optimiser for itself. This halves that work, and the code is no slower.
  '--max-inlined-bytecode-size-cumulative=200',
];

/** For a worker that has loaded: any change of flag voids Node's cache of its own compiled modules, which delays the start of every later worker. */
export function tuneEngine(): void {
  for (const flag of FLAGS) setFlagsFromString(flag);
}
