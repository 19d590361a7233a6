import type { Argv, Options } from 'yargs';
import { InputError } from '../common/errors.js';
import { steps } from '../common/numbers.js';
import { parseNumber } from '../io/tables/number.js';
import { geomagneticFault, type Geomagnetic } from '../profile/geomagnetic.js';
import type { Shard } from '../studies/shards.js';

const MAX_FREQUENCIES = 100_000;
const MAX_SHARDS = 1000;

export interface Flag<T> {
  describe: string;
  type: 'string';
  nargs: 1;
  coerce: (given: string | string[]) => T;
}

/** Every valued flag is read as text, since yargs turns a bad number into NaN without a word. Given twice, the last counts. */
export function flag<T>(describe: string, read: (text: string) => T): Flag<T> {
  return {
    describe,
    type: 'string',
    nargs: 1,
    coerce: (given) => read(Array.isArray(given) ? given[given.length - 1] : given),
  };
}

export function textFlag(name: string, describe: string): Flag<string> {
  return flag(describe, (text) => {
    if (text === '') throw new InputError(`--${name} needs a value.`);
    return text;
  });
}

export function choiceFlag<T extends string>(name: string, describe: string, choices: readonly T[]): Flag<T> {
  return flag(`${describe}: ${choices.join(', ')}`, (text) => {
    const choice = choices.find((known) => known === text.toLowerCase());
    if (!choice) throw new InputError(`--${name} must be one of ${choices.join(', ')}, not "${text}".`);
    return choice;
  });
}

export function numberFlag(
  name: string,
  describe: string,
  min: number,
  max: number,
  whole = false,
): Flag<number> {
  return flag(describe, (text) => {
    const value = text.includes(',') ? undefined : parseNumber(text.trim());
    if (value === undefined || value < min || value > max || (whole && !Number.isInteger(value))) {
      throw new InputError(
        `--${name} must be a ${whole ? 'whole ' : ''}number from ${min} to ${max}, not "${text}".`,
      );
    }
    return value;
  });
}

export function listFlag(describe: string, separator: string | RegExp = ','): Flag<string[]> {
  return flag(describe, (text) => text.split(separator).map((item) => item.trim()));
}

export function inGroup<Flags extends Record<string, Options>>(group: string, flags: Flags): Flags {
  return Object.fromEntries(Object.entries(flags).map(([name, one]) => [name, { ...one, group }])) as Flags;
}

/** "8,14,76", "4:50:1", or a mixture. */
export function parseFrequencies(text: string): number[] {
  return text.split(',').flatMap((item) => {
    const numbers = item.split(':').map((part) => parseNumber(part.trim()) ?? NaN);
    const [from, to = from, step = 1] = numbers;
    if (numbers.length > 3 || !(from > 0 && to >= from && step > 0)) {
      throw new InputError(
        `--frequencies takes positive numbers of Hz, as a list (8,14,76) or as from:to:step (4:50:1), not "${item}".`,
      );
    }
    if ((to - from) / step > MAX_FREQUENCIES)
      throw new InputError(
        `--frequencies ${item} gives more frequencies than the limit of ${MAX_FREQUENCIES}.`,
      );
    return steps(from, to, step);
  });
}

export const jsonOption = {
  json: { describe: 'Print one JSON document, and nothing else, on standard output', type: 'boolean' },
} as const satisfies Record<string, Options>;

export function repeatedFlag(describe: string): Flag<string[]> {
  return {
    describe: `${describe}; may be repeated`,
    type: 'string',
    nargs: 1,
    coerce: (given) => [given].flat(),
  };
}

export const setOption = { set: repeatedFlag('Override a config value, as path=value') };

export const folderOptions = {
  out: textFlag('out', 'The run folder; by default a new one under runs/'),
  force: { describe: 'Replace the run in --out', type: 'boolean' },
} as const;

export const formatOptions = {
  png: { describe: 'Write each figure as PNG too', type: 'boolean' },
  pdf: { describe: 'Write each figure as PDF too: vector, with its fonts', type: 'boolean' },
} as const;

export const outputOptions = {
  ...folderOptions,
  report: {
    describe: 'Draw report.html and the figures; --no-report skips them',
    type: 'boolean',
    default: true,
  },
  ...formatOptions,
  ...jsonOption,
} as const;

export const poolOptions = {
  workers: numberFlag(
    'workers',
    'Worker threads; by default one for each core that may be used',
    1,
    256,
    true,
  ),
  seed: numberFlag('seed', 'The random seed, in place of search.seed', 0, 2 ** 32 - 1, true),
};

export const resumeOption = {
  resume: {
    describe: 'Continue from the checkpoint in --out, or in the run folder given as the config',
    type: 'boolean',
    default: false,
  },
} as const;

export const shardOption = {
  shard: flag('Do only part i of N, as i/N with i from 1; "kneefit merge" joins the parts', (text): Shard => {
    const [index, count] = (/^(\d+)\/(\d+)$/.exec(text.trim()) ?? []).slice(1).map(Number);
    if (!(index >= 1 && index <= count && count <= MAX_SHARDS))
      throw new InputError(`--shard must be i/N with 1 ≤ i ≤ N ≤ ${MAX_SHARDS}, such as 3/8, not "${text}".`);
    return { index, count };
  }),
};

export const planetOptions = {
  'radius-km': numberFlag('radius-km', "The planet's radius; 6371 by default", 1, 1e6),
  'current-pa-per-m2': numberFlag(
    'current-pa-per-m2',
    'The fair-weather current density j; 1.3 by default',
    1e-9,
    1e9,
  ),
};

/** Which profile of a PROFILE is meant, and how to read a table whose own text leaves something open. */
export const tableOptions = {
  profile: textFlag('profile', 'Which profile to take from a config or a run that has several'),
  ...inGroup('Reading a table:', {
    column: textFlag('column', 'Which profile to take from a table that has several'),
    columns: listFlag("Names for the table's columns, such as height_km,lg_sigma"),
    sheet: textFlag('sheet', "A workbook's sheet"),
    arrays: listFlag('The arrays of a binary file, such as height_km=z,lg_sigma=s', /,(?![^[]*\])/),
    below: choiceFlag(
      'below',
      'How to continue the profile downward if the table does not reach the ground',
      ['extend', 'uniform', 'hybrid'],
    ),
    'height-unit': choiceFlag('height-unit', 'The unit of the heights', ['km', 'm']),
    decimal: choiceFlag('decimal', 'The decimal mark', ['point', 'comma']),
    encoding: choiceFlag('encoding', 'The encoding', [
      'utf-8',
      'utf-16le',
      'utf-16be',
      'windows-1252',
      'windows-1251',
    ]),
  }),
};

export const PROFILE = { describe: 'hybrid, a table, a YAML file or a run folder', type: 'string' } as const;
export const CONFIG = {
  describe: 'A YAML config, or a run folder to rerun',
  type: 'string',
  demandOption: true,
} as const;

/** A command's file: it adds the command to the parser. What takes long to import, it imports when it runs. */
export type Command = (parser: Argv) => Argv;

/** "dipole", "none", or the field in nT, the dip and the azimuth. */
function parseGeomagnetic(text: string): Geomagnetic | 'none' {
  const word = text.toLowerCase();
  if (word === 'dipole' || word === 'none') return word;
  const numbers = text.split(',').map((part) => parseNumber(part.trim()) ?? NaN);
  if (numbers.length !== 3 || numbers.some(Number.isNaN))
    throw new InputError(
      `--geomagnetic takes dipole, none, or the field in nT with the dip and the azimuth in degrees (47000,60,90), not "${text}".`,
    );
  const [field_nT, dip_deg, azimuth_deg] = numbers;
  const fault = geomagneticFault({ field_nT, dip_deg, azimuth_deg });
  if (fault !== undefined) throw new InputError(fault);
  return { field_nT, dip_deg, azimuth_deg };
}

export const geomagneticOption = {
  geomagnetic: flag(
    'The geomagnetic field, in place of the profile’s own: dipole, none, or NT,DIP,AZIMUTH. σ is then the conductivity along the field',
    parseGeomagnetic,
  ),
};
