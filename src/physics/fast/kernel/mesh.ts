import { EPSILON_0_F_PER_M } from '../../../common/constants';
import { Failure } from '../failure';
import { cavity, K_PER_HZ } from './cavity';
import { fail } from './host';
import { after, ensureUpTo, firstFree } from './memory';
import {
  MAX_LN_STEP_GROWTH,
  MAX_STEPS,
  OPAQUE_NEPERS,
  STEP_SCALE_HEIGHTS,
  STEP_SKIN_DEPTHS,
  STEP_SKIN_DEPTHS_PER_NEPER,
} from './settings';
import { Step } from './step';

/** Gauss-Legendre points of a step lie at its middle and this fraction of it to either side. */
export const GAUSS_OFFSET: f64 = Math.sqrt(0.15);

const LN_EPSILON_0: f64 = Math.log(EPSILON_0_F_PER_M);
/** |γ|² = k²σ/(ωε₀) = this × f × rate, in 1/km². */
const GAMMA2_PER_HZ_RATE: f64 = (K_PER_HZ * K_PER_HZ) / (2 * Math.PI);

/** Integration steps for a band of frequencies. They follow `ground`, a step of no length. */
@unmanaged
export class Mesh {
  lowHz: f64;
  highHz: f64;
  /** The largest |S²| = |λ|/(ka)² that the steps are short enough for. */
  maxS2: f64;
  ground: Step;
  last: Step;
  /** False if the mesh ends below the last node, where the wave has died out. */
  reachesTop: boolean;
}

export const mesh = changetype<Mesh>(memory.data(offsetof<Mesh>(), 16));

/**
 * Each step's length follows from the profile where it begins, and a layer's last step is what remains,
 * so ν is continuous in the nodes.
 */
export function buildMesh(lowHz: f64, highHz: f64, maxS2: f64): void {
  const heightsKm = cavity.heightsKm;
  const lgSigma = cavity.lgSigma;
  const lnKneeLow = Math.log(2 * Math.PI * lowHz);
  // In lossy air the electric field sits where σ is least, not where σ = ωε₀.
  const lnKneeHigh = Math.max(Math.log(2 * Math.PI * highHz), leastLnRate());
  const insulatorKm = insulatingThicknessKm(lnKneeLow);
  // The magnetic field reaches the last node, and a skin depth beyond it.
  const topRate = Math.exp(lnRateOf(lgSigma[cavity.lastNode]));
  const topGamma2 = (GAMMA2_PER_HZ_RATE * topRate + K_PER_HZ * K_PER_HZ * highHz) * highHz;
  const reachKm = heightsKm[cavity.lastNode] + 1 / Math.sqrt(topGamma2);
  const guidedRate = 8 * Math.PI * highHz * maxS2;
  const opaqueDecay = OPAQUE_NEPERS / Math.sqrt(lowHz);
  let decay: f64 = 0;
  let rate = Math.exp(lnRateOf(lgSigma[0]));
  startMesh(lowHz, highHz, maxS2, rate);

  for (let layer = 0; layer < cavity.lastNode; layer++) {
    const slope = cavity.slopes[layer];
    const steepness = Math.abs(slope);
    const lnElectricShare = -Math.log(Math.min(20, Math.max(1, steepness * insulatorKm)));
    // The weights below are estimates for rising σ, so a falling layer gets a margin.
    const scaleHeights = slope < 0 ? 0.7 * STEP_SCALE_HEIGHTS : STEP_SCALE_HEIGHTS;
    const lnSkinShare = Math.log((GAMMA2_PER_HZ_RATE * highHz * reachKm) / (4 * steepness + 1e-9));
    const layerTopKm = heightsKm[layer + 1];
    let lnRate = lnRateOf(lgSigma[layer]);

    for (let z = heightsKm[layer]; z < layerTopKm; z = mesh.last.topKm) {
      if (decay >= opaqueDecay) return;
      // Frequencies that have died out below this height ask nothing of the step.
      const activeHz = Math.min(highHz, (OPAQUE_NEPERS * OPAQUE_NEPERS) / (decay * decay));
      const k = K_PER_HZ * activeHz;
      const gamma = Math.sqrt(GAMMA2_PER_HZ_RATE * activeHz * rate + k * k * 3 * maxS2);
      const skinDepths = STEP_SKIN_DEPTHS + STEP_SKIN_DEPTHS_PER_NEPER * decay * Math.sqrt(activeHz);

      // The local error goes as weight × length⁷. The weight is judged one scale height ahead.
      const ahead = lnRate + Math.sign(slope);
      const lnElectric =
        lnElectricShare - Math.max(0, Math.max(lnKneeLow - ahead - 1, ahead - lnKneeHigh - 2));
      const lnMagnetic = Math.min(0, lnSkinShare + ahead) - 2.5 - (2 * OPAQUE_NEPERS * decay) / opaqueDecay;
      const growth = Math.exp(Math.min(MAX_LN_STEP_GROWTH, -Math.max(lnElectric, lnMagnetic) / 7));

      const longest =
        1 / (steepness / (scaleHeights * growth) + gamma / skinDepths + 6 / (cavity.radiusKm + z));
      const ends = z + longest >= layerTopKm;
      const h = ends ? layerTopKm - z : longest;
      const step = addStep(layer, h, ends ? layerTopKm : z + h, rate);

      // Only conduction well beyond λ/r² makes the wave decay with height.
      const middle = step.rateMid;
      const conducting = (middle * middle) / (middle * middle + guidedRate * guidedRate);
      step.decay = decay += conducting * h * Math.sqrt(0.5 * GAMMA2_PER_HZ_RATE * middle);
      rate = step.rateTop;
      lnRate += slope * h;
    }
  }
  mesh.reachesTop = true;
}

/** The highest step that the wave of this frequency penetrates. */
export function highestStepAt(frequencyHz: f64): Step {
  const opaqueDecay = OPAQUE_NEPERS / Math.sqrt(frequencyHz);
  let step = mesh.last;
  while (after(step, -1).decay >= opaqueDecay) step = after(step, -1);
  return step;
}

function startMesh(lowHz: f64, highHz: f64, maxS2: f64, groundRate: f64): void {
  ensureUpTo(u64(firstFree() + offsetof<Step>()));
  const ground = changetype<Step>(firstFree());
  ground.rateTop = groundRate;
  ground.perRTop = 1 / cavity.radiusKm;
  ground.decay = 0;
  mesh.lowHz = lowHz;
  mesh.highHz = highHz;
  mesh.maxS2 = maxS2;
  mesh.ground = mesh.last = ground;
  mesh.reachesTop = false;
}

function addStep(layer: i32, h: f64, topKm: f64, bottomRate: f64): Step {
  if (mesh.last === after(mesh.ground, MAX_STEPS)) fail(Failure.TOO_MANY_STEPS, MAX_STEPS);
  const step = (mesh.last = after(mesh.last, 1));
  ensureUpTo(u64(changetype<usize>(after(step, 1))));
  const rise = cavity.slopes[layer] * h;
  const half = Math.exp(0.5 * rise);
  const offset = Math.exp(GAUSS_OFFSET * rise);
  const r = cavity.radiusKm + topKm - 0.5 * h;
  step.layer = layer;
  step.lengthKm = h;
  step.topKm = topKm;
  step.rateMid = bottomRate * half;
  step.rateLow = step.rateMid / offset;
  step.rateHigh = step.rateMid * offset;
  step.rateTop = step.rateMid * half;
  step.perR2Low = inverseSquare(r - GAUSS_OFFSET * h);
  step.perR2Mid = inverseSquare(r);
  step.perR2High = inverseSquare(r + GAUSS_OFFSET * h);
  step.perRTop = 1 / (cavity.radiusKm + topKm);
  return step;
}

function inverseSquare(r: f64): f64 {
  return 1 / (r * r);
}

function lnRateOf(lgSigma: f64): f64 {
  return Math.LN10 * lgSigma - LN_EPSILON_0;
}

function leastLnRate(): f64 {
  let least = cavity.lgSigma[0];
  for (let i = 1; i <= cavity.lastNode; i++) least = Math.min(least, cavity.lgSigma[i]);
  return lnRateOf(least);
}

/** The total thickness of air with σ < ωε₀: a lower estimate of |H_C|. */
function insulatingThicknessKm(lnOmega: f64): f64 {
  const lgSigma = cavity.lgSigma;
  let thicknessKm: f64 = 0;
  for (let i = 1; i <= cavity.lastNode; i++) {
    const least = lnRateOf(Math.min(lgSigma[i - 1], lgSigma[i]));
    const most = lnRateOf(Math.max(lgSigma[i - 1], lgSigma[i]));
    const share: f64 = most <= lnOmega ? 1 : least >= lnOmega ? 0 : (lnOmega - least) / (most - least);
    thicknessKm += share * (cavity.heightsKm[i] - cavity.heightsKm[i - 1]);
  }
  return thicknessKm;
}
