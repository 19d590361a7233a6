import { SolveError } from '../../common/errors.js';
import { clamp } from '../../common/numbers.js';
import { slopeAbove, topKm, type Profile } from '../../profile/nodes.js';
import { EPSILON_0_F_PER_M, wavenumberPerKm } from '../../common/constants.js';
import { FAST_SOLVER } from './settings.js';

/** Gauss-Legendre points of a step lie at its middle and this fraction of it to either side. */
export const GAUSS_OFFSET = Math.sqrt(0.15);

/** Where each number of a step lies in `Mesh.steps`. RATE is σ/ε₀ in 1/s, so that ε = 1 − i·RATE/ω. */
export const enum Step {
  LENGTH_KM,
  RATE_LOW,
  RATE_MID,
  RATE_HIGH,
  RATE_TOP,
  INVERSE_R2_LOW,
  INVERSE_R2_MID,
  INVERSE_R2_HIGH,
  BOTTOM_KM,
  LAYER,
  /** d(ln σ)/dh, per km. */
  SLOPE,
  /** Decay of the wave from the ground to the step's top, in nepers per √Hz. */
  DECAY,
  SIZE,
}

const LN_EPSILON_0 = Math.log(EPSILON_0_F_PER_M);
const K_PER_HZ = wavenumberPerKm(1);
/** |γ|² = k²σ/(ωε₀) = this × f × RATE, in 1/km². */
const GAMMA2_PER_HZ_RATE = (K_PER_HZ * K_PER_HZ) / (2 * Math.PI);

/**
 * Integration steps for one profile and a band of frequencies, from the ground up. Each step's length follows
 * from the profile where it begins, and a layer's last step is what remains, so ν is continuous in the nodes.
 */
export class Mesh {
  steps = new Float64Array(256 * Step.SIZE);
  count = 0;
  radiusKm = NaN;
  groundRate = NaN;
  /** False if the mesh ends below the last node, where the wave has died out. */
  reachesTop = false;
  lowHz = NaN;
  highHz = NaN;
  /** The largest |S²| = |λ|/(ka)² that the steps are short enough for. */
  maxS2 = NaN;

  build(profile: Profile, radiusKm: number, lowHz: number, highHz: number, maxS2: number): void {
    this.radiusKm = radiusKm;
    this.lowHz = lowHz;
    this.highHz = highHz;
    this.maxS2 = maxS2;
    this.count = 0;
    this.reachesTop = false;

    const { heightsKm, lgSigma } = profile;
    const { stepScaleHeights, maxLnStepGrowth, stepSkinDepths, stepSkinDepthsPerNeper, opaqueNepers } =
      FAST_SOLVER;
    const lnKneeLow = Math.log(2 * Math.PI * lowHz);
    // In lossy air the electric field sits where σ is least, not where σ = ωε₀.
    const lnKneeHigh = Math.max(Math.log(2 * Math.PI * highHz), leastLnRate(profile));
    const insulatorKm = insulatingThicknessKm(profile, lnKneeLow);
    // The magnetic field reaches the last node, and a skin depth beyond it.
    const topRate = Math.exp(lnRateOf(lgSigma[lgSigma.length - 1]));
    const reachKm =
      topKm(profile) + 1 / Math.sqrt(GAMMA2_PER_HZ_RATE * highHz * topRate + (K_PER_HZ * highHz) ** 2);
    const guidedRate = 8 * Math.PI * highHz * maxS2;
    const opaqueDecay = opaqueNepers / Math.sqrt(lowHz);
    let decay = 0;
    let rate = (this.groundRate = Math.exp(lnRateOf(lgSigma[0])));

    for (let layer = 0; layer + 1 < heightsKm.length; layer++) {
      const slope = Math.LN10 * slopeAbove(profile, layer);
      const steepness = Math.abs(slope);
      const lnElectricShare = -Math.log(clamp(steepness * insulatorKm, 1, 20));
      // The weights below are estimates for rising σ, so a falling layer gets a margin.
      const scaleHeights = slope < 0 ? 0.7 * stepScaleHeights : stepScaleHeights;
      const lnSkinShare = Math.log((GAMMA2_PER_HZ_RATE * highHz * reachKm) / (4 * steepness + 1e-9));
      const layerTopKm = heightsKm[layer + 1];
      let lnRate = lnRateOf(lgSigma[layer]);

      for (let z = heightsKm[layer]; z < layerTopKm;) {
        if (decay >= opaqueDecay) return;
        // Frequencies that have died out below this height ask nothing of the step.
        const activeHz = Math.min(highHz, (opaqueNepers * opaqueNepers) / (decay * decay));
        const gamma = Math.sqrt(
          GAMMA2_PER_HZ_RATE * activeHz * rate + (K_PER_HZ * activeHz) ** 2 * 3 * maxS2,
        );
        const skinDepths = stepSkinDepths + stepSkinDepthsPerNeper * decay * Math.sqrt(activeHz);

        // The local error goes as weight × length⁷. The weight is judged one scale height ahead.
        const ahead = lnRate + Math.sign(slope);
        const lnElectric = lnElectricShare - Math.max(0, lnKneeLow - ahead - 1, ahead - lnKneeHigh - 2);
        const lnMagnetic = Math.min(0, lnSkinShare + ahead) - 2.5 - (2 * opaqueNepers * decay) / opaqueDecay;
        const growth = Math.exp(Math.min(maxLnStepGrowth, -Math.max(lnElectric, lnMagnetic) / 7));

        const longest = 1 / (steepness / (scaleHeights * growth) + gamma / skinDepths + 6 / (radiusKm + z));
        const last = z + longest >= layerTopKm;
        const h = last ? layerTopKm - z : longest;
        if (this.count * Step.SIZE === this.steps.length) this.grow();

        const half = Math.exp(0.5 * slope * h);
        const offset = Math.exp(GAUSS_OFFSET * slope * h);
        const middle = rate * half;
        const r = radiusKm + z + 0.5 * h;
        // Only conduction well beyond λ/r² makes the wave decay with height.
        const conducting = (middle * middle) / (middle * middle + guidedRate * guidedRate);
        decay += conducting * h * Math.sqrt(0.5 * GAMMA2_PER_HZ_RATE * middle);
        rate = middle * half;

        const { steps } = this;
        const at = this.count++ * Step.SIZE;
        steps[at + Step.LENGTH_KM] = h;
        steps[at + Step.RATE_LOW] = middle / offset;
        steps[at + Step.RATE_MID] = middle;
        steps[at + Step.RATE_HIGH] = middle * offset;
        steps[at + Step.RATE_TOP] = rate;
        steps[at + Step.INVERSE_R2_LOW] = 1 / (r - GAUSS_OFFSET * h) ** 2;
        steps[at + Step.INVERSE_R2_MID] = 1 / (r * r);
        steps[at + Step.INVERSE_R2_HIGH] = 1 / (r + GAUSS_OFFSET * h) ** 2;
        steps[at + Step.BOTTOM_KM] = z;
        steps[at + Step.LAYER] = layer;
        steps[at + Step.SLOPE] = slope;
        steps[at + Step.DECAY] = decay;
        lnRate += slope * h;
        z = last ? layerTopKm : z + h;
      }
    }
    this.reachesTop = true;
  }

  /** How many steps, from the ground, the wave of this frequency penetrates. */
  depthAt(frequencyHz: number): number {
    const opaqueDecay = FAST_SOLVER.opaqueNepers / Math.sqrt(frequencyHz);
    let depth = this.count;
    while (depth > 1 && this.steps[(depth - 2) * Step.SIZE + Step.DECAY] >= opaqueDecay) depth--;
    return depth;
  }

  private grow(): void {
    if (this.count >= FAST_SOLVER.maxSteps) {
      throw new SolveError(
        `The profile needs more than ${FAST_SOLVER.maxSteps} integration steps: its air is too conductive to guide a wave.`,
      );
    }
    const larger = new Float64Array(2 * this.steps.length);
    larger.set(this.steps);
    this.steps = larger;
  }
}

function lnRateOf(lgSigma: number): number {
  return Math.LN10 * lgSigma - LN_EPSILON_0;
}

function leastLnRate({ lgSigma }: Profile): number {
  let least = Infinity;
  for (const value of lgSigma) if (value < least) least = value;
  return lnRateOf(least);
}

/** The total thickness of air with σ < ωε₀: a lower estimate of |H_C|. */
function insulatingThicknessKm({ heightsKm, lgSigma }: Profile, lnOmega: number): number {
  let thicknessKm = 0;
  for (let i = 1; i < heightsKm.length; i++) {
    const least = lnRateOf(Math.min(lgSigma[i - 1], lgSigma[i]));
    const most = lnRateOf(Math.max(lgSigma[i - 1], lgSigma[i]));
    const share = most <= lnOmega ? 1 : least >= lnOmega ? 0 : (lnOmega - least) / (most - least);
    thicknessKm += share * (heightsKm[i] - heightsKm[i - 1]);
  }
  return thicknessKm;
}
