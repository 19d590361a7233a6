import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './stamp.js';

/** The kernel holds the logarithm and exponential of its compiler's library. */
const IN_KERNEL = 'node_modules/assemblyscript';

/** The licence of each package that a bundle of these files holds code from. */
export function licences(inputs) {
  const folders = inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  return [...new Set([...folders, IN_KERNEL])]
    .sort()
    .map((relative) => {
      const folder = join(root, relative);
      const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
      const texts = readdirSync(folder)
        .filter((entry) => /^(licen[cs]e|notice)/i.test(entry))
        .map((file) => readFileSync(join(folder, file), 'utf8').trim());
      return `${name} ${version} (${license})\n\n${texts.join('\n\n')}\n`;
    })
    .join('\n\n');
}
