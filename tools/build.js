// Builds dist/: the command, the library, the worker, the reader of binary files, the explorer and the config's JSON Schema. With --types, the declarations too.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build, transform } from 'esbuild';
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

const OUTPUT = { minifyWhitespace: true, lineLimit: 200, target: 'node20.19' };

function bundle(entryPoints, options) {
  return build({
    absWorkingDir: root,
    entryPoints,
    outdir: dist,
    bundle: true,
    // A package is either installed or bundled. Those under `dependencies` find files of their own at run time.
    external: [...Object.keys(dependencies), '#worker', '#package'],
    banner: {
      js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
    },
    alias: {
      'string-width': './tools/string-width.cjs',
      // Figures are SVG, so vega need not look for a canvas.
      'vega-canvas': './node_modules/vega-canvas/build/vega-canvas.browser.js',
    },
    mainFields: ['module', 'main'],
    metafile: true,
    format: 'esm',
    platform: 'node',
    ...OUTPUT,
    ...options,
  });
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

/** A bundle for src/io/cached-scripts.ts. esbuild splits only ES modules, so each file is converted afterwards. */
async function bundleScripts(name, entry) {
  const built = await bundle(
    { [name]: entry },
    {
      splitting: true,
      chunkNames: `${name}-[name]-[hash]`,
      outExtension: { '.js': '.cjs' },
      banner: {},
      plugins: [sharedCopies],
      write: false,
    },
  );
  for (const { path, text } of built.outputFiles) {
    const { code } = await transform(text, {
      ...OUTPUT,
      format: 'cjs',
      supported: { 'dynamic-import': false },
      define: { 'import.meta.url': 'scriptUrl' },
    });
    writeFileSync(path, `'use strict';${code}`);
  }
  return built;
}

// Node loads a few large files far sooner than many small ones. Bundles that shared chunks would split them finer.
const bundles = await Promise.all([
  bundleScripts('command', 'src/cli/main.ts'),
  bundleScripts('worker', 'src/pool/worker.ts'),
  bundle(
    { scripts: 'src/io/cached-scripts.ts' },
    {
      format: 'cjs',
      outExtension: { '.js': '.cjs' },
      banner: {},
      define: { 'import.meta.dirname': '__dirname', 'import.meta.filename': '__filename' },
    },
  ),
  bundle(
    { reader: 'src/io/binary/reader-process.ts' },
    { splitting: true, chunkNames: 'reader-[name]-[hash]', plugins: [compressedHdf5(dist)] },
  ),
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

writeFileSync(
  join(dist, 'THIRD-PARTY.txt'),
  licences(bundles.flatMap(({ metafile }) => Object.keys(metafile.inputs))),
);
writeFileSync(join(dist, 'explorer.html'), await explorerTemplate());

writeFileSync(
  join(dist, 'start-worker.cjs'),
  "module.exports = require('./scripts.cjs').load('./worker.cjs').default;\n",
);
writeFileSync(
  join(dist, 'kneefit.js'),
  `#!/usr/bin/env node
const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);
await require('./scripts.cjs').load('./command.cjs').main(process.argv.slice(2));
`,
  { mode: 0o755 },
);
const { status } = spawnSync(process.execPath, [join(root, 'tools', 'bytecode.js')], { stdio: 'ignore' });
if (status !== 0)
  console.error(
    'No bytecode was stored, so commands will start more slowly. To see why, run: node tools/bytecode.js',
  );

const { configJsonSchema } = await import(pathToFileURL(join(dist, 'schema.js')));
writeFileSync(join(dist, 'config.schema.json'), `${JSON.stringify(configJsonSchema(), null, 2)}\n`);

if (process.argv.includes('--types')) (await import('./declarations.js')).writeDeclarations();
writeFileSync(STAMP_FILE, sourceStamp());
