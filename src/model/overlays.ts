import { InputError, KeyError } from '../common/errors.js';
import { stepsThrough } from '../common/numbers.js';
import { withCorrection, withScaledRange, withShift } from '../profile/disturbances.js';
import {
  NO_GEOMAGNETIC_FIELD,
  waitSpiesSigmaSPerM,
  withElectronDensity,
  withElectrons,
} from '../profile/electrons.js';
import { topKm, type Profile } from '../profile/nodes.js';
import type { DataSource } from './measurements/data-source.js';
import { inlined } from './fields.js';
import { electronDensities } from './measurements/table-columns.js';
import type { DisturbanceConfig, IonosphereConfig } from './profile-schema.js';
import type { Scope } from './variables.js';

/** Something laid on a profile, whose numbers may be free parameters. */
export type Overlay = (profile: Profile, values: readonly number[]) => Profile;

const HEIGHT = { range: 'height' } as const;
const FACTOR = { range: 'positive', logarithmic: true } as const;

export function disturbanceOverlay(
  config: Exclude<DisturbanceConfig, { kind: 'smooth' }>,
  scope: Scope,
): Overlay {
  switch (config.kind) {
    case 'ledge':
    case 'scale': {
      const from = scope.number('from_km', config.from_km ?? 0, HEIGHT);
      const to = config.to_km === undefined ? undefined : scope.number('to_km', config.to_km, HEIGHT);
      const bottom = scope.number('factor', config.factor, FACTOR);
      const top =
        config.kind === 'scale' && config.factor_at_top
          ? scope.number('factor_at_top', config.factor_at_top, FACTOR)
          : bottom;
      return (profile, values) =>
        withScaledRange(profile, {
          fromKm: from.at(values),
          toKm: to?.at(values) ?? topKm(profile),
          factorAtBottom: bottom.at(values),
          factorAtTop: top.at(values),
          edgeKm: config.edge_km,
        });
    }
    case 'shift': {
      const by = scope.number('by_km', config.by_km);
      const above = scope.number('above_km', config.above_km, HEIGHT);
      return (profile, values) => withShift(profile, above.at(values), by.at(values), config.fixed_below_km);
    }
    case 'correction': {
      const { height_km, lg_factor } = config;
      const specs = Array.isArray(lg_factor) ? lg_factor : height_km.map(() => lg_factor);
      if (specs.length !== height_km.length)
        throw new InputError(
          `A correction has ${height_km.length} heights but ${specs.length} of lg_factor. Give one for each, or a single one.`,
        );
      const terms = height_km.map((h, i) =>
        scope.number(`lg_factor_at_${h}_km`, specs[i], { listLength: specs.length }, ['lg_factor', i]),
      );
      return (profile, values) =>
        withCorrection(
          profile,
          config.height_km,
          terms.map((term) => term.at(values)),
        );
    }
  }
}

export function loadIonosphere(config: IonosphereConfig, source: DataSource): IonosphereConfig {
  source.warn(NO_GEOMAGNETIC_FIELD);
  if (config.kind !== 'electron-density' || config.file === undefined) return config;
  const { heightsKm, electronsPerM3 } = electronDensities(source.table(config.file, config), config.column);
  return inlined(config, config.file, { height_km: heightsKm, electrons_per_m3: electronsPerM3 });
}

export function ionosphereOverlay(config: IonosphereConfig, scope: Scope): Overlay {
  const { ions_to_km: ionsToKm, electrons_from_km: fromKm } = config;
  if (fromKm <= ionsToKm)
    throw new KeyError(['electrons_from_km'], `Must lie above ions_to_km, ${ionsToKm} km.`);
  if (config.kind === 'wait-spies') {
    if (config.top_km <= fromKm)
      throw new KeyError(['top_km'], `Must lie above electrons_from_km, ${fromKm} km.`);
    const hPrime = scope.number('h_prime_km', config.h_prime_km, HEIGHT);
    const beta = scope.number('beta_per_km', config.beta_per_km, { range: 'positive' });
    const heightsKm = stepsThrough(fromKm, config.top_km, 1);
    return (profile, values) =>
      withElectrons(
        profile,
        ionsToKm,
        heightsKm,
        heightsKm.map((h) => waitSpiesSigmaSPerM(h, hPrime.at(values), beta.at(values))),
      );
  }
  const { height_km = [], electrons_per_m3 = [] } = config;
  if (height_km.length !== electrons_per_m3.length || !height_km.some((h) => h >= fromKm)) {
    throw new KeyError(
      [],
      `Give a file, or height_km and electrons_per_m3 of one length, reaching above ${fromKm} km.`,
    );
  }
  return (profile) => withElectronDensity(profile, ionsToKm, fromKm, height_km, electrons_per_m3);
}
