import { InputError } from '../../common/errors.js';
import {
  ELECTRONS_FROM_KM,
  IONS_TO_KM,
  NO_GEOMAGNETIC_FIELD,
  withElectronDensity,
} from '../../profile/electrons.js';
import { hybrid } from '../../profile/hybrid.js';
import { lgSigmaAt, profileFromNodes, type Profile } from '../../profile/nodes.js';
import type { ProfileTableOptions } from '../../model/measurements/data-source.js';
import { distinctHeights, electronDensities, soundingRows } from '../../model/measurements/table-columns.js';
import { soundingColumns } from './sounding.js';
import type { TextTable } from './table.js';

/** A table that starts this near the ground is extended to it with a warning. From higher up, the user must say how. */
const EXTENDABLE_KM = 5;

export function holdsElectrons(table: TextTable): boolean {
  return table.has('electron_density_per_m3') && table.columnsOf('sigma', 'lg_sigma').length === 0;
}

/** A whole profile from a table of conductivity or of electron density. */
export function profileFromTable(table: TextTable, options: ProfileTableOptions): Profile {
  const { file, warn } = table;
  if (holdsElectrons(table)) return electronsOverHybrid(table, options);

  const rows = distinctHeights(soundingRows(soundingColumns(table, options)), file);
  const [heightsKm, lgSigma] = [rows.map(({ place }) => place), rows.map(({ values }) => values[0])];
  if (heightsKm.length < 2)
    throw new InputError(`${file} has a single height, but a profile needs at least two.`);
  const [lowestKm] = heightsKm;
  if (lowestKm === 0) return profileFromNodes(heightsKm, lgSigma);

  const choices = "extend (its lowest gradient), uniform (its lowest value) or hybrid (the hybrid's shape)";
  if (!options.below) {
    if (lowestKm > EXTENDABLE_KM)
      throw new InputError(
        `${file} starts at ${lowestKm} km, not at the ground. Choose how to continue it downward: set below to ${choices}.`,
      );
    warn(
      `${file} starts at ${lowestKm} km; its lowest gradient was extended to the ground, on which V_I depends strongly. Set below to ${choices}.`,
    );
  }
  const underKm = options.below === 'hybrid' ? hybrid.heightsKm.filter((h) => h < lowestKm) : [0];
  const slope = options.below === 'uniform' ? 0 : (lgSigma[1] - lgSigma[0]) / (heightsKm[1] - lowestKm);
  const change = (h: number): number =>
    options.below === 'hybrid' ? lgSigmaAt(hybrid, h) - lgSigmaAt(hybrid, lowestKm) : slope * (h - lowestKm);
  return profileFromNodes(
    [...underKm, ...heightsKm],
    [...underKm.map((h) => lgSigma[0] + change(h)), ...lgSigma],
  );
}

function electronsOverHybrid(table: TextTable, options: ProfileTableOptions): Profile {
  const { heightsKm, electronsPerM3 } = electronDensities(table, options.column);
  if (!heightsKm.some((h) => h >= ELECTRONS_FROM_KM))
    throw new InputError(`${table.file} has no electron density above ${ELECTRONS_FROM_KM} km.`);
  table.warn(
    `${table.file} contains electron densities. They are used from ${ELECTRONS_FROM_KM} km up, and the hybrid is used up to ${IONS_TO_KM} km. To change these heights, use profile.ionosphere in a config.`,
  );
  table.warn(NO_GEOMAGNETIC_FIELD);
  const profile = withElectronDensity(hybrid, IONS_TO_KM, ELECTRONS_FROM_KM, heightsKm, electronsPerM3);
  return profileFromNodes(profile.heightsKm, profile.lgSigma);
}
