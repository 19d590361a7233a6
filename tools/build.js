// Builds dist/: the command, the library, the worker, the reader of binary files, the explorer and the config's JSON Schema. With --types, the declarations too.
import { chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { coarseChunks } from './coarse-chunks.js';
import { explorerTemplate } from './explorer.js';
import { compressedHdf5 } from './hdf5-plugin.js';
import { kernelModule } from './kernel.js';
import { licences } from './licences.js';
import { root, sourceStamp, STAMP_FILE } from './stamp.js';

const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const dist = join(root, 'dist');
rmSync(dist, { recursive: true, force: true });
mkdirSync(dist);
writeFileSync(join(dist, 'kernel.js'), await kernelModule());

async function bundle(entryPoints, options) {
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints,
    outdir: dist,
    bundle: true,
    // A package is either installed or bundled. Those under `dependencies` find files of their own at run time.
    external: [...Object.keys(dependencies), 'canvas', '#worker', '#package'],
    banner: {
      js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
    },
    alias: { 'string-width': './tools/string-width.cjs' },
    mainFields: ['module', 'main'],
    minifyWhitespace: true,
    lineLimit: 200,
    metafile: true,
    format: 'esm',
    platform: 'node',
    target: 'node20.19',
    ...options,
  });
  return metafile.inputs;
}

// The command and the library share one copy of these.
const SHARED = ['fontkit', 'pdfkit', 'svg-to-pdfkit'];
const sharedCopies = {
  name: 'shared-copies',
  setup: ({ onResolve }) =>
    onResolve({ filter: new RegExp(`^(${SHARED.join('|')})$`) }, ({ path }) => ({
      path: `./${path}.js`,
      external: true,
    })),
};

async function bundleCommand(entry) {
  const options = { splitting: true, chunkNames: 'command-[name]-[hash]', plugins: [sharedCopies] };
  const graph = await bundle({ kneefit: entry }, { ...options, write: false });
  return bundle({ kneefit: entry }, { ...options, plugins: [sharedCopies, coarseChunks(entry, graph)] });
}

// Node loads a few large files far sooner than many small ones. Bundles that shared chunks would split them finer.
const inputs = await Promise.all([
  bundleCommand('src/cli/main.ts'),
  bundle(
    { reader: 'src/io/binary/reader-process.ts' },
    { splitting: true, chunkNames: 'reader-[name]-[hash]', plugins: [compressedHdf5(dist)] },
  ),
  bundle({ worker: 'src/pool/worker.ts' }, { splitting: true, chunkNames: 'worker-[name]-[hash]' }),
  bundle({ 'recordings-worker': 'src/io/recordings/worker.ts' }),
  bundle(
    { index: 'src/index.ts', schema: 'src/io/config/schema.ts' },
    { splitting: true, plugins: [sharedCopies] },
  ),
  // Only for a browser does fontkit keep its Unicode tables in its code, and not in a file beside it.
  bundle(Object.fromEntries(SHARED.map((name) => [name, name])), {
    splitting: true,
    chunkNames: 'fonts-[hash]',
    conditions: ['browser'],
  }),
]);

writeFileSync(join(dist, 'THIRD-PARTY.txt'), licences(inputs.flatMap(Object.keys)));
writeFileSync(join(dist, 'explorer.html'), await explorerTemplate());

const command = join(dist, 'kneefit.js');
writeFileSync(command, `#!/usr/bin/env node\n${readFileSync(command, 'utf8')}`);
chmodSync(command, 0o755);

const { configJsonSchema } = await import(pathToFileURL(join(dist, 'schema.js')));
writeFileSync(join(dist, 'config.schema.json'), `${JSON.stringify(configJsonSchema(), null, 2)}\n`);

if (process.argv.includes('--types')) (await import('./declarations.js')).writeDeclarations();
writeFileSync(STAMP_FILE, sourceStamp());
