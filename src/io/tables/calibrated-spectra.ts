import { InputError } from '../../common/errors.js';
import { listed } from '../../common/wording.js';
import { isFillValue } from '../../model/measurements/quantities.js';
import { sizeIn, unitOf } from '../../model/measurements/units.js';
import type { Component } from '../../physics/globe/spectra.js';
import { parseTime } from '../../physics/globe/times.js';
import type { MeasuredSpectra } from '../../studies/field/measured.js';
import { baseName } from '../profile-source.js';
import { wordsOf } from './column-names.js';
import type { TextTable } from './table.js';

const DIRECTIONS = {
  up: 'E_up_mV2_per_m2_Hz',
  north: 'B_north_pT2_per_Hz',
  east: 'B_east_pT2_per_Hz',
} as const;
type Direction = keyof typeof DIRECTIONS;

/** A density of power or of amplitude, of either field. */
const UNITS = [
  { unit: 'pT^2/Hz', isElectric: false, power: 1 },
  { unit: 'pT/Hz^0.5', isElectric: false, power: 2 },
  { unit: 'mV^2/m^2/Hz', isElectric: true, power: 1 },
  { unit: 'mV/m/Hz^0.5', isElectric: true, power: 2 },
];
const TIME_IN_NAME = /\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?\s*(Z|UTC?|[-+]\d\d:?\d\d)?/i;

export interface SpectrumHints {
  component?: Direction;
  unit?: string;
  /** Take only the column of this name. */
  column?: string;
}

function directionIn(name: string): Direction | undefined {
  const words = wordsOf(name);
  const [north, east] = [/ [bh]?(north|ns|n s) /.test(words), / [bh]?(east|ew|e w) /.test(words)];
  return north === east ? undefined : north ? 'north' : 'east';
}

/** The spectra of a table, by component, as power densities in the units of a prediction. A column may be named by its time. */
export function calibratedSpectra(table: TextTable, hints: SpectrumHints): MeasuredSpectra[] {
  const { file } = table;
  table.assumeColumns(['frequency_Hz', 'values']);
  const frequency = table.column('frequency_Hz');
  const allHz = table.cells(frequency.index).map(frequency.convert);
  const rows = [...allHz.keys()].filter((row) => allHz[row] > 0).sort((a, b) => allHz[a] - allHz[b]);
  const columns = hints.column === undefined ? table.unrecognisedColumns() : [table.find(hints.column)];
  if (columns.length === 0) throw new InputError(`${file} has no column of values beside the frequencies.`);

  const spectra = new Map<Component, MeasuredSpectra>();
  const left: string[] = [];
  for (const column of columns) {
    const name = table.columnNames[column];
    const time = timeIn(table, name);
    const { isElectric, toPower } = scaleOf(table, name.replace(TIME_IN_NAME, 'spectrum '), hints);
    const directions = isElectric ? (['up'] as const) : magneticDirections(table, name, hints.component);
    const cells = table.cells(column);
    const power = rows.map((row) => (isFillValue(cells[row]) ? NaN : toPower(cells[row])));
    if (power.some((value) => value <= 0))
      table.warn(`${file}: the column "${name}" has values that are not above 0. They are left out.`);
    const components = directions
      .filter((direction) => direction === (hints.component ?? direction))
      .map((direction) => DIRECTIONS[direction])
      // Of several columns without a time, such as a mean and a median, the first counts.
      .filter((component) => !spectra.has(component) || (time && spectra.get(component)?.records[0].time));
    if (components.length === 0) left.push(`"${name}"`);
    for (const component of components) {
      const found = spectra.get(component) ?? {
        file,
        component,
        frequenciesHz: rows.map((row) => allHz[row]),
        records: [],
      };
      found.records.push({ time, power: power.map((value) => (value > 0 ? value : NaN)) });
      spectra.set(component, found);
    }
  }
  if (spectra.size === 0)
    throw new InputError(
      `${file} has no column of the ${hints.component} component, to judge by the names and units of ${listed(left)}.`,
    );
  if (left.length > 0) table.warn(`${file}: ${listed(left)} ${left.length > 1 ? 'were' : 'was'} not used.`);
  return [...spectra.values()];
}

/** A station's file often cannot be edited, so a time without a zone is not refused here. */
function timeIn({ file, warn }: TextTable, name: string): Date | undefined {
  const [stamp, , , zone] = TIME_IN_NAME.exec(name) ?? [];
  if (stamp === undefined) return undefined;
  if (!zone) warn(`The times in ${file} name no zone, and were read as universal time.`);
  return parseTime(zone ? stamp : `${stamp}Z`, `${file}: the column`);
}

function magneticDirections(table: TextTable, name: string, given: Direction | undefined): Direction[] {
  const stated = directionIn(name) ?? given;
  if (stated) return stated === 'up' ? [] : [stated];
  const byFile = directionIn(baseName(table.file));
  table.warn(
    byFile
      ? `${table.file} was taken as the ${byFile}ward magnetic field, to judge by its name. If that is wrong, set --measured-component.`
      : `${table.file} does not say which magnetic component it has, so it is compared with both. Set --measured-component to north or east.`,
  );
  return byFile ? [byFile] : ['north', 'east'];
}

function scaleOf(
  table: TextTable,
  name: string,
  hints: SpectrumHints,
): { isElectric: boolean; toPower: (cell: number) => number } {
  const { file } = table;
  const own = table.written(
    hints.unit === undefined ? name : `spectrum (${hints.unit})`,
    unitOf(UNITS[0].unit),
  );
  const assumed = hints.component === 'up' ? 'mV^2/m^2/Hz' : 'pT^2/Hz';
  const { text = assumed, factor, factorIsDoubtful, logBase } = own;
  const isAmplitude = / (amp|amplitude|asd) /.test(wordsOf(name));
  if (own.text === undefined && (isAmplitude || logBase || hints.unit !== undefined))
    throw new InputError(
      `${file}: the unit of "${name.trim()}" is not known. Set --measured-unit, such as "pT/sqrt(Hz)".`,
    );
  if (own.text === undefined)
    table.warn(`${file} names no unit, and was read as ${assumed}. If that is wrong, set --measured-unit.`);
  for (const { unit, isElectric, power } of factorIsDoubtful ? [] : UNITS) {
    const size = sizeIn(text, unitOf(unit));
    if (size !== undefined)
      return {
        isElectric,
        toPower(cell) {
          const value = size * factor * (logBase ? logBase ** cell : cell);
          return Math.sign(value) * Math.abs(value) ** power;
        },
      };
  }
  throw new InputError(
    `${file}: "${hints.unit ?? name.trim()}" is not a calibrated spectral density. It needs a unit like pT^2/Hz, pT/sqrt(Hz), mV^2/m^2/Hz or mV/m/sqrt(Hz).`,
  );
}
