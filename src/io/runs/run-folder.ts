import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../common/errors.js';
import type { Config } from '../config/schema.js';
import { jsonText } from '../json.js';
import { withVersions, type Versions } from '../package.js';
import { writeFailure, type FolderFiles } from './durable.js';
import {
  isConfigFile,
  isDrawing,
  METHODS,
  RECORDS,
  REFERENCES,
  REPORT,
  RESULT,
  tableNames,
} from './file-names.js';
import { LockedFolder, type FolderOptions } from './locked-folder.js';
import { rescueResult } from './rescue.js';

export interface Destination {
  /** Undefined for a new folder under runs/. */
  out?: string;
  /** Replace the run that is there. */
  force?: boolean;
}

export interface RunRequest extends Destination, FolderOptions {
  command: string;
  /** For the name of a new folder. */
  name: string;
  config?: Config;
}

export interface StoredRun<Result> {
  /** As result.json holds it. */
  result: Result & Versions;
  json: string;
  /** Why the run's own folder could not take the result, and where it went instead, if anywhere. */
  failure?: { reason: string; rescuedTo?: string };
}

/** runs/NAME-DATE-TIME, numbered if that is taken. */
function newRunPath(name: string): string {
  const slug =
    name
      .replace(/[^\p{L}\p{N}]+/gu, '-')
      .replace(/^-|-$/g, '')
      .slice(0, 40) || 'run';
  const stem = join(
    'runs',
    `${slug}-${new Date().toISOString().replace(/[-:]/g, '').slice(0, 15).replace('T', '-')}`,
  );
  for (let copy = 1; ; copy++) {
    const path = copy === 1 ? stem : `${stem}-${copy}`;
    if (!existsSync(path)) return path;
  }
}

/** Calls `work` with the folder `out` locked, or with a new one under runs/. */
export async function inLockedFolder<T>(
  request: FolderOptions & { out?: string; name: string },
  work: (folder: LockedFolder) => T | Promise<T>,
): Promise<T> {
  const folder = await (request.out === undefined
    ? openNew(request)
    : LockedFolder.open(request.out, request));
  try {
    return await work(folder);
  } finally {
    folder.close();
  }
}

async function openNew(request: FolderOptions & { name: string }): Promise<LockedFolder> {
  const path = newRunPath(request.name);
  try {
    mkdirSync('runs', { recursive: true });
    mkdirSync(path);
  } catch (error) {
    // Another run took the name in the same second. Any other failure recurs on opening, which explains it.
    if ((error as NodeJS.ErrnoException).code === 'EEXIST' && existsSync(path)) return openNew(request);
  }
  return LockedFolder.open(path, request, true);
}

export function refuseUnlessEmpty(folder: LockedFolder): void {
  if (folder.entries().length > 0)
    throw new InputError(
      `${folder.path} is not empty. Choose another --out, or add --force to replace the run in it.`,
    );
}

/** A run's hold on its folder. An earlier run in the folder stays whole until this one first writes. */
export class Run {
  private hasWritten = false;

  private constructor(
    readonly folder: LockedFolder,
    /** What the folder needs to stand alone. These go in with the first write. */
    private readonly basis: FolderFiles,
    /** The files of an earlier run that this one takes over. */
    private readonly inherited: readonly string[],
    private readonly configStays: boolean,
    readonly config: Config | undefined,
  ) {}

  /** Refuses, before any work is done, a run that would write over one of its inputs. */
  static async in(folder: LockedFolder, request: RunRequest, resumedFiles?: readonly string[]): Promise<Run> {
    const { command, config } = request;
    // Reading a config takes long to import, and some commands have none.
    const configs = config && (await import('./stored-config.js'));
    const files = config && configs ? configs.configFiles(config) : {};
    const staying =
      (config && configs?.configFilesThatStay(folder, config, resumedFiles !== undefined)) ?? [];
    const kinds = [config?.sensitivity ?? []].flat().map(({ kind }) => kind);
    const wanted = [
      ...[RESULT, REPORT, METHODS, REFERENCES, ...folder.listed().filter(isDrawing)],
      ...(staying.length > 0 ? [] : Object.keys(files)),
      // The records may be their own copy.
      ...tableNames(command, kinds, config).filter((name) => name !== RECORDS),
    ];
    const inTheWay = wanted.find((name) => folder.isInput(name));
    if (inTheWay) throw folder.inputInTheWay(inTheWay);
    const inherited = [...staying, ...(resumedFiles ? [...resumedFiles, ...Object.keys(files)] : [])];
    return new Run(folder, files, inherited, staying.length > 0, config);
  }

  /** Whether the folder holds this run yet. */
  get hasBegun(): boolean {
    return this.hasWritten;
  }

  /** Adds files to those that go in with the first write. */
  include(files: FolderFiles): void {
    Object.assign(this.basis, files);
  }

  /** Writes files of this run. The first call also removes what an earlier run left. */
  write(files: FolderFiles = {}): void {
    if (this.hasWritten) return this.folder.write(files);
    const basis = Object.entries(this.basis).filter(
      ([name]) => !(this.inherited.includes(name) && (this.configStays || !isConfigFile(name))),
    );
    this.folder.write({ ...Object.fromEntries(basis), ...files }, (name) => !this.inherited.includes(name));
    this.hasWritten = true;
  }

  /** Stores a result with its tables, flushed to disk. If the folder cannot take them, they go elsewhere. */
  async store<Result extends { format_version: number }>(
    bare: Result,
    tables: FolderFiles,
  ): Promise<StoredRun<Result>> {
    const result = withVersions(bare);
    const json = jsonText(result);
    try {
      this.write({ ...tables, [RESULT]: json });
      return { result, json };
    } catch (error) {
      const rescuedTo = await rescueResult(json, { ...this.wholeBasis(), ...tables });
      return { result, json, failure: { reason: writeFailure(error), rescuedTo } };
    }
  }

  /** The basis, with each large file at the place where it is by now. */
  private wholeBasis(): FolderFiles {
    return Object.fromEntries(
      Object.entries(this.basis).map(([name, contents]) => [
        name,
        typeof contents !== 'string' && this.hasWritten ? { copyOf: this.folder.pathOf(name) } : contents,
      ]),
    );
  }
}

/** Calls `work` with a folder claimed for a new run: locked, and empty unless `force` is given. */
export function inNewRun<T>(request: RunRequest, work: (run: Run) => Promise<T>): Promise<T> {
  // Most fits end within a second, and wait for their workers until then.
  const heartbeatDelayMs = request.command === 'fit' ? 1500 : 0;
  return inLockedFolder({ ...request, heartbeatDelayMs }, async (folder) => {
    if (!request.force) refuseUnlessEmpty(folder);
    return work(await Run.in(folder, request));
  });
}
