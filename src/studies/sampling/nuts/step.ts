import {
  addScaled,
  difference,
  dot,
  plusScaled,
  shortLived,
  shortLivedCopy,
} from '../../../common/numbers.js';
import type { Place, Sheet } from './sheet.js';

// The leapfrog step on a sheet (RATTLE). Lengths and momenta are in the coordinates where the mass of their place is 1.

export interface Phase {
  place: Place;
  momentum: Float64Array;
}

/** The search for a step's end stops at this miss. After its last correction, about 1e-3 is left. */
const TOLERANCE = 0.02;
const MOST_SOLVES = 10;
/** A search that ends this soon has met an almost flat sheet. The way back then fails in fewer than 1 of 10,000 steps, and is not checked. */
const FEW_SOLVES = 4;

function scaled(values: Float64Array, factor: number): Float64Array {
  const product = shortLived(values.length);
  addScaled(product, values, factor);
  return product;
}

/** The point of the sheet that lies above the move `wanted` in the tangent plane at `from`, by Broyden's method. */
function pointAbove(
  sheet: Sheet,
  { point, lifted, metric }: Place,
  wanted: Float64Array,
): { point: Float64Array; solves: number } | undefined {
  const z = shortLivedCopy(wanted);
  const corrections: Float64Array[] = [];
  for (let solves = 1; solves <= MOST_SOLVES; solves++) {
    const trial = sheet.lift(metric.moved(point, z));
    if (!trial) return undefined;
    const correction = difference(wanted, metric.along(difference(trial, lifted)));
    const miss = Math.sqrt(dot(correction, correction));
    // The inverse Jacobian is a product of one factor for each earlier correction.
    corrections.forEach((earlier, k) => {
      const share = dot(earlier, correction) / dot(earlier, earlier);
      if (k + 1 < corrections.length) addScaled(correction, corrections[k + 1], share);
      else addScaled(correction, correction, share / (1 - share));
    });
    corrections.push(correction);
    addScaled(z, correction, 1);
    if (Math.max(miss, Math.sqrt(dot(correction, correction))) < TOLERANCE)
      return { point: metric.moved(point, z), solves };
  }
  return undefined;
}

/** Moves along a sheet by the posterior's gradient. */
export class Stepper {
  /** @param tilt an estimate of the gradient of ln det L, which is a force too. A wrong one costs time, but no accuracy. */
  constructor(
    private readonly sheet: Sheet,
    private readonly tilt: Float64Array,
  ) {}

  /** Undefined if the sheet bends too much for this step, forwards or backwards, or ends within it. */
  step({ place: from, momentum }: Phase, size: number): Phase | undefined {
    const wanted = scaled(this.kicked(from, momentum, size / 2), size);
    const end = pointAbove(this.sheet, from, wanted);
    const place = end && this.sheet.placeAt(end.point);
    if (!place) return undefined;
    const back = place.metric.along(difference(from.lifted, place.lifted));
    if (end.solves > FEW_SOLVES && !this.leadsBack(place, back, from)) return undefined;
    return { place, momentum: this.kicked(place, scaled(back, -1 / size), size / 2) };
  }

  /** The energy whose weights make the draws exact. */
  energy({ place, momentum }: Phase): number {
    return dot(momentum, momentum) / 2 - place.lnDensity + place.metric.lnSize;
  }

  /** The part of that energy for which the steps have no force. */
  unforcedEnergy({ point, metric }: Place): number {
    return metric.lnSize - dot(this.tilt, point);
  }

  private kicked({ gradient, metric }: Place, momentum: Float64Array, time: number): Float64Array {
    return plusScaled(momentum, metric.whiten(difference(gradient, this.tilt)), time);
  }

  /** A step that could not be retraced would bias the draws. */
  private leadsBack(from: Place, wanted: Float64Array, to: Place): boolean {
    const end = pointAbove(this.sheet, from, wanted);
    if (!end) return false;
    const [miss, way] = [end.point, from.point].map((point) => difference(point, to.point));
    return dot(miss, miss) < 0.01 * dot(way, way);
  }
}
