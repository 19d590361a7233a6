import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../../common/errors.js';
import {
  digestOf,
  fileDigest,
  identityOf,
  removeIfEmpty,
  flushToDisk,
  isTaken,
  keptPath,
  writeFailure,
  writeNewFile,
  type FolderFiles,
} from './durable.js';
import { fileListText, isFileInside, keepsChanging, readFileList, type FileList } from './file-list.js';
import { CHECKPOINT, CONFIG, FILE_LIST, isDrawing, REPORT, RESULT } from './file-names.js';
import { FolderLock, TEMPORARY_PREFIX, type LockOptions } from './lock.js';
import { accountedFiles, drawnReport } from './unlisted-run.js';

/** These speak for the whole folder. They leave in this order and arrive in the opposite one, after all others. */
const SEALS = [RESULT, REPORT, CHECKPOINT, CONFIG];
const rank = (name: string): number => (SEALS.includes(name) ? SEALS.indexOf(name) : SEALS.length);

export interface FolderOptions extends Pick<LockOptions, 'heartbeatDelayMs'> {
  /** The files that the work has read. None of them is changed, moved or removed. */
  inputs: Iterable<string>;
  /** Hears what the user should know: that a file was renamed, or that a lock is being waited for. */
  notify: (message: string) => void;
}

/** A folder that this process alone may write to. It tells kneefit's files from the user's, and loses none of the user's. */
export class LockedFolder {
  private list: FileList;
  /** The list as the folder holds it, if it holds a sound one. */
  private listText: string | undefined;
  private readonly inputs: Set<string | undefined>;
  private scratchFiles = 0;

  private constructor(
    /** As the user gave it. */
    readonly path: string,
    private readonly root: string,
    /** The folders that were made for it, innermost first. */
    private readonly made: readonly string[],
    readonly lock: FolderLock,
    private readonly options: FolderOptions,
  ) {
    const stored = readFileList(root, path);
    this.list = stored ?? (this.has(FILE_LIST) ? new Map<string, null>() : accountedFiles(root));
    this.listText = stored && '';
    this.inputs = new Set([...options.inputs].map(identityOf));
    this.inputs.delete(undefined);
  }

  /** Makes the folder if need be, and locks it. `isNew` says that the caller has just made it. */
  static async open(path: string, options: FolderOptions, isNew = false): Promise<LockedFolder> {
    const made = isNew ? [path] : [];
    let existing = path;
    for (; !existsSync(existing) && existing !== dirname(existing); existing = dirname(existing))
      made.push(existing);
    let lock: FolderLock | undefined;
    try {
      if (!statSync(existing).isDirectory())
        throw new InputError(`${existing} is a file, so it cannot be a run folder. Choose another --out.`);
      mkdirSync(path, { recursive: true });
      const root = realpathSync.native(path);
      lock = await FolderLock.take(root, { ...options, shownAs: path });
      for (const folder of made) flushToDisk(dirname(folder));
      return new LockedFolder(path, root, made, lock, options);
    } catch (error) {
      lock?.release();
      made.forEach(removeIfEmpty);
      if (error instanceof InputError) throw error;
      throw new InputError(`${path} cannot be written to: ${writeFailure(error)}. Choose another --out.`);
    }
  }

  /** Unlocks it. A folder that was made for nothing goes again. */
  close(): void {
    this.lock.release();
    this.made.forEach(removeIfEmpty);
  }

  pathOf(name: string): string {
    return join(this.root, name);
  }

  shown(name: string): string {
    return join(this.path, name);
  }

  entries(): string[] {
    return readdirSync(this.root).filter((name) => name !== FILE_LIST && !name.startsWith(TEMPORARY_PREFIX));
  }

  listed(): string[] {
    return [...this.list.keys()];
  }

  has(name: string): boolean {
    return isTaken(this.pathOf(name));
  }

  /** Whether kneefit wrote this file, and nobody has changed it since. */
  isOwn(name: string): boolean {
    const digest = this.list.get(name);
    if (digest === undefined || !isFileInside(this.root, name)) return false;
    return digest === null || digest === fileDigest(this.pathOf(name));
  }

  isInput(name: string): boolean {
    return this.inputs.has(identityOf(this.pathOf(name)));
  }

  /** Lets an input be replaced, by a caller that knows that nothing is lost by it. */
  allowReplacing(name: string): void {
    this.inputs.delete(identityOf(this.pathOf(name)));
  }

  inputInTheWay(name: string): InputError {
    return new InputError(
      `${this.shown(name)} is an input of this run, which would write over it. Choose another --out.`,
    );
  }

  /** A path out of sight, from which a file can be moved into the folder. */
  scratchPath(): string {
    return join(this.lock.workspace, String(++this.scratchFiles));
  }

  /**
   * Puts `files` in the folder, and takes out the listed files that `isOutdated` picks. Everything is first written
   * out of sight, so a failure to write leaves the folder as it was.
   */
  write(files: FolderFiles, isOutdated: (name: string) => boolean = () => false): void {
    const sources = new Map<string, string>();
    const scratch: string[] = [];
    const stage = (contents: FolderFiles[string], flush: boolean): string => {
      const path = this.scratchPath();
      scratch.push(path);
      writeNewFile(path, contents, flush);
      return path;
    };
    try {
      this.lock.check();
      const outdated = [...this.listed(), ...this.unlistedSeals()].filter(isOutdated);
      const list = new Map([...this.list].filter(([name]) => !isOutdated(name) && this.has(name)));
      for (const [name, contents] of Object.entries(files)) {
        if (this.isInput(name)) {
          if (digestOf(contents) !== fileDigest(this.pathOf(name))) throw this.inputInTheWay(name);
          if (this.list.has(name)) list.set(name, this.list.get(name) ?? null);
          continue;
        }
        const isMoved = typeof contents === 'object' && 'movedFrom' in contents;
        // A figure can be drawn again, so it need not wait for the disk.
        const source = isMoved ? contents.movedFrom : stage(contents, !isDrawing(name));
        if (isMoved) flushToDisk(source);
        sources.set(name, source);
        if (keepsChanging(name)) list.set(name, null);
        else list.set(name, typeof contents === 'string' ? digestOf(contents) : fileDigest(source));
      }
      const listText = fileListText(list);
      const stagedList = listText === this.listText ? undefined : stage(listText, true);

      this.makeRoom(outdated, [...sources.keys()]);
      if (stagedList) {
        if (this.listText === undefined && this.has(FILE_LIST)) this.keepAside(FILE_LIST);
        renameSync(stagedList, this.pathOf(FILE_LIST));
      }
      [this.list, this.listText] = [list, listText];
      for (const [name, source] of [...sources].sort(([a], [b]) => rank(b) - rank(a))) {
        if (name === RESULT) flushToDisk(this.root);
        this.lock.check();
        mkdirSync(dirname(this.pathOf(name)), { recursive: true });
        renameSync(source, this.pathOf(name));
      }
      flushToDisk(this.root);
    } catch (error) {
      this.lock.check();
      throw error;
    } finally {
      for (const path of scratch) rmSync(path, { force: true });
    }
    // A file that was moved is still listed under its old name.
    if (this.listed().some((name) => !this.has(name))) this.write({});
  }

  /** With a damaged list, these would still make an unfinished run look whole. */
  private unlistedSeals(): string[] {
    return [RESULT, REPORT].filter(
      (name) => !this.list.has(name) && (name === RESULT || drawnReport(this.root) !== undefined),
    );
  }

  private makeRoom(outdated: readonly string[], wanted: readonly string[]): void {
    for (const name of [...new Set([...outdated, ...wanted])].sort((a, b) => rank(a) - rank(b))) {
      const parent = dirname(name);
      const isBlocked = parent !== '.' && this.has(parent) && !lstatSync(this.pathOf(parent)).isDirectory();
      if (isBlocked && wanted.includes(name)) this.keepAside(parent);
      if (isBlocked || !this.has(name) || this.isInput(name)) continue;
      if (this.isOwn(name)) {
        if (outdated.includes(name)) this.remove(name);
      } else if (wanted.includes(name) || SEALS.includes(name)) this.keepAside(name);
      else
        this.options.notify(`${this.shown(name)} was edited, so it is kept. It is not part of the new run.`);
    }
    if (outdated.length > 0) flushToDisk(this.root);
  }

  private remove(name: string): void {
    const bin = this.scratchPath();
    renameSync(this.pathOf(name), bin);
    rmSync(bin);
    if (name.includes('/')) removeIfEmpty(dirname(this.pathOf(name)));
  }

  /** Gives a user's file another name, and says so. */
  keepAside(name: string): void {
    this.lock.check();
    const kept = keptPath(this.pathOf(name));
    renameSync(this.pathOf(name), kept);
    this.options.notify(
      `${this.shown(name)} ${this.list.has(name) ? 'was edited' : 'is not known to be written by kneefit'}, so it is kept as ${basename(kept)}.`,
    );
  }
}
