import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const resolver = createRequire(import.meta.url);

export const VERSION = (resolver('#package') as { version: string }).version;

/** The path of a file that ships with kneefit. */
export function packageFile(...parts: string[]): string {
  return join(dirname(resolver.resolve('#package')), ...parts);
}
