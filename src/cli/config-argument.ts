import { readConfig, type LoadedConfig, type LoadOptions } from '../io/config/load.js';
import type { Config } from '../io/config/schema.js';
import { configYaml } from '../io/config/write.js';
import { disk } from '../io/disk.js';
import { VERSION } from '../io/package.js';
import { warn } from './console.js';

export interface ConfigFlags {
  config: string;
  set?: string[];
  seed?: number;
  workers?: number;
}

export function configArgument(
  path: string,
  { set = [], seed }: { set?: string[]; seed?: number },
  purpose: LoadOptions['purpose'],
): LoadedConfig {
  const overrides = seed === undefined ? set : [...set, `search.seed=${seed}`];
  return readConfig(path, { files: disk, warn, overrides, purpose });
}

/** The config as a run folder keeps it. */
export function configFile(config: Config): { 'config.yaml': string } {
  return {
    'config.yaml': configYaml(
      config,
      `Resolved by kneefit ${VERSION}: defaults filled in, files read in. It reruns as it stands.`,
    ),
  };
}
