import { modelOf, planetAt } from '../../model/model.js';
import { startValues } from '../../model/parameters.js';
import type { ProfileTableOptions } from '../../model/measurements/data-source.js';
import { chosenProfile, isYaml, readPlainProfiles, type NamedProfile } from '../profile-source.js';
import { checkedConfig, type LoadedConfig, type LoadOptions } from './check.js';

export type { LoadedConfig, LoadOptions };

// A config may name a PROFILE, and a PROFILE may be a config. So these functions call one another.

/** Reads and checks a config and the files it names. Throws one InputError that lists every mistake. */
export function readConfig(source: string | object, options: LoadOptions): LoadedConfig {
  return checkedConfig(source, options, readProfiles);
}

/** All profiles of any PROFILE. Of a config, the start values count. */
export function readProfiles(
  source: string | object,
  tableOptions: ProfileTableOptions,
  options: LoadOptions,
): NamedProfile[] {
  if (typeof source === 'string' && !isYaml(source))
    return readPlainProfiles(source, tableOptions, options.files, options.warn);
  const { config } = readConfig(source, { ...options, purpose: 'profile' });
  const model = modelOf(config);
  const values = startValues(model);
  return model.profiles.map(({ name: key, build, undisturbed }) => ({
    name: [config.name, key].filter(Boolean).join(' '),
    key,
    profile: build(values),
    undisturbed: undisturbed?.(values),
    ...planetAt(model, values),
  }));
}

/** Its only profile, or the one that the option `profile` names. */
export function readProfile(
  source: string,
  tableOptions: ProfileTableOptions,
  options: LoadOptions,
): NamedProfile {
  return chosenProfile(readProfiles(source, tableOptions, options), tableOptions.profile, source);
}
