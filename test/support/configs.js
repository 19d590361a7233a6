import { mapInProcess } from '../../src/common/tasks.js';
import { InputError } from '../../src/common/errors.js';
import { readConfig } from '../../src/io/config/load.js';
import { disk } from '../../src/io/disk.js';
import { shipped } from './command.js';

export const inProcess = { map: mapInProcess };
export const free = (start, min, max, prior) => ({ start, min, max, ...(prior && { prior }) });

export function inMemory(contents) {
  return {
    read(path) {
      if (!(path in contents)) throw new InputError(`There is no file ${path}.`);
      return typeof contents[path] === 'string' ? Buffer.from(contents[path]) : contents[path];
    },
    exists: (path) => path in contents,
    isFolder: () => false,
    beside: (_, name) => name,
  };
}

/** A config from an object or from YAML, through the real loader. Its warnings are added to `warnings`. */
export function configOf(source, { files = {}, warnings = [], ...options } = {}) {
  const text = typeof source === 'string' || source instanceof Uint8Array ? source : JSON.stringify(source);
  return readConfig('c.yaml', {
    files: inMemory({ ...files, 'c.yaml': text }),
    warn: (message) => warnings.push(message),
    purpose: 'study',
    ...options,
  }).config;
}

export function shippedConfig(name, ...overrides) {
  return readConfig(shipped(name), { files: disk, warn: () => undefined, overrides }).config;
}

/** One layer with free ground value and scale height; everything about it has a closed form. */
export function oneLayer(
  targets,
  { ground = free(-13.8, -15, -13), scaleHeight = free(4, 2, 8), ...rest } = {},
) {
  return {
    profile: {
      ground_lg_sigma: ground,
      layers: [{ name: 'air', top_km: 100, scale_height_km: scaleHeight }],
    },
    targets,
    ...rest,
  };
}

export const lgSigmaTarget = (height_km, lg_sigma, error) => ({
  kind: 'conductivity',
  height_km,
  lg_sigma,
  error,
});

/** V_I in kV of that layer, for j = 1.3 pA/m². */
export const oneLayerKv = (ground, H) => (1.3e-12 * H * (1 - Math.exp(-100 / H))) / 10 ** ground;
