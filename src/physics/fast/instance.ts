import { KERNEL_BASE64 } from '#kernel';
import { messageOf, SolveError } from '../../common/errors.js';
import { significant } from '../../common/numbers.js';
import { assertIsotropic, type Profile } from '../../profile/nodes.js';
import { Failure } from './failure.js';

/** A place in the kernel's memory, in bytes. */
export type Address = number;

/** What every kernel exports. */
export interface CommonExports {
  memory: WebAssembly.Memory;
  releaseAll(): void;
  allocate(count: number, bytesEach: number): Address;
  setCavity(heightsKm: Address, lgSigma: Address, nodeCount: number, radiusKm: number): void;
}

/** What kernel/index.ts exports. */
interface Exports extends CommonExports {
  setChain(terms: Address, termCount: number, parameterCount: number): void;
  solveCurve(
    hz: Address,
    count: number,
    nu: Address,
    dNu: Address,
    heights: Address,
    dHeights: Address,
  ): void;
}

const BYTES = Float64Array.BYTES_PER_ELEMENT;

const MESSAGES: Record<Failure, (value: number) => string> = {
  [Failure.TOO_MANY_STEPS]: (steps) =>
    `The profile needs more than ${steps} integration steps: its air is too conductive to guide a wave, or it has about that many nodes.`,
  [Failure.NO_GUIDED_WAVE]: () =>
    'The profile guides no wave along the ground at any frequency: its air is too conductive.',
  [Failure.MODE_LOST]: (frequencyHz) =>
    `The zeroth mode cannot be followed above ${significant(frequencyHz)} Hz: it merges with another mode or no longer reaches the ground.`,
  [Failure.OUT_OF_MEMORY]: (bytes) =>
    `One solve would need ${significant(bytes / 1e6, 3)} MB. Ask for fewer frequencies or nodes at a time.`,
};

function fail(failure: Failure, value: number): never {
  throw new SolveError(MESSAGES[failure](value));
}

function instantiate(base64: string): unknown {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  try {
    const instance = new WebAssembly.Instance(new WebAssembly.Module(bytes), { host: { fail } });
    return instance.exports;
  } catch (error) {
    // An instance reserves 10 GB of addresses, though it uses a few kB of them.
    const remedy =
      error instanceof RangeError
        ? 'Under a limit on virtual memory (ulimit -v), run node with --disable-wasm-trap-handler --wasm-max-mem-pages=2048.'
        : 'It needs WebAssembly with SIMD, which node --jitless, old browsers and their lockdown modes lack.';
    throw new Error(`The solver could not start (${messageOf(error)}). ${remedy}`, { cause: error });
  }
}

/** A kernel of this thread, and its memory as doubles. */
export class Kernel<Calls extends CommonExports = Exports> {
  readonly calls: Calls;
  private view = new Float64Array(0);

  constructor(base64: string) {
    this.calls = instantiate(base64) as Calls;
  }

  /** Clears the kernel of all else, and sets it to this cavity. */
  reset({ heightsKm, lgSigma }: Profile, radiusKm: number): this {
    this.calls.releaseAll();
    this.calls.setCavity(this.put(heightsKm), this.put(lgSigma), heightsKm.length, radiusKm);
    return this;
  }

  /** Room for so many doubles, until the next `reset`. */
  reserve(count: number): Address {
    return this.calls.allocate(count, BYTES);
  }

  put(values: ArrayLike<number>): Address {
    const address = this.reserve(values.length);
    this.memory().set(values, address / BYTES);
    return address;
  }

  /** A view, which lasts until the next call into the kernel. */
  read(address: Address, count: number): Float64Array {
    return this.memory().subarray(address / BYTES, address / BYTES + count);
  }

  private memory(): Float64Array {
    // Memory that grows leaves its old views empty.
    if (this.view.length === 0) this.view = new Float64Array(this.calls.memory.buffer);
    return this.view;
  }
}

let started: Kernel | undefined;

export function startKernel(): Kernel {
  return (started ??= new Kernel(KERNEL_BASE64));
}

export function kernelFor(profile: Profile, radiusKm: number): Kernel {
  assertIsotropic(profile);
  return startKernel().reset(profile, radiusKm);
}
