import { InputError } from '../../common/errors.js';
import { forward, untestedFrequencies } from '../../physics/forward.js';
import { MAX_MODES } from '../../physics/readable/modes.js';
import { MAX_RESONANCES } from '../../physics/resonances.js';
import { comparisonTable } from '../../report/compare-report.js';
import { forwardSummary } from '../../report/forward-summary.js';
import { tableText } from '../../report/terminal.js';
import { compareProfiles } from '../../studies/compare.js';
import { jsonText, print, warn } from '../console.js';
import type { LineFlags } from '../forward-lines.js';
import {
  flag,
  geomagneticOption,
  jsonOption,
  listFlag,
  numberFlag,
  parseFrequencies,
  planetOptions,
  PROFILE,
  setOption,
  tableOptions,
  type Command,
} from '../options.js';
import { planetFor, profileArguments } from '../profile-argument.js';

const JSON_LINES = /\.(jsonl|ndjson)$/i;
const NO_PROFILE =
  'Name a profile, as in "kneefit forward hybrid". For JSON lines on standard input, use "kneefit forward -".';

async function answerLines(
  args: LineFlags & { source?: string; stdin?: boolean; frequencies?: number[] },
): Promise<void> {
  const { source, stdin } = args;
  const file = source === '-' ? undefined : source;
  if (stdin && file !== undefined) throw new InputError(`Give either --stdin or ${file}, not both.`);
  const idle = Object.keys({ ...setOption, ...tableOptions }).find((name) => name in args);
  if (idle) throw new InputError(`--${idle} does not apply to JSON lines. Give its value in each line.`);
  const isImplied = source === undefined && !stdin;
  if (isImplied && process.stdin.isTTY) throw new InputError(NO_PROFILE);
  const { forwardLines } = await import('../forward-lines.js');
  const answered = await forwardLines(file, { ...args, frequenciesHz: args.frequencies });
  if (answered === 0 && isImplied) throw new InputError(NO_PROFILE);
}

export const forwardCommand: Command = (parser) =>
  parser.command(
    'forward [source]',
    'Show what a profile predicts; many profiles can be given as JSON lines',
    (command) =>
      command
        .positional('source', {
          ...PROFILE,
          describe: `${PROFILE.describe}; or, for a profile on each line, - (standard input) or a .jsonl file`,
        })
        // Without this, yargs drops a lone dash.
        .nargs('source', 1)
        .options({
          stdin: { describe: 'The same as giving - as the source', type: 'boolean' },
          only: listFlag('For JSON lines: print only these keys, such as nu,potential_kV'),
          frequencies: flag(
            'In Hz: a list such as 8,14,76, or from:to:step such as 4:50:1',
            parseFrequencies,
          ),
          ...planetOptions,
          ...geomagneticOption,
          modes: numberFlag(
            'modes',
            'Find this many of the least attenuated modes at each frequency',
            1,
            MAX_MODES,
            true,
          ),
          resonances: numberFlag(
            'resonances',
            'Find this many resonances: crossing, eigenfrequency, Q and peak',
            1,
            MAX_RESONANCES,
            true,
          ),
          kernels: { describe: 'Add the derivative of ν by lg σ at each node', type: 'boolean' },
          fields: {
            describe: 'Add E_r, H_φ, resistivity and the fair-weather field by height',
            type: 'boolean',
          },
          ...jsonOption,
          ...setOption,
          ...tableOptions,
        })
        .example('$0 forward hybrid --frequencies 4:50:1 --resonances 3', '')
        .example('$0 forward electrons.csv --geomagnetic 47000,60,90', '')
        .example('$0 forward hybrid --frequencies 2500 --modes 3 --json', '')
        .example('$0 forward - --frequencies 8,14 < profiles.jsonl', ''),
    async (args) => {
      if (args.stdin || args.source === undefined || args.source === '-' || JSON_LINES.test(args.source))
        return answerLines(args);
      if (args.only)
        throw new InputError('--only applies only to JSON lines, as in "kneefit forward - --only nu".');
      const [{ name, profile, undisturbed, ...source }] = await profileArguments([args.source], args);
      const planet = planetFor(source, args);
      untestedFrequencies(profile, args.frequencies).forEach(warn);
      const result = forward(profile, { ...args, ...planet, frequenciesHz: args.frequencies });
      result.warnings?.forEach(warn);
      if (args.json) return print(jsonText({ name, ...result }));
      print(forwardSummary(name, result));
      if (!undisturbed) return;
      const both = [
        { name: 'undisturbed', profile: undisturbed },
        { name, profile },
      ];
      print(`\n${tableText(comparisonTable(compareProfiles(both, planet)))}`);
    },
  );
