import { InputError } from '../common/errors.js';
import type { LabelledProfile } from '../io/config/figures.js';
import { disk } from '../io/disk.js';
import { withDistinctNames, type ListedProfile } from '../io/profile-names.js';
import { chosenProfile, type NamedProfile } from '../io/profile-source.js';
import type { Fault } from '../model/schema-faults.js';
import type { ComparedProfile } from '../studies/compare.js';
import { profilesOf, type ProfileFlags } from './profile-argument.js';

/** A PROFILE on the command line: a name, or "{source: FILE, label: TEXT, column: NAME}" with the keys of a config. */
export async function labelledProfile(argument: string): Promise<LabelledProfile> {
  if (!argument.trimStart().startsWith('{') || disk.exists(argument)) return { source: argument };
  const [{ parseConfigText }, { labelledProfileSchema }, { normalise }, { schemaFaults }] = await Promise.all(
    [
      import('../io/config/document.js'),
      import('../io/config/figures.js'),
      import('../io/config/normalise.js'),
      import('../model/schema-faults.js'),
    ],
  );
  const faults: Fault[] = [];
  const value = normalise(labelledProfileSchema, parseConfigText(argument, argument).value, [], faults);
  const { data, error } = labelledProfileSchema.safeParse(value);
  const [fault] = [...faults, ...schemaFaults(error?.issues ?? [], value)];
  if (fault || !data) throw new InputError(`${argument}: ${fault.path.join('.')}: ${fault.message}`);
  return data;
}

/** All profiles of the PROFILEs, each read with its own options over the flags, and each with a name of its own. */
export async function labelledProfiles(
  sources: readonly string[],
  flags: ProfileFlags & { label?: string[] },
): Promise<(NamedProfile & Pick<ComparedProfile, 'band_95'>)[]> {
  const { label: labels } = flags;
  if (labels && (labels.length !== sources.length || labels.includes('')))
    throw new InputError(
      `Give --label once for each of the ${sources.length} PROFILEs, in their order. To label only one, write it as "{source: FILE, label: TEXT}".`,
    );
  const given = await Promise.all(sources.map(labelledProfile));
  const listed: (ListedProfile & NamedProfile)[] = [];
  for (const [i, { source, label = labels?.[i], ...options }] of given.entries()) {
    // Beside other profiles the hybrid stays isotropic, as its σ is an effective one.
    const geomagnetic = source === 'hybrid' && sources.length > 1 ? undefined : flags.geomagnetic;
    const found = await profilesOf(source, { ...flags, geomagnetic, own: options });
    // --profile acts on those that have named profiles.
    const wanted = options.profile ?? (found[0].key === undefined ? undefined : flags.profile);
    const chosen = wanted === undefined ? found : [chosenProfile(found, wanted, source)];
    listed.push(...chosen.map((one) => ({ ...one, source, label, options })));
  }
  if (flags.profile !== undefined && listed.every(({ key }) => key === undefined))
    chosenProfile(listed, flags.profile, given[0].source);
  return withDistinctNames(listed).map((one) => ({
    ...one,
    band_95: one.band && { kind: one.median ? 'posterior' : 'linearised', ...one.band },
  }));
}
