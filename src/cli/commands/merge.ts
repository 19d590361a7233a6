import { outputOptions, type Command } from '../options.js';

export const mergeCommand: Command = (parser) =>
  parser.command(
    'merge <shards..>',
    'Join the shards of a series or a sweep into one run',
    (command) =>
      command
        .positional('shards', {
          describe: 'Their run folders, or a folder that holds them',
          type: 'string',
          array: true,
          demandOption: true,
        })
        .options(outputOptions)
        .example('$0 merge parts --out runs/station', ''),
    async (args) => (await import('../runs/merge.js')).mergeRun(args.shards, args),
  );
