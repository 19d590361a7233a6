import { SDS_IN_95 } from '../common/constants.js';
import { InputError } from '../common/errors.js';
import { suggest } from '../common/suggest.js';
import { listed } from '../common/wording.js';
import { canonicalKey } from '../model/config-path.js';
import { hybrid } from '../profile/hybrid.js';
import { profileFromStored, type LgSigmaBand, type Profile, type StoredProfile } from '../profile/nodes.js';
import type { ProfileTableOptions } from '../model/measurements/data-source.js';
import type { Planet } from '../model/cavity.js';
import type { Files } from './files.js';
import { LIMITS } from './limits.js';
import { readStoredResult, warnUnlessConverged, type StoredPart } from './runs/stored-result.js';
import type { Warn } from './tables/encoding.js';
import { profileFromTable } from './tables/profile-table.js';
import { readTable } from './tables/table.js';

/** A PROFILE, with what its source says about it. */
export interface NamedProfile extends Partial<Planet> {
  name: string;
  /** Its name under `profiles`, if its source has those. */
  key?: string;
  profile: Profile;
  /** The same without its disturbances, if it has any. */
  undisturbed?: Profile;
  /** Of a run: the linearised band of a fit, or the posterior band of a sample. */
  band?: LgSigmaBand;
  /** Of a sample, whose `profile` is its likeliest draw. */
  median?: StoredProfile;
}

export function isYaml(path: string): boolean {
  return /\.ya?ml$/i.test(path);
}

export function isHybrid(source: string): boolean {
  return source.toLowerCase() === 'hybrid';
}

export function isRun(path: string, files: Files): boolean {
  return files.isFolder(path) || /\.json$/i.test(path);
}

export function baseName(path: string): string {
  return (path.split(/[\\/]/).findLast(Boolean) ?? path).replace(/\.\w+$/, '');
}

/** The profile of this name, in any letter case. Without a name there must be only one. */
export function chosenProfile(
  profiles: readonly NamedProfile[],
  wanted: string | undefined,
  source: string,
): NamedProfile {
  const keys = profiles.flatMap(({ key }) => key ?? []);
  if (wanted === undefined) {
    if (profiles.length === 1) return profiles[0];
    throw new InputError(
      `${source} has several profiles: ${listed(keys, keys.length)}. Choose one with --profile NAME or, in a config or a program, with profile: NAME.`,
    );
  }
  const chosen = profiles.find(({ key }) => key !== undefined && canonicalKey(key) === canonicalKey(wanted));
  if (chosen) return chosen;
  const remedy =
    keys.length > 0
      ? suggest(wanted, keys)
      : 'Only those under "profiles" in a config have names. For a column of a table, use --column or column.';
  throw new InputError(`${source} has no profile named "${wanted}". ${remedy}`);
}

/** The hybrid, or a table. */
export function readPlainProfile(
  source: string,
  options: ProfileTableOptions,
  files: Files,
  warn: Warn,
): NamedProfile {
  if (isHybrid(source)) return { name: 'hybrid', profile: hybrid };
  const table = readTable(files.read(source, LIMITS.tableBytes), options, source, warn, 'profile');
  const name = [baseName(source), options.column].filter(Boolean).join(' ');
  return { name, profile: profileFromTable(table, options) };
}

function spreadOf({ band, bands }: StoredPart): Pick<NamedProfile, 'band' | 'median'> {
  if (Array.isArray(bands?.low_95)) {
    const { height_km, low_95: low, high_95: high, median } = bands;
    return { band: { height_km, low, high }, median: { height_km, lg_sigma: median } };
  }
  if (!Array.isArray(band?.lg_sigma_sd)) return {};
  const [low, high] = [-SDS_IN_95, SDS_IN_95].map((sds) =>
    band.lg_sigma.map((lg, i) => lg + sds * band.lg_sigma_sd[i]),
  );
  return { band: { height_km: band.height_km, low, high } };
}

/** The profiles of any PROFILE but a YAML file. Those are read in config/load.ts, which takes far longer to import. */
export function readPlainProfiles(
  source: string,
  options: ProfileTableOptions,
  files: Files,
  warn: Warn,
): NamedProfile[] {
  if (isHybrid(source) || !isRun(source, files)) return [readPlainProfile(source, options, files, warn)];
  const result = readStoredResult(source, files);
  warnUnlessConverged(result, source, warn);
  const named = Array.isArray(result.profiles) ? [] : Object.entries(result.profiles ?? {});
  return (named.length > 0 ? named : [[undefined, result] as const]).map(([key, part]) => {
    const profile = part?.profile;
    if (!Array.isArray(profile?.height_km) || !Array.isArray(profile.lg_sigma))
      throw new InputError(`${source} contains a result of ${result.command}, which has no single profile.`);
    return {
      name: [result.name, key].filter(Boolean).join(' '),
      key,
      profile: profileFromStored(profile),
      ...spreadOf(part),
      radiusKm: result.radius_km,
      currentPaPerM2: result.current_density_pA_per_m2,
    };
  });
}
