import yargs, { type Argv } from 'yargs';
import { InputError, messageOf } from '../common/errors.js';
import { VERSION } from '../io/package.js';
import { endWithParent, needsRestart, restart } from './address-limit.js';
import { checkCommand } from './commands/check.js';
import { compareCommand } from './commands/compare.js';
import { exploreCommand } from './commands/explore.js';
import { fieldCommand } from './commands/field.js';
import { fitCommand } from './commands/fit.js';
import { forwardCommand } from './commands/forward.js';
import { initCommand } from './commands/init.js';
import { mergeCommand } from './commands/merge.js';
import { reportCommand } from './commands/report.js';
import { reproduceCommand } from './commands/reproduce.js';
import { sampleCommand } from './commands/sample.js';
import { sensitivityCommand } from './commands/sensitivity.js';
import { seriesCommand } from './commands/series.js';
import { spectraCommand } from './commands/spectra.js';
import { tableCommand } from './commands/table.js';
import { outliveOutput, tell } from './console.js';

const COMMANDS = [
  fitCommand,
  forwardCommand,
  fieldCommand,
  tableCommand,
  initCommand,
  checkCommand,
  reproduceCommand,
  compareCommand,
  reportCommand,
  sensitivityCommand,
  sampleCommand,
  spectraCommand,
  seriesCommand,
  mergeCommand,
  exploreCommand,
];

function parserOf(args: readonly string[]): Argv {
  const parser = yargs(args)
    .scriptName('kneefit')
    .locale('en')
    .usage(
      "$0 <command>\n\nFinds the atmosphere's conductivity profile from ELF and global-circuit observations.",
    )
    .example('$0 init && $0 fit kneefit.yaml', 'A first fit')
    .example('$0 forward hybrid --resonances 3', 'What the published profile predicts')
    .example('$0 fit --help', "A command's options")
    .epilogue('Exit status: 0 done, 1 the computation failed, 2 the input has a mistake.')
    .parserConfiguration({ 'dot-notation': false })
    .demandCommand(1, 'Name a command.')
    .recommendCommands()
    .strict()
    .version(VERSION)
    .alias('h', 'help')
    .wrap(Math.min(110, process.stdout.columns || 110))
    .exitProcess(false)
    .fail((message, error: Error | undefined) => {
      throw message
        ? new InputError(`${message}\nSee "kneefit --help" or "kneefit <command> --help".`)
        : error;
    });
  return COMMANDS.reduce((built, add) => add(built), parser);
}

/** Runs the command, and sets the exit status. */
export async function main(args: readonly string[]): Promise<void> {
  outliveOutput();
  // A closed terminal must not end a command in the middle of writing. Long work listens for it too, and stops in order.
  process.on('SIGHUP', () => undefined);
  try {
    endWithParent();
    if (needsRestart()) process.exitCode = await restart();
    else await parserOf(args).parseAsync();
  } catch (error) {
    tell(process.env.KNEEFIT_DEBUG && error instanceof Error ? String(error.stack) : messageOf(error));
    process.exitCode = error instanceof InputError ? 2 : 1;
  }
}
