import { KeyError, underKey } from '../common/errors.js';
import { suggest } from '../common/suggest.js';
import { listed } from '../common/wording.js';
import { zonesOf, type Terminator, type Zone } from '../physics/mean-cavity.js';
import type { GivenField } from '../profile/given-field.js';
import { withGeomagnetic, type Profile } from '../profile/nodes.js';
import type { Planet } from './cavity.js';
import { withValue, canonicalKey, type Path } from './config-path.js';
import { isName } from './expression.js';
import type { ModelConfig } from './model-schema.js';
import { isFree, type Parameter } from './parameters.js';
import { profileModel, type ProfileModel } from './profile-model.js';
import type { ProfileConfig } from './profile-schema.js';
import { Scope, type Variable } from './variables.js';

const MAX_PROFILES = 20;

/** A planet's profiles and current density, as functions of the values of one list of free parameters. */
export interface Model {
  parameters: Parameter[];
  /** Every number, be it fixed, free or tied. */
  variables: Variable[];
  /** In the order of the config. */
  profiles: ProfileModel[];
  radiusKm: number;
  /** j in pA/m². */
  current: Variable;
  /** If the cavity has two sides: the places of their profiles, and what lies between. */
  dayNight?: { day: number; night: number; terminator: Terminator; zones: Zone[] };
}

/** Each profile's block with its place in the config. */
export function profileBlocks<Block>({
  profile,
  profiles,
}: {
  profile?: Block;
  profiles?: Record<string, Block>;
}): { name: string | undefined; path: Path; block: Block }[] {
  return [
    ...(profile === undefined ? [] : [{ name: undefined, path: ['profile'], block: profile }]),
    ...Object.entries(profiles ?? {}).map(([name, block]) => ({ name, path: ['profiles', name], block })),
  ];
}

/**
 * Throws a KeyError, with its path from the top of the config, for keys that do not fit together.
 * @param askForMore lets other parts of a problem ask for numbers before the ties are followed
 */
export function modelOf(config: ModelConfig, askForMore?: (scope: Scope) => void): Model {
  checkNames(config);
  const scope = new Scope();
  for (const [name, spec] of Object.entries(config.parameters ?? {}))
    scope.number(name, spec, { logarithmic: isFree(spec) && spec.prior?.median !== undefined }, [
      'parameters',
      name,
    ]);
  const current = scope.number('current_density_pA_per_m2', config.current_density_pA_per_m2, {
    range: 'positive',
    logarithmic: true,
  });
  const profiles = profileModels(config, scope);
  askForMore?.(scope);
  scope.resolveTies();
  return {
    parameters: scope.parameters,
    variables: scope.variables,
    profiles,
    radiusKm: config.radius_km,
    current,
    dayNight: config.cavity && dayNightOf(config.cavity, profiles),
  };
}

function dayNightOf(config: NonNullable<ModelConfig['cavity']>, profiles: ProfileModel[]): Model['dayNight'] {
  const [day, night] = (['day', 'night'] as const).map((key) =>
    underKey(['cavity', key], () => profilePlace(profiles, config[key])),
  );
  const terminator = { angleDeg: config.terminator_deg, widthDeg: config.terminator_width_deg };
  return { day, night, terminator, zones: zonesOf(terminator) };
}

/** The place, among the model's cavities, of the named profile's. Without a name, that of the mean cavity if there is one. */
export function cavityPlace({ profiles, dayNight }: Model, name: string | undefined): number {
  return dayNight && name === undefined ? profiles.length : profilePlace(profiles, name);
}

function profileModels(config: ModelConfig, scope: Scope): ProfileModel[] {
  const blocks = profileBlocks<ProfileConfig>(config);
  const built = new Map<number, ProfileModel>();
  function build(place: number, via: readonly number[]): ProfileModel {
    const { name, path, block } = blocks[place];
    const { from } = block;
    if (via.includes(place)) {
      const circle = [...via.slice(via.indexOf(place)), place].map((other) => blocks[other].name);
      throw new KeyError(
        [...path, 'from'],
        `The profiles follow one another in a circle: ${circle.join(' → ')}.`,
      );
    }
    const parent =
      from === undefined
        ? undefined
        : build(
            underKey([...path, 'from'], () => profilePlace(blocks, from)),
            [...via, place],
          );
    const model =
      built.get(place) ??
      underKey(path, () => profileModel(name, block, scope.within(name, ...path), parent));
    built.set(place, model);
    return model;
  }
  return blocks.map((_, place) => build(place, []));
}

/** The place of the profile of this name, in any letter case. Without a name there must be only one. */
export function profilePlace(
  profiles: readonly { name: string | undefined }[],
  wanted: string | undefined,
): number {
  const names = profiles.flatMap(({ name }) => name ?? []);
  if (wanted === undefined) {
    if (profiles.length === 1) return 0;
    throw new KeyError(
      [],
      `There are several profiles: ${listed(names, MAX_PROFILES)}. Say which one is meant.`,
    );
  }
  const place = names.findIndex((name) => canonicalKey(name) === canonicalKey(wanted));
  if (place >= 0) return place;
  const remedy = names.length > 0 ? suggest(wanted, names) : 'Only those under "profiles" have names.';
  throw new KeyError([], `No profile is named "${wanted}". ${remedy}`);
}

export function planetAt({ radiusKm, current }: Model, values: readonly number[]): Planet {
  return { radiusKm, currentPaPerM2: current.at(values) };
}

function checkNames({ profile, profiles, parameters = {} }: ModelConfig): void {
  if (profile && profiles) throw new KeyError(['profiles'], 'Give either profile or profiles, not both.');
  const names = Object.keys(profiles ?? {});
  if (!profile && names.length === 0)
    throw new KeyError(['profile'], 'This key is missing. Give one profile here, or several under profiles.');
  if (names.length > MAX_PROFILES)
    throw new KeyError(['profiles'], `There may be at most ${MAX_PROFILES} profiles.`);
  for (const [key, given] of [
    ['profiles', names],
    ['parameters', Object.keys(parameters)],
  ] as const) {
    // A profile's name is also part of the names of files.
    const bad = given.find((name) => !isName(name) || name.includes('.') || name.length > 60);
    if (bad !== undefined)
      throw new KeyError(
        [key, bad],
        'A name begins with a letter, and has up to 60 letters, digits, hyphens and underscores.',
      );
  }
  const twin = names.find(
    (name, i) => names.findIndex((other) => canonicalKey(other) === canonicalKey(name)) < i,
  );
  if (twin !== undefined)
    throw new KeyError(
      ['profiles', twin],
      'Two profiles have names that differ only in letter case or hyphens. Rename one.',
    );
}

export function profilesAt({ profiles }: Model, values: readonly number[]): Profile[] {
  return profiles.map(({ build }) => build(values));
}

/** The model with these fixed profiles in place of its own. Each keeps its geomagnetic field. */
export function withProfiles(model: Model, fixed: readonly Profile[]): Model {
  return {
    ...model,
    profiles: model.profiles.map((profile, k) => ({
      ...profile,
      build: () => withGeomagnetic(fixed[k], profile.geomagnetic),
    })),
  };
}

/** The config with every profile under this field, if one is given. */
export function withGivenField<Config extends ModelConfig>(config: Config, given: GivenField): Config {
  if (given === undefined) return config;
  return profileBlocks(config).reduce(
    (root, { path }) => withValue(root, [...path, 'geomagnetic'], given) as Config,
    config,
  );
}

/** What a result holds for each profile: the first one's keys at its top level, and every named one's under `profiles`. */
export type ForEachProfile<Part> = Part & { profiles?: Record<string, Part> };

/** The parts of a result, each with its profile's name as `key` if it has one. */
export function eachProfile<Whole extends { profiles?: Record<string, object> }>(
  result: Whole,
): (NonNullable<Whole['profiles']>[string] & { key?: string })[] {
  const named = Object.entries(result.profiles ?? {}).map(([key, part]) => ({ ...part, key }));
  return (named.length > 0 ? named : [result]) as NonNullable<Whole['profiles']>[string][];
}

export function forEachProfile<Named extends { name: string | undefined }, Part extends object>(
  { profiles }: { profiles: readonly Named[] },
  describe: (profile: Named, place: number) => Part,
): ForEachProfile<Part> {
  const parts = profiles.map(describe);
  const named = profiles.flatMap(({ name }, k) => (name === undefined ? [] : [[name, parts[k]] as const]));
  return { ...parts[0], ...(named.length > 0 && { profiles: Object.fromEntries(named) }) };
}
