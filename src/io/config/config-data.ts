import { InputError } from '../../common/errors.js';
import type { DataSource, ProfileTableOptions } from '../../model/measurements/data-source.js';
import type { Files } from '../files.js';
import { LIMITS } from '../limits.js';
import { chosenProfile, isHybrid, isRun, isYaml, type NamedProfile } from '../profile-source.js';
import type { Warn } from '../tables/encoding.js';
import { holdsElectrons, profileFromTable } from '../tables/profile-table.js';
import { soundingColumns } from '../tables/sounding.js';
import { readTable, type TextTable } from '../tables/table.js';

export interface Reading {
  files: Files;
  warn: Warn;
  /** How many files led here. */
  depth?: number;
}

/** A config may name another config as a profile. So this is passed in, where importing it would make a cycle. */
export type ReadProfiles = (source: string, options: ProfileTableOptions, reading: Reading) => NamedProfile[];

/** The files that one block of a config names. */
export interface ConfigData extends DataSource {
  /** Those that have been read. */
  tables: ReadonlyMap<string, TextTable>;
  profiles(source: string, options: ProfileTableOptions): NamedProfile[];
  absolutePath(name: string): string;
}

export function configData(configFile: string, reading: Reading, readProfiles: ReadProfiles): ConfigData {
  const { files, warn, depth = 0 } = reading;
  const tables = new Map<string, TextTable>();
  const pathOf = (name: string): string => (isHybrid(name) ? name : files.beside(configFile, name));
  const profiles: ConfigData['profiles'] = (source, tableOptions) =>
    readProfiles(pathOf(source), tableOptions, { files, warn, depth: depth + 1 });
  const isTable = (source: string): boolean =>
    !isHybrid(source) && !isYaml(source) && !isRun(pathOf(source), files);
  function table(name: string, tableOptions: ProfileTableOptions = {}, use?: 'profile'): TextTable {
    const file = files.beside(configFile, name);
    // One file may hold a target's values and, in another array or sheet, their covariance.
    const key = JSON.stringify([file, tableOptions.sheet, tableOptions.arrays]);
    const read =
      tables.get(key) ?? readTable(files.read(file, LIMITS.tableBytes), tableOptions, file, warn, use);
    tables.set(key, read);
    return read;
  }
  return {
    warn,
    table,
    tables,
    profiles,
    absolutePath: (name) => files.absolute?.(pathOf(name)) ?? name,
    isSounding: (source, tableOptions) =>
      isTable(source) && !holdsElectrons(table(source, tableOptions, 'profile')),
    sounding: (name, tableOptions = {}, errorColumn) =>
      soundingColumns(table(name, tableOptions, 'profile'), tableOptions, errorColumn),
    profile(source, tableOptions = {}) {
      if (isTable(source)) return profileFromTable(table(source, tableOptions, 'profile'), tableOptions);
      if (depth > LIMITS.fileChain)
        throw new InputError(
          `${source} is its own source, or more than ${LIMITS.fileChain} files name one another.`,
        );
      return chosenProfile(profiles(source, tableOptions), tableOptions.profile, pathOf(source)).profile;
    },
  };
}
