/** Every numerical setting of the fast solver. docs/solver.md says where each comes from. */
export const FAST_SOLVER = {
  /** Longest step, in scale heights, where the field is most sensitive to σ. */
  stepScaleHeights: 0.62,
  /** How far that step may grow where the field is insensitive, as a natural logarithm. */
  maxLnStepGrowth: 1.3,
  /** Longest step in units of 1/|γ| at the wave's full strength, and its growth per neper of decay. */
  stepSkinDepths: 0.55,
  stepSkinDepthsPerNeper: 0.3,
  /** Integration starts where the wave has decayed this much: an echo from higher up is below 1e-7. */
  opaqueNepers: 8,
  maxSteps: 100_000,
  /** Newton's method stops once the next relative correction to λ is predicted to be smaller. */
  rootTolerance: 3e-8,
  maxNewtonPasses: 25,
  /** The zeroth mode is identified at or below this frequency, and followed upward. */
  anchorHz: 4,
  /** One mesh serves frequencies up to this ratio apart. */
  meshBandRatio: 30,
  /** The widest band, in ln f, that one Chebyshev series covers. */
  maxPanelWidth: 3.2,
  /** A series is accepted when its last two coefficients, relative to its values, are smaller. */
  interpolationTolerance: 1e-6,
} as const;
