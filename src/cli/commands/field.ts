import { tell } from '../console.js';
import {
  choiceFlag,
  flag,
  geomagneticOption,
  numberFlag,
  outputOptions,
  parseFrequencies,
  planetOptions,
  setOption,
  tableOptions,
  textFlag,
  type Command,
} from '../options.js';
import { printing, printResult } from '../output.js';
import { tableOptionsOf } from '../profile-argument.js';

export const fieldCommand: Command = (parser) =>
  parser.command(
    'field <cavity>',
    'Predict the fields and spectra at a station',
    (command) =>
      command
        .positional('cavity', {
          describe:
            'A config or its run, hybrid, a table, or a published model: mushtak-williams, kulak-mlynarczyk, kulak-mlynarczyk-day-night',
          type: 'string',
          demandOption: true,
        })
        .options({
          station: {
            ...textFlag('station', 'The place of the station, as 37.0,-3.3 or 37.0N,3.3W'),
            demandOption: true,
          },
          source: textFlag('source', 'The place of one stroke, of 1 A·m upward'),
          sources: textFlag('sources', 'A table of sources, or three-regions for the illustrative example'),
          frequencies: flag(
            'In Hz: a list such as 8,14,76, or from:to:step; 4:45:0.25 by default',
            parseFrequencies,
          ),
          time: textFlag(
            'time',
            'A time with its zone, as 2015-03-01T12:00Z, or a range FROM/TO or FROM/TO/STEP',
          ),
          subsolar: textFlag('subsolar', 'The point under the Sun, in place of a time'),
          draws: numberFlag(
            'draws',
            'How many draws of a sample run are used for the bands; 0 for no bands',
            0,
            10_000,
            true,
          ),
          measured: textFlag('measured', "A station's calibrated spectrum, to compare with the prediction"),
          'measured-component': choiceFlag('measured-component', 'The field that was measured', [
            'up',
            'north',
            'east',
          ]),
          'measured-unit': textFlag('measured-unit', 'Its unit, such as pT^2/Hz, if the file names none'),
          'map-step-deg': numberFlag(
            'map-step-deg',
            'The size of a cell of the map; by default 2, or more for many sources',
            0.5,
            30,
          ),
          'map-frequency': numberFlag(
            'map-frequency',
            'In Hz; by default the frequency nearest to 7.8',
            0.01,
            1e5,
          ),
          'radius-km': planetOptions['radius-km'],
          ...geomagneticOption,
          ...outputOptions,
          out: textFlag(
            'out',
            'The run folder, for the report and the tables; without it the result is only printed',
          ),
          ...setOption,
          ...tableOptions,
        })
        .example('$0 field hybrid --station 47.6,16.7 --source 0,20 --frequencies 8,14', '')
        .example(
          '$0 field kulak-mlynarczyk-day-night --station 37.0N,3.3W --sources three-regions --time 2015-03-01T00:00Z/2015-03-01T23:00Z --out runs/day',
          '',
        ),
    async (args) => {
      const [{ field }, { fieldSummary }] = await Promise.all([
        import('../../library/field.js'),
        import('../../report/field/summary.js'),
      ]);
      const writes = args.out !== undefined || args.png === true || args.pdf === true;
      const result = await field(args.cavity, {
        ...args,
        ...printing(args),
        alwaysWrites: writes,
        frequenciesHz: args.frequencies,
        mapFrequencyHz: args.mapFrequency,
        table: tableOptionsOf(args),
      });
      if (writes) return;
      printResult(result, fieldSummary(result), args);
      if (!args.json) tell('For a report with figures, a map and tables, add --out FOLDER.');
    },
  );
