import { EARTH_RADIUS_KM } from '../common/constants.js';
import { atHeights } from '../common/wording.js';
import { referenceOf, type Reference } from '../model/reference.js';
import { lgSigmaAt, profileFromStored, topKm, type LgSigmaBand } from '../profile/nodes.js';
import { COLOUR, profileLine, type Series } from './content.js';

/** What the report of a stored result draws for comparison, or null. A result of 0.2.0 names none, and gets the default. */
export function storedReference({
  reference,
  radius_km = EARTH_RADIUS_KM,
}: {
  reference?: Reference | null;
  radius_km?: number;
}): Reference | null {
  return reference === undefined ? referenceOf({ radius_km }) : reference;
}

/** The reference's curve, if there is a reference. */
export function referenceLines(reference: Reference | null): Series[] {
  return reference ? [profileLine(`${reference.name} (reference)`, reference, COLOUR.hybrid)] : [];
}

/** Its lg σ at these heights, or null above its top. */
export function referenceAt(reference: Reference, heightsKm: readonly number[]): (number | null)[] {
  const nodes = profileFromStored(reference);
  return heightsKm.map((h) => (h <= topKm(nodes) ? lgSigmaAt(nodes, h) : null));
}

/** Where the reference leaves a 95% band of lg σ, below its own top. */
export function referenceSentence(reference: Reference, band: LgSigmaBand, profileName?: string): string {
  const isOutside = referenceAt(reference, band.height_km).map(
    (lg, i) => lg !== null && (lg < band.low[i] || lg > band.high[i]),
  );
  const where = atHeights(band.height_km, (i) => isOutside[i]);
  const theBand = `the 95% band${profileName ? ` of ${profileName}` : ''}`;
  return `The reference (${reference.name}) ${where === 'nowhere' ? `lies inside ${theBand}` : `lies outside ${theBand} ${where}`}.`;
}
