import type { NodeChain } from '../profile/chain.js';
import type { Frequencies, LinearCavity } from './cavity.js';
import { DayNightCavity } from './day-night-cavity.js';
import { planetAt, type Model } from './model.js';
import { UniformCavity } from './uniform-cavity.js';

/**
 * The cavity under each of the model's profiles and then, if it has day and night, their mean. Throws a SolveError if the values make no profile.
 * @param announced for each cavity, where it will be asked for ν
 */
export function cavitiesAt(
  model: Model,
  values: readonly number[],
  announced: readonly Frequencies[] = [],
  chains: readonly NodeChain[] = [],
): LinearCavity[] {
  const { current } = model;
  const planet = planetAt(model, values);
  const perLnCurrent =
    chains.length > 0 && current.uses.length > 0 ? new Float64Array(values.length) : undefined;
  if (perLnCurrent)
    for (const j of current.uses) perLnCurrent[j] = current.slope(values, j) / planet.currentPaPerM2;
  const cavities = model.profiles.map(
    ({ build }, k) => new UniformCavity(build(values), planet, announced[k], chains[k], perLnCurrent),
  );
  if (!model.dayNight) return cavities;
  const { day, night, zones } = model.dayNight;
  return [
    ...cavities,
    new DayNightCavity([cavities[day], cavities[night]], zones, model.radiusKm, announced[cavities.length]),
  ];
}

/** The same with derivatives. Undefined where a profile has no chain rule. */
export function linearCavitiesAt(
  model: Model,
  values: readonly number[],
  announced: readonly Frequencies[],
): LinearCavity[] | undefined {
  const chains: NodeChain[] = [];
  for (const profile of model.profiles) {
    const chain = profile.chain(values);
    if (!chain) return undefined;
    chains.push(chain);
  }
  return cavitiesAt(model, values, announced, chains);
}
