import { Failure } from '../failure';
import { fail } from './host';

// Each call lays out its buffers afresh from the start of memory, so nothing outlives it.

const PAGE_BYTES: u64 = 65536;
const ALIGNMENT: u64 = 16;
/** The host receives addresses as signed 32-bit numbers. */
const MOST_BYTES: u64 = 2_000_000_000;

let free: u64 = 0;

/** Numbers or pairs in a row, at the list's own address. No index is checked. */
@unmanaged
export class List<T> {
  [key: number]: T;

  @inline @operator('[]') get(index: i32): T {
    return load<T>(changetype<usize>(this) + usize(index) * sizeof<T>());
  }
  @inline @operator('[]=') set(index: i32, value: T): void {
    store<T>(changetype<usize>(this) + usize(index) * sizeof<T>(), value);
  }
  /** The double at this place, whatever T is, in one load. */
  @inline inBothLanes(index: i32): v128 {
    return v128.load64_splat(changetype<usize>(this) + usize(index) * sizeof<f64>());
  }
  @inline from(index: i32): List<T> {
    return changetype<List<T>>(changetype<usize>(this) + usize(index) * sizeof<T>());
  }
}

/** The record that lies so many places after this one. */
export function after<T>(record: T, places: i32): T {
  return changetype<T>(changetype<usize>(record) + usize(places) * offsetof<T>());
}

export function releaseAll(): void {
  free = u64(__heap_base);
}

/** Where the next buffer would begin. The mesh, whose size is not known beforehand, grows from there. */
export function firstFree(): usize {
  return usize((free + ALIGNMENT - 1) & ~(ALIGNMENT - 1));
}

export function ensureUpTo(end: u64): void {
  if (end <= u64(memory.size()) * PAGE_BYTES) return;
  if (end > MOST_BYTES || memory.grow(i32(end / PAGE_BYTES) + 1 - memory.size()) < 0)
    fail(Failure.OUT_OF_MEMORY, f64(end));
}

export function allocate(count: f64, bytesEach: usize): usize {
  const start = firstFree();
  free = u64(start) + u64(count) * u64(bytesEach);
  ensureUpTo(free);
  return start;
}

export function newList<T>(count: i32): List<T> {
  return changetype<List<T>>(allocate(count, sizeof<T>()));
}
