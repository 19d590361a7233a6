import { shortLived } from '../common/numbers.js';
import { InputError } from '../common/errors.js';
import { geomagneticFault, type Geomagnetic } from './geomagnetic.js';

/** σ(h) as nodes: lg σ is linear in height between them and uniform above the last. */
export interface Profile {
  /** h, km: starts at 0 and rises strictly. */
  readonly heightsKm: readonly number[];
  /** lg σ, with σ in S/m. */
  readonly lgSigma: readonly number[];
  /** With it, σ is the conductivity along this field. Without it, σ is an effective, isotropic one. */
  readonly geomagnetic?: Geomagnetic;
}

/** A profile as JSON and YAML hold it. */
export interface StoredProfile {
  height_km: number[];
  lg_sigma: number[];
  geomagnetic?: Geomagnetic;
}

/** How one real quantity responds to each node of a profile. */
export interface NodeGradient {
  /** ∂/∂(lg σ) of a node, at fixed heights. */
  readonly perLgSigma: Float64Array;
  /** ∂/∂h of a node, per km, at fixed lg σ. */
  readonly perKm: Float64Array;
}

/** Far beyond vacuum and copper, and well within what doubles can square. */
export const LG_SIGMA_LIMIT = 40;

/**
 * A profile from its nodes.
 * @param heightsKm h in km, from 0, strictly rising
 * @param lgSigma lg σ at those heights, σ in S/m
 */
export function profileFromNodes(heightsKm: ArrayLike<number>, lgSigma: ArrayLike<number>): Profile {
  const profile = { heightsKm: Array.from(heightsKm), lgSigma: Array.from(lgSigma) };
  const fault = profileFault(profile);
  if (fault !== undefined) throw new InputError(fault);
  return profile;
}

/** Why these nodes are no profile, or undefined if they are one. */
export function profileFault({ heightsKm, lgSigma, geomagnetic }: Profile): string | undefined {
  if (heightsKm.length !== lgSigma.length) {
    return `A profile needs one lg σ per height, but has ${heightsKm.length} heights and ${lgSigma.length} values.`;
  }
  if (heightsKm.length < 2) return 'A profile needs at least two nodes: the ground and the top.';
  for (let i = 0, belowKm = -Infinity; i < heightsKm.length; i++) {
    const h = heightsKm[i];
    const lg = lgSigma[i];
    if (!Number.isFinite(h)) return `The height of node ${i + 1} is not a finite number.`;
    if (!Number.isFinite(lg)) return `lg σ at ${h} km is not a finite number.`;
    if (Math.abs(lg) > LG_SIGMA_LIMIT)
      return `lg σ at ${h} km is ${lg.toPrecision(4)}; it must lie within ±${LG_SIGMA_LIMIT}.`;
    if (h <= belowKm) return `Heights must rise, but ${h} km follows ${belowKm} km.`;
    belowKm = h;
  }
  if (heightsKm[0] !== 0) return `A profile starts at the ground, 0 km, but this one at ${heightsKm[0]} km.`;
  return geomagnetic === undefined ? undefined : geomagneticFault(geomagnetic);
}

/** For code that knows no geomagnetic field, so that its answer cannot pass for a magnetised one. */
export function assertIsotropic({ geomagnetic }: Profile): void {
  if (geomagnetic)
    throw new InputError('This can be computed only for a profile without a geomagnetic field.');
}

/** The same nodes under this field, or under none. */
export function withGeomagnetic(
  { heightsKm, lgSigma }: Profile,
  geomagnetic: Geomagnetic | undefined,
): Profile {
  return geomagnetic === undefined ? { heightsKm, lgSigma } : { heightsKm, lgSigma, geomagnetic };
}

export function storedProfile({ heightsKm, lgSigma, geomagnetic }: Profile): StoredProfile {
  return { height_km: [...heightsKm], lg_sigma: [...lgSigma], ...(geomagnetic && { geomagnetic }) };
}

export function profileFromStored(stored: StoredProfile): Profile {
  return withGeomagnetic(profileFromNodes(stored.height_km, stored.lg_sigma), stored.geomagnetic);
}

export function topKm(profile: Profile): number {
  return profile.heightsKm[profile.heightsKm.length - 1];
}

/** The index of the last node at or below `heightKm`. */
export function nodeBelow({ heightsKm }: Profile, heightKm: number): number {
  let low = 0;
  let high = heightsKm.length;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (heightsKm[middle] <= heightKm) low = middle;
    else high = middle;
  }
  return low;
}

/** d(lg σ)/dh per km between node `i` and the next; zero above the top. */
export function slopeAbove({ heightsKm, lgSigma }: Profile, i: number): number {
  return i + 1 < heightsKm.length ? (lgSigma[i + 1] - lgSigma[i]) / (heightsKm[i + 1] - heightsKm[i]) : 0;
}

/** lg σ (σ in S/m) at a height in km. */
export function lgSigmaAt(profile: Profile, heightKm: number): number {
  const i = nodeBelow(profile, heightKm);
  return profile.lgSigma[i] + slopeAbove(profile, i) * (heightKm - profile.heightsKm[i]);
}

/** The same profile with further nodes at those of these heights that lie inside it. */
export function withNodesAt(profile: Profile, extraKm: readonly number[]): Profile {
  const rising = extraKm.every((h, i) => i === 0 || h >= extraKm[i - 1])
    ? extraKm
    : extraKm.toSorted((a, b) => a - b);
  const heightsKm: number[] = [];
  const lgSigma: number[] = [];
  for (let i = 0, next = 0; i < profile.heightsKm.length; i++) {
    const bottomKm = profile.heightsKm[i];
    const endKm = i + 1 < profile.heightsKm.length ? profile.heightsKm[i + 1] : -Infinity;
    const slope = slopeAbove(profile, i);
    heightsKm.push(bottomKm);
    lgSigma.push(profile.lgSigma[i]);
    for (; next < rising.length && endKm - rising[next] > 1e-9; next++) {
      const h = rising[next];
      if (h - bottomKm <= 1e-9 || h === heightsKm[heightsKm.length - 1]) continue;
      heightsKm.push(h);
      lgSigma.push(profile.lgSigma[i] + slope * (h - bottomKm));
    }
  }
  return withGeomagnetic({ heightsKm, lgSigma }, profile.geomagnetic);
}

export function zeroGradient(nodeCount: number): NodeGradient {
  return { perLgSigma: shortLived(nodeCount), perKm: shortLived(nodeCount) };
}

/**
 * Adds the response of one layer, given its derivatives by lg σ at its two ends. Raising a node at fixed
 * lg σ changes the layer as lowering its lg σ by the slope would, so those two numbers give all four.
 */
export function addLayerResponse(
  gradient: NodeGradient,
  profile: Profile,
  layer: number,
  perBottom: number,
  perTop: number,
): void {
  const slope = slopeAbove(profile, layer);
  gradient.perLgSigma[layer] += perBottom;
  gradient.perLgSigma[layer + 1] += perTop;
  gradient.perKm[layer] -= slope * perBottom;
  gradient.perKm[layer + 1] -= slope * perTop;
}

/** The ends of a 95% band of lg σ. */
export interface LgSigmaBand {
  height_km: number[];
  low: number[];
  high: number[];
}
