import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { unlessFailing } from './durable.js';

/** The process that holds a lock. */
export interface LockHolder {
  host: string;
  pid: number;
  /** Processes that agree in this see the same process ids: one boot of one machine, and one container in it. */
  pid_space: string;
  /** When it started, in clock ticks since the boot. It tells a process from a later one with the same id. */
  started?: string;
}

export type HolderState = 'running' | 'suspended' | 'dead' | 'unknown';

/** Only Linux has /proc. */
function fromProc(read: () => string): string | undefined {
  return unlessFailing(read)?.trim();
}

function statusOf(pid: number): { state: string; started: string } | undefined {
  const line = fromProc(() => readFileSync(`/proc/${pid}/stat`, 'utf8'));
  // The program's name, in brackets, may itself hold spaces and brackets.
  const fields = line?.slice(line.lastIndexOf(')') + 2).split(' ');
  return fields && { state: fields[0], started: fields[19] };
}

export function thisProcess(): LockHolder {
  const boot = fromProc(() => readFileSync('/proc/sys/kernel/random/boot_id', 'utf8'));
  const container = fromProc(() => readlinkSync('/proc/self/ns/pid'));
  return {
    host: hostname(),
    pid: process.pid,
    pid_space: [hostname(), boot, container].join(' '),
    started: statusOf(process.pid)?.started,
  };
}

/** What this machine can tell of a holder at once. Of one on another machine it can tell nothing. */
export function holderState({ host, pid, pid_space, started }: LockHolder): HolderState {
  const here = thisProcess();
  if (host !== here.host || pid_space !== here.pid_space || !(Number.isInteger(pid) && pid > 0))
    return 'unknown';
  try {
    process.kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ESRCH') return 'dead';
  }
  const status = statusOf(pid);
  if (!status || started === undefined) return 'unknown';
  if (status.started !== started || 'ZX'.includes(status.state)) return 'dead';
  return status.state === 'T' ? 'suspended' : 'running';
}
