// Every numerical setting of the fast solver. docs/solver.md says where each comes from.

/** Longest step, in scale heights, where the field is most sensitive to σ. */
export const STEP_SCALE_HEIGHTS: f64 = 0.62;
/** How far that step may grow where the field is insensitive, as a natural logarithm. */
export const MAX_LN_STEP_GROWTH: f64 = 1.3;
/** Longest step in units of 1/|γ| at the wave's full strength, and its growth per neper of decay. */
export const STEP_SKIN_DEPTHS: f64 = 0.55;
export const STEP_SKIN_DEPTHS_PER_NEPER: f64 = 0.3;
/** Integration starts where the wave has decayed this much: an echo from higher up is below 1e-7. */
export const OPAQUE_NEPERS: f64 = 8;
export const MAX_STEPS: i32 = 131_072;
/** One mesh serves frequencies up to this ratio apart. */
export const MESH_BAND_RATIO: f64 = 30;

/** Newton's method stops once the next relative correction to λ is predicted to be smaller. */
export const ROOT_TOLERANCE: f64 = 3e-8;
export const MAX_NEWTON_PASSES: i32 = 25;
/** The zeroth mode is identified at or below this frequency, and followed upward. */
export const ANCHOR_HZ: f64 = 5;
/** The greatest relative rise from one frequency to the next, and so between the two of a pair. */
export const LONGEST_STRIDE: f64 = 0.7;

/** The widest band, in ln f, that one Chebyshev series covers. */
export const MAX_PANEL_WIDTH: f64 = 3.2;
/** A series is accepted when its last two coefficients, relative to its values, are smaller. */
export const INTERPOLATION_TOLERANCE: f64 = 1e-6;
