import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../../common/errors.js';
import { disk } from '../../io/disk.js';
import { packageFile } from '../../io/package.js';
import { tell } from '../console.js';
import { textFlag, type Command } from '../options.js';

const SCHEMA_FILE = 'kneefit.schema.json';

export const initCommand: Command = (parser) =>
  parser.command(
    'init [file]',
    'Write a commented starter config',
    (command) =>
      command
        .positional('file', { describe: 'Where to write it', type: 'string', default: 'kneefit.yaml' })
        .options({
          out: textFlag('out', 'The folder to write it in'),
          force: { describe: 'Replace the file if it exists', type: 'boolean' },
        })
        .example('$0 init && $0 fit kneefit.yaml', ''),
    (args) => {
      const named = args.out === undefined ? args.file : join(args.out, args.file);
      const file = disk.isFolder(named) ? join(named, 'kneefit.yaml') : named;
      if (existsSync(file) && !args.force)
        throw new InputError(`${file} exists. Give another name, or add --force to replace it.`);
      const starter = readFileSync(packageFile('configs', 'hybrid.yaml'), 'utf8').replace(
        /^name: .*\ndescription: .*$/m,
        'name: my-fit',
      );
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(
        file,
        `# yaml-language-server: $schema=./${SCHEMA_FILE}\n# Edit it, try it with "kneefit check", then run "kneefit fit". Files are found relative to this one.\n#\n${starter}`,
      );
      writeFileSync(
        join(dirname(file), SCHEMA_FILE),
        readFileSync(packageFile('dist', 'config.schema.json')),
      );
      tell(`Wrote ${file}, and ${SCHEMA_FILE} for your editor. Next: kneefit fit ${file}`);
    },
  );
