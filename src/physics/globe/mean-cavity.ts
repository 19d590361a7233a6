import { Complex } from 'complex.js';
import { meanHeight, zonesOf } from '../mean-cavity.js';
import { kaSquared, lambdaOf, type Globe, type Heights } from './heights.js';

/** The heights 1/⟨1/H⟩, with the mean taken by area. To first order they give each resonance its mean frequency. */
export function meanHeights(globe: Globe, frequencyHz: number): Heights {
  if (!globe.terminator) return globe.heights(frequencyHz);
  const [day, night] = [globe.day(frequencyHz), globe.night(frequencyHz)];
  const zones = zonesOf(globe.terminator);
  const mean = (key: keyof Heights): Complex => new Complex(meanHeight(zones, day[key], night[key]).mean);
  return { electricHeightKm: mean('electricHeightKm'), magneticHeightKm: mean('magneticHeightKm') };
}

/** The uniform cavity with those heights. */
export function meanGlobe(globe: Globe): Globe {
  return { radiusKm: globe.radiusKm, heights: (frequencyHz) => meanHeights(globe, frequencyHz) };
}

/** Re ν of the mean cavity: the number of wavelengths around the globe, less ½. */
export function meanNuRe(globe: Globe, frequencyHz: number): number {
  const lambda = lambdaOf(meanHeights(globe, frequencyHz), kaSquared(frequencyHz, globe.radiusKm));
  return lambda.add(0.25).sqrt().re - 0.5;
}
