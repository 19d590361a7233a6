import { Pair } from './pair';

/**
 * One integration step, with all that the passes over it hand on. A complex number x is xr, xi.
 * The names are those of docs/solver.md.
 */
// prettier-ignore
@unmanaged
export class Step {
  // From the mesh. A rate is σ/ε₀ in 1/s, so that ε = 1 − i·rate/ω. Low, mid and high are the Gauss points.
  lengthKm: f64; topKm: f64;
  rateLow: f64; rateMid: f64; rateHigh: f64; rateTop: f64;
  perR2Low: f64; perR2Mid: f64; perR2High: f64; perRTop: f64;
  /** Decay of the wave from the ground to the step's top, in nepers per √Hz. */
  decay: f64;
  layer: i32;

  // At the frequencies of the sweep: the moments of ε and of g = q/r².
  b1i: Pair; b2i: Pair; b3i: Pair;
  g1r: Pair; g1i: Pair; g2r: Pair; g2i: Pair; g3r: Pair; g3i: Pair;

  // At its trial λ: Ω = [[d, b], [c, −d]], and the field at the step's top.
  dr: Pair; di: Pair; br: Pair; bi: Pair; cr: Pair; ci: Pair;
  ur: Pair; ui: Pair; wr: Pair; wi: Pair;
}
