import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, transform } from 'esbuild';
import { licences } from './licences.js';
import { root } from './stamp.js';

/** The explorer as one file, with a place left for the data of a run. */
export async function explorerTemplate() {
  const source = (name) => readFileSync(join(root, 'src', 'explorer', name), 'utf8');
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: ['src/explorer/main.ts'],
    bundle: true,
    minify: true,
    write: false,
    metafile: true,
    format: 'iife',
    target: 'es2022',
    legalComments: 'none',
    alias: { 'csv-parse/sync': 'csv-parse/browser/esm/sync' },
  });
  // Inside a script element, either of these would change where the browser thinks it ends.
  const program = outputFiles[0].text.replace(/<(?=!--|\/?script)/gi, '\\x3c');
  const { code: style } = await transform(source('page.css'), { loader: 'css', minify: true });
  const page = source('page.html')
    .replace('/* {{style}} */', () => style)
    .replace('/* {{program}} */', () => program);
  return `${page}<!-- This page holds code from these packages:\n\n${licences(Object.keys(metafile.inputs)).replaceAll('--', '- -')}-->\n`;
}
