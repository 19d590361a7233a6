import { wavenumberPerKm } from '../../../common/constants';
import { List, newList } from './memory';
import { both, Pair } from './pair';

export const K_PER_HZ: f64 = wavenumberPerKm(1);

/** The profile and the planet of this call. */
@unmanaged
export class Cavity {
  radiusKm: f64;
  heightsKm: List<f64>;
  lgSigma: List<f64>;
  /** d(ln σ)/dh per km above each node; zero above the last. */
  slopes: List<f64>;
  lastNode: i32;
}

export const cavity = changetype<Cavity>(memory.data(offsetof<Cavity>(), 16));

export function setCavity(heightsKm: List<f64>, lgSigma: List<f64>, nodeCount: i32, radiusKm: f64): void {
  const slopes = newList<f64>(nodeCount);
  for (let i = 0; i + 1 < nodeCount; i++)
    slopes[i] = (Math.LN10 * (lgSigma[i + 1] - lgSigma[i])) / (heightsKm[i + 1] - heightsKm[i]);
  slopes[nodeCount - 1] = 0;
  cavity.radiusKm = radiusKm;
  cavity.heightsKm = heightsKm;
  cavity.lgSigma = lgSigma;
  cavity.slopes = slopes;
  cavity.lastNode = nodeCount - 1;
}

/** (ka)². */
export function ka2At(frequencyHz: Pair): Pair {
  const ka = frequencyHz * both(K_PER_HZ * cavity.radiusKm);
  return ka * ka;
}
