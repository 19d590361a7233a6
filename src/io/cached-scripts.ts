// Loads the bundles of the command and the worker, with the bytecode that the build stored for them. Compiling them takes
// over a tenth of a short fit, and Node 20 has no `module.enableCompileCache`. The build writes the bytecode; a run only reads it.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';

type Exports = Record<string, unknown>;
type ScriptBody = (module: { exports: Exports }, require: (id: string) => unknown, url: string) => void;

const folder = import.meta.dirname;
/** In place of `import.meta.url`, which the scripts use only to find files beside them. */
const scriptUrl = pathToFileURL(import.meta.filename).href;
const requireOther = createRequire(import.meta.filename);

/** Bytecode suits only the Node that made it. Any other finds none, and compiles the source. */
export const BYTECODE_FOLDER = join(
  folder,
  'bytecode',
  `${process.version}-${process.platform}-${process.arch}`,
);

export const loaded = new Map<string, { script: Script; exports: Exports }>();

/** @param name a CommonJS file beside this one, as in `./command.cjs` */
export function load(name: string): Exports {
  const known = loaded.get(name);
  if (known) return known.exports;
  const filename = join(folder, name);
  const bytecode = join(BYTECODE_FOLDER, `${name}.bin`);
  // V8 itself refuses bytecode that was made under other flags.
  const script = new Script(`(function (module, require, scriptUrl) {${readFileSync(filename, 'utf8')}\n})`, {
    filename,
    cachedData: existsSync(bytecode) ? readFileSync(bytecode) : undefined,
  });
  const module = { exports: {} };
  const require = (id: string): unknown => (/^\.\/.*\.cjs$/.test(id) ? load(id) : requireOther(id));
  (script.runInThisContext() as ScriptBody)(module, require, scriptUrl);
  // The exports are getters, which would slow every call between two files. The linter forbids `export let`, so a copy stays true.
  const exports = { ...module.exports, __esModule: true };
  loaded.set(name, { script, exports });
  return exports;
}
