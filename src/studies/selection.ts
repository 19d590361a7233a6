import { KeyError, underKey } from '../common/errors.js';
import { suggest } from '../common/suggest.js';
import { distinctNames } from '../common/wording.js';
import { canonicalKey } from '../model/config-path.js';
import { forEachProfile, profilePlace, type ForEachProfile, type Model } from '../model/model.js';
import type { Parameter } from '../model/parameters.js';
import type { NamedTarget } from '../targets/kinds.js';

// Which profiles, parameters and targets a study is about.

/** A profile or a cavity of the model. The one profile of a config that has `profile:` has no name. */
export interface Subject {
  name: string | undefined;
  place: number;
}

function chosen(names: (string | undefined)[], of: string | undefined): Subject[] {
  const all = names.map((name, place) => ({ name, place }));
  return of === undefined ? all : [all[underKey(['of'], () => profilePlace(all, of))]];
}

/** The profile that `of` names, or all of them. */
export function chosenProfiles({ profiles }: Model, of?: string): Subject[] {
  return chosen(
    profiles.map(({ name }) => name),
    of,
  );
}

/** The same for cavities. The mean of day and night comes last, and is named "mean". */
export function chosenCavities(model: Model, of?: string): Subject[] {
  if (!model.dayNight) return chosenProfiles(model, of);
  return chosen(distinctNames([...model.profiles.map(({ name = '' }) => name), 'mean']), of);
}

/** The first one's keys at the top level, and every named one's under `profiles`. */
export function forEachSubject<Part extends object>(
  subjects: readonly Subject[],
  describe: (place: number, i: number) => Part,
): ForEachProfile<Part> {
  return forEachProfile({ profiles: subjects }, ({ place }, i) => describe(place, i));
}

/** The free parameters as a user counts them: all the deviates of a smooth curve are one item. */
export function parameterItems(
  parameters: readonly Parameter[],
): { name: string; isCurve: boolean; places: number[] }[] {
  const items = new Map<string, number[]>();
  parameters.forEach(({ name, curve = name }, j) => items.set(curve, [...(items.get(curve) ?? []), j]));
  return [...items].map(([name, places]) => ({
    name,
    isCurve: parameters[places[0]].curve === name,
    places,
  }));
}

/** The places of the targets that have one of these names or kinds. Throws a KeyError for a word that matches none. */
export function namedTargets(targets: readonly NamedTarget[], words: string | string[]): number[] {
  const matches = [words].flat().flatMap((word) => {
    const places = [...targets.keys()].filter((t) =>
      [targets[t].name, targets[t].kind].map(canonicalKey).includes(canonicalKey(word)),
    );
    if (places.length > 0) return places;
    const known = new Set([...targets.map(({ name }) => name), ...targets.map(({ kind }) => kind)]);
    throw new KeyError([], `No target is named "${word}". ${suggest(word, [...known])}`);
  });
  return [...targets.keys()].filter((t) => matches.includes(t));
}

/** A target as a study's result names it. Results of 0.2.0 mark none as assumed. */
export interface TargetName {
  name: string;
  assumed?: boolean;
}

export function targetName({ name, assumed }: TargetName): TargetName {
  return assumed ? { name, assumed } : { name };
}
