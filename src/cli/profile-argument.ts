import { EARTH_RADIUS_KM, FAIR_WEATHER_CURRENT_PA_PER_M2 } from '../common/constants.js';
import { InputError } from '../common/errors.js';
import type { NamedProfile } from '../io/profile-source.js';
import { underGiven, warnUnder, type GivenField } from '../profile/given-field.js';
import { hybrid } from '../profile/hybrid.js';
import type { ProfileTableOptions } from '../model/measurements/data-source.js';
import type { Planet } from '../model/cavity.js';
import { warn as warnUser } from './console.js';

export interface ProfileFlags extends Omit<ProfileTableOptions, 'height_unit'> {
  heightUnit?: 'km' | 'm';
  set?: string[];
  /** The options of one PROFILE, which count over the flags. */
  own?: ProfileTableOptions;
  geomagnetic?: GivenField;
}

export function tableOptionsOf({
  column,
  columns,
  sheet,
  arrays,
  below,
  decimal,
  encoding,
  heightUnit,
  profile,
  own,
}: ProfileFlags): ProfileTableOptions {
  return {
    column,
    columns,
    sheet,
    arrays,
    below,
    decimal,
    encoding,
    height_unit: heightUnit,
    profile,
    ...own,
  };
}

/** The profiles that `read` gives, under the field of --geomagnetic if that is given. */
export async function underFlaggedField(
  { geomagnetic }: ProfileFlags,
  read: (warn: typeof warnUser) => Promise<NamedProfile[]>,
  warn = warnUser,
): Promise<NamedProfile[]> {
  const stored = await read(warnUnder(geomagnetic, warn));
  return stored.map(({ profile, undisturbed, ...named }) => ({
    ...named,
    profile: underGiven(profile, geomagnetic, warn),
    undisturbed: undisturbed && underGiven(undisturbed, geomagnetic, warn),
  }));
}

/** It loads no more code than the PROFILE's form needs. */
async function asStored(source: string, flags: ProfileFlags, warn: typeof warnUser): Promise<NamedProfile[]> {
  const { set = [] } = flags;
  if (source === 'hybrid' && set.length === 0) return [{ name: source, profile: hybrid }];
  const options = tableOptionsOf(flags);
  const [{ inputFiles }, { isYaml, readPlainProfiles }] = await Promise.all([
    import('./inputs.js'),
    import('../io/profile-source.js'),
  ]);
  if (isYaml(source))
    return (await import('../io/config/load.js')).readProfiles(source, options, {
      files: inputFiles,
      warn,
      overrides: set,
    });
  if (set.length > 0) throw new InputError(`--set changes a YAML file, but ${source} is not a YAML file.`);
  return readPlainProfiles(source, options, inputFiles, warn);
}

/** All profiles of one PROFILE. */
export function profilesOf(source: string, flags: ProfileFlags): Promise<NamedProfile[]> {
  return underFlaggedField(flags, (warn) => asStored(source, flags, warn));
}

/** One profile of each PROFILE. Among several, --profile acts on those that have named profiles. */
export async function profileArguments(
  sources: readonly string[],
  flags: ProfileFlags,
): Promise<NamedProfile[]> {
  const found = await Promise.all(sources.map((source) => profilesOf(source, flags)));
  if (flags.profile === undefined && found.every(({ length }) => length === 1)) return found.flat();
  if (sources.length === 0)
    throw new InputError('--profile chooses among the profiles of a config or a run, but none is given.');
  const { chosenProfile } = await import('../io/profile-source.js');
  const anyNamed = found.some(([{ key }]) => key !== undefined);
  return found.map((profiles, i) =>
    anyNamed && profiles[0].key === undefined
      ? profiles[0]
      : chosenProfile(profiles, flags.profile, sources[i]),
  );
}

/** The flags, else what the profile's source says, else Earth. */
export function planetFor(
  named: Partial<Planet>,
  flags: { radiusKm?: number; currentPaPerM2?: number },
): Planet {
  return {
    radiusKm: flags.radiusKm ?? named.radiusKm ?? EARTH_RADIUS_KM,
    currentPaPerM2: flags.currentPaPerM2 ?? named.currentPaPerM2 ?? FAIR_WEATHER_CURRENT_PA_PER_M2,
  };
}
