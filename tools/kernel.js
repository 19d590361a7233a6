import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as asc from 'assemblyscript/asc';
import { root } from './stamp.js';

const SOURCE = 'src/physics/fast/kernel';

/** The fast solver's kernel, compiled to WebAssembly, as the text of a module that exports its bytes. */
export async function kernelModule() {
  asc.libraryFiles.vector = readFileSync(join(root, SOURCE, 'operators.ts'), 'utf8');
  let bytes;
  const { error, stderr } = await asc.main(
    [
      `${SOURCE}/index.ts`,
      ...['--baseDir', root, '--outFile', 'kernel.wasm', '--runtime', 'stub', '--enable', 'simd'],
      ...['--optimizeLevel', '3', '--shrinkLevel', '0', '--noAssert', '--use', 'abort='],
      // Pairs pass between the kernel's files, never to its host.
      ...['--disableWarning', '112'],
    ],
    { writeFile: (name, contents) => void (bytes = contents) },
  );
  // A warning means that the compiler guessed.
  if (error || stderr.toString() !== '') throw new Error(`The kernel does not compile.\n${stderr}`);
  return `export const KERNEL_BASE64 = '${Buffer.from(bytes).toString('base64')}';\n`;
}
