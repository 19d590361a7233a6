import { randomUUID } from 'node:crypto';
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { InputError } from '../../common/errors.js';
import { FORMAT_VERSION } from '../../inverse/result.js';
import { unlessFailing } from './durable.js';
import { holderState, thisProcess, type LockHolder } from './lock-holder.js';

// The lock is the folder .kneefit-lock with one folder in it, the holder's workspace, whose name is never used twice.
// It is taken by renaming a folder onto .kneefit-lock, which succeeds only while that is absent or empty.
// It is broken by renaming the dead holder's workspace away, which cannot hit a newer holder's.
// Every file enters or leaves a run folder through the workspace, so a holder that has lost its lock can move none.

/** Names that begin so are no part of a run. */
export const TEMPORARY_PREFIX = '.kneefit-';
const LOCK = `${TEMPORARY_PREFIX}lock`;
const HOLDER = 'holder.json';
const HEARTBEAT = 'heartbeat';
const BEAT_MS = 1000;
const SILENT_BEATS = 20;
const MOST_ATTEMPTS = 20;

/** It has a thread of its own, as the main one may compute for minutes. It writes in place, which a full disk allows. */
const HEARTBEAT_PROGRAM = `
const { file, beatMs } = require('node:worker_threads').workerData;
let count = 0;
setInterval(() => require('node:fs').writeFile(file, String(++count), { flag: 'r+' }, () => {}), beatMs);
`;

export interface LockOptions {
  /** The folder as the user knows it. */
  shownAs: string;
  notify: (message: string) => void;
  beatMs?: number;
  /** Spares short work the cost of a thread. Only for work that leaves the main thread idle this long. */
  heartbeatDelayMs?: number;
}

export class LockLost extends Error {
  constructor(folder: string) {
    super(
      `Another run has taken over ${folder}, or its lock was removed, so this run has stopped writing to it.`,
    );
  }
}

function textOf(path: string): string | undefined {
  return unlessFailing(() => readFileSync(path, 'utf8'));
}

function holderIn(workspace: string): LockHolder | null | undefined {
  return unlessFailing(() => JSON.parse(readFileSync(join(workspace, HOLDER), 'utf8')) as LockHolder | null);
}

/** Watches the count, and never compares times: the clocks of two machines may differ by any amount. */
async function isBeating(workspace: string, beatMs: number, onSilence: () => void): Promise<boolean> {
  const first = textOf(join(workspace, HEARTBEAT));
  for (let look = 1; look <= 4 * SILENT_BEATS && existsSync(workspace); look++) {
    if (look === 4 * 3) onSilence();
    await pause(beatMs / 4);
    const count = textOf(join(workspace, HEARTBEAT));
    if (count !== undefined && count !== first) return true;
  }
  return false;
}

async function refuseIfAlive(workspace: string, options: LockOptions): Promise<void> {
  const { shownAs, notify, beatMs = BEAT_MS } = options;
  const holder = holderIn(workspace);
  const state = holder ? holderState(holder) : 'unknown';
  const who = holder ? `process ${holder.pid} on ${holder.host}` : 'an unknown process';
  const tellOfWait = (): void =>
    notify(
      `${shownAs} is locked by ${who}. If that process does not respond for ${(SILENT_BEATS * beatMs) / 1000} s, this run takes over.`,
    );
  if (state === 'dead' || (state === 'unknown' && !(await isBeating(workspace, beatMs, tellOfWait)))) return;
  throw new InputError(
    `${shownAs} is in use by another run: ${who}${state === 'suspended' ? ', which is suspended' : ''}. Wait until it has ended, or stop it, or choose another --out.`,
  );
}

/** Whether it worked. It fails with one of `codes` when another process came first. */
function attempt(change: () => void, ...codes: string[]): boolean {
  try {
    change();
    return true;
  } catch (error) {
    if (codes.includes((error as NodeJS.ErrnoException).code ?? '')) return false;
    throw error;
  }
}

/** Only one process at a time writes to a folder, on a shared file system too. */
export class FolderLock {
  private heartbeat: Worker | undefined;
  private readonly delay: NodeJS.Timeout | undefined;

  private constructor(
    /** A private folder on the same file system. It vanishes if the lock is lost. */
    readonly workspace: string,
    private readonly options: LockOptions,
  ) {
    if (!options.heartbeatDelayMs) this.startHeartbeat();
    else this.delay = setTimeout(() => this.startHeartbeat(), options.heartbeatDelayMs).unref();
  }

  private startHeartbeat(): void {
    this.heartbeat = new Worker(HEARTBEAT_PROGRAM, {
      eval: true,
      execArgv: [],
      workerData: { file: join(this.workspace, HEARTBEAT), beatMs: this.options.beatMs ?? BEAT_MS },
      // A cluster may limit the address space.
      resourceLimits: { codeRangeSizeMb: 4, maxYoungGenerationSizeMb: 2, maxOldGenerationSizeMb: 32 },
    });
    // Without a heartbeat another machine may take the lock, and this run then notices that.
    this.heartbeat.on('error', () => undefined).unref();
  }

  static async take(folder: string, options: LockOptions): Promise<FolderLock> {
    const lock = join(folder, LOCK);
    if (lstatSync(lock, { throwIfNoEntry: false })?.isDirectory() === false)
      throw new InputError(`${join(options.shownAs, LOCK)} is not a lock that kneefit made. Remove it.`);
    for (let count = 0; count < MOST_ATTEMPTS; count++) {
      const name = randomUUID();
      const offer = join(folder, `${TEMPORARY_PREFIX}${name}`);
      try {
        mkdirSync(join(offer, name), { recursive: true });
        const holder = { format_version: FORMAT_VERSION, ...thisProcess() };
        writeFileSync(join(offer, name, HOLDER), JSON.stringify(holder));
        writeFileSync(join(offer, name, HEARTBEAT), '0');
        if (attempt(() => renameSync(offer, lock), 'ENOTEMPTY', 'EEXIST', 'EPERM'))
          return new FolderLock(join(lock, name), options);
      } finally {
        rmSync(offer, { recursive: true, force: true });
      }
      let workspaces: string[] = [];
      attempt(() => (workspaces = readdirSync(lock)), 'ENOENT');
      for (const other of workspaces) {
        await refuseIfAlive(join(lock, other), options);
        attempt(() => renameSync(join(lock, other), offer), 'ENOENT');
        rmSync(offer, { recursive: true, force: true });
      }
      // Windows does not rename onto an empty folder.
      attempt(() => rmdirSync(lock), 'ENOENT', 'ENOTEMPTY', 'EEXIST');
    }
    throw new InputError(`${options.shownAs} cannot be locked. If no run is using it, remove ${LOCK} in it.`);
  }

  check(): void {
    if (!existsSync(this.workspace)) throw new LockLost(this.options.shownAs);
  }

  release(): void {
    clearTimeout(this.delay);
    void this.heartbeat?.terminate();
    try {
      rmSync(this.workspace, { recursive: true, force: true });
      rmdirSync(dirname(this.workspace));
    } catch {
      // Another run has the lock already, or the disk has failed. A lock that stays is taken over as a dead one.
    }
  }
}
