// Node takes about a millisecond for each file that it loads. esbuild makes a chunk for each set of lazy imports that reach
// a module, which gives a fit about 80 files. If every lazy import that needs a part of a group takes all of it, the group is one file.
import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { root } from './stamp.js';

/** A lazy import that reaches `sign` also takes `modules`. */
const CONFIG_GROUP = { sign: /node_modules\/zod\//, modules: ['src/io/config/load.ts'] };

/** An esbuild plugin, from the `inputs` of the metafile of a build without it. */
export function coarseChunks(entry, inputs) {
  const importsOf = (file, kind) =>
    inputs[file].imports.filter((one) => one.kind === kind && !one.external).map(({ path }) => path);
  const isOwn = (file) => file.startsWith('src/');
  function reachedFrom(file, reached = new Set()) {
    if (reached.has(file)) return reached;
    reached.add(file);
    for (const next of importsOf(file, 'import-statement')) reachedFrom(next, reached);
    return reached;
  }
  const atStart = reachedFrom(entry);
  const lazy = new Set(Object.keys(inputs).flatMap((file) => importsOf(file, 'dynamic-import')));
  return {
    name: 'coarse-chunks',
    setup: ({ onLoad }) =>
      onLoad({ filter: /\.ts$/ }, ({ path }) => {
        const file = relative(root, path).replaceAll('\\', '/');
        if (!lazy.has(file) || atStart.has(file)) return undefined;
        const readsConfig = [...reachedFrom(file)].some((one) => CONFIG_GROUP.sign.test(one));
        const added = [
          ...importsOf(entry, 'import-statement').filter(isOwn),
          ...(readsConfig ? CONFIG_GROUP.modules : []),
        ].map((one) => `import ${JSON.stringify(join(root, one))};`);
        return { contents: `${readFileSync(path, 'utf8')}\n${added.join('\n')}`, loader: 'ts' };
      }),
  };
}
