import { readFileSync } from 'node:fs';
import { profileFromNodes } from '../../src/profile/nodes.js';

/**
 * Values from a separate solver: adaptive Runge-Kutta on the Riccati equation at a relative tolerance
 * of 1e-11, each root confirmed by a finite-volume eigenproblem.
 */
export const referenceCases = JSON.parse(
  readFileSync(new URL('./forward-reference.json', import.meta.url), 'utf8'),
).map((entry) => ({ ...entry, profile: profileFromNodes(entry.height_km, entry.lg_sigma) }));

/** |actual − expected| / |expected| for complex numbers, each given as [re, im] or { re, im }. */
export function relativeError(actual, expected) {
  const [a, b] = [actual, expected].map((z) => (Array.isArray(z) ? z : [z.re, z.im]));
  return Math.hypot(a[0] - b[0], a[1] - b[1]) / Math.hypot(b[0], b[1]);
}
