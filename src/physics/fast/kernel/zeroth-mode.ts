import { Failure } from '../failure';
import { ka2At } from './cavity';
import { fail } from './host';
import { buildMesh, mesh } from './mesh';
import { Complex, complexInLane } from './complex';
import { both, inLane, pair, Pair, root, worst } from './pair';
import { addRoot, forgetRoots, POINTS, predictedS2 } from './predictor';
import { ANCHOR_HZ, LONGEST_STRIDE, MAX_NEWTON_PASSES, MESH_BAND_RATIO, ROOT_TOLERANCE } from './settings';
import { runSweep, sweep, tuneSweep } from './sweep';

// Follows the zeroth mode up in frequency, two frequencies at a time, from where it is the only root nearby.
// It tracks S² = λ/(ka)², which changes slowly.

const PREDICTOR_SPACING: f64 = 0.01;
/** A root is trusted if it lies within this fraction of the distance to any other mode. */
const SAFE_FRACTION: f64 = 0.1;
/** And within this fraction of that distance from the line through the last two roots. */
const SAFE_BEND: f64 = 0.3;
const ROUNDING: f64 = 1e-13;
const LOWEST_ANCHOR_HZ: f64 = 1e-12;
const SHORTEST_STRIDE: f64 = 1e-7;
/** |S²| on Earth stays below this, so one mesh serves. */
const USUAL_MAX_S2: f64 = 4;

/** The roots at `sweep.frequencyHz`. */
export let s2Re: Pair = both(0);
export let s2Im: Pair = both(0);

let highestHz: f64 = 0;
/** The frequency, root and κ of the last accepted solve. */
let reachedHz: f64 = 0;
let reachedS2: Complex = both(0);
let nonlinearity: f64 = 0;

export function beginMode(upToHz: f64): void {
  highestHz = upToHz;
  reachedHz = Infinity;
  mesh.highHz = 0;
}

/** Goes on until a lane of `sweep` holds `wantedHz`. A lane to spare goes towards `nextHz`, which is no lower. */
export function advance(wantedHz: f64, nextHz: f64): void {
  if (wantedHz < reachedHz) anchor(wantedHz, nextHz);
  let caution: f64 = 1;
  while (reachedHz < wantedHz) {
    const reach = Math.max(0.03, 0.5 / nonlinearity);
    const stride = caution * Math.min(reach, LONGEST_STRIDE);
    if (stride < SHORTEST_STRIDE) fail(Failure.MODE_LOST, reachedHz);
    const lowHz = Math.min(wantedHz, reachedHz * (1 + stride));
    const mostHz = caution < 1 ? lowHz : reachedHz * (1 + reach);
    if (follow(pairFrom(lowHz, Math.min(mostHz, lowHz < wantedHz ? wantedHz : nextHz)))) {
      caution = Math.min(1, 2 * caution);
    } else {
      // After a refusal the older roots mislead: only from the last one does a guess get better as the stride shrinks.
      forgetRoots();
      addRoot(Math.log(reachedHz), reachedS2, 0);
      caution /= 4;
    }
  }
}

function pairFrom(lowHz: f64, towardsHz: f64): Pair {
  return pair(lowHz, Math.min(towardsHz, lowHz * (1 + LONGEST_STRIDE)));
}

function anchor(wantedHz: f64, nextHz: f64): void {
  for (let lowHz = Math.min(wantedHz, ANCHOR_HZ); lowHz > LOWEST_ANCHOR_HZ; lowHz /= 4) {
    const frequencyHz = pairFrom(lowHz, lowHz < wantedHz ? wantedHz : nextHz);
    s2Re = both(2);
    s2Im = both(-0.5);
    if (converge(frequencyHz) && worst(sweep.nonlinearity) < SAFE_FRACTION) {
      forgetRoots();
      accept(logarithms(frequencyHz));
      return;
    }
  }
  fail(Failure.NO_GUIDED_WAVE, 0);
}

function follow(frequencyHz: Pair): boolean {
  const lnF = logarithms(frequencyHz);
  const low = predictedS2(inLane(lnF, 0), POINTS);
  const high = predictedS2(inLane(lnF, 1), POINTS);
  s2Re = pair(inLane(low, 0), inLane(high, 0));
  s2Im = pair(inLane(low, 1), inLane(high, 1));
  if (!converge(frequencyHz) || missOf(low, high) > SAFE_FRACTION) return false;
  // After a sharp bend the full guess can overshoot onto another mode, which a straight one would miss.
  if (missOf(predictedS2(inLane(lnF, 0), 2), predictedS2(inLane(lnF, 1), 2)) > SAFE_BEND) return false;
  accept(lnF);
  return true;
}

/** How far the roots lie from these guesses, as a fraction of the distance to the next mode. */
function missOf(low: Complex, high: Complex): f64 {
  const re = s2Re - pair(inLane(low, 0), inLane(high, 0));
  const im = s2Im - pair(inLane(low, 1), inLane(high, 1));
  return worst(modulus(re, im) / modulus(s2Re, s2Im)) * Math.max(nonlinearity, worst(sweep.nonlinearity));
}

function accept(lnF: Pair): void {
  reachedHz = inLane(sweep.frequencyHz, 1);
  reachedS2 = complexInLane(s2Re, s2Im, 1);
  nonlinearity = inLane(sweep.nonlinearity, 1);
  const spacing = PREDICTOR_SPACING / Math.max(1, nonlinearity);
  addRoot(inLane(lnF, 0), complexInLane(s2Re, s2Im, 0), spacing);
  addRoot(inLane(lnF, 1), reachedS2, spacing);
}

/** Newton's method from the current S². */
function converge(frequencyHz: Pair): boolean {
  const ka2 = ka2At(frequencyHz);
  sweep.lambdaRe = ka2 * s2Re;
  sweep.lambdaIm = ka2 * s2Im;
  fitMesh(frequencyHz);
  tuneSweep(frequencyHz);
  for (let pass = 0; pass < MAX_NEWTON_PASSES; pass++) {
    runSweep();
    const correction = sweep.correction;
    if (!(worst(correction + sweep.nonlinearity) < Infinity)) return false;
    // The next correction has a quadratic part, and a linear one from the rough N of the sweep.
    const next = correction * sweep.nonlinearity * (correction + both(0.02));
    if (worst(next) > ROOT_TOLERANCE && worst(correction) > ROUNDING) continue;
    s2Re = sweep.lambdaRe / ka2;
    s2Im = sweep.lambdaIm / ka2;
    if (!fitMesh(frequencyHz)) return true;
    tuneSweep(frequencyHz);
  }
  return false;
}

/** Builds a new mesh unless the present one suits these frequencies and S². Says whether it did. */
function fitMesh(frequencyHz: Pair): boolean {
  const lowHz = inLane(frequencyHz, 0);
  const s2 = worst(modulus(s2Re, s2Im));
  if (lowHz >= mesh.lowHz && inLane(frequencyHz, 1) <= mesh.highHz && s2 <= mesh.maxS2) return false;
  // A large S² (lossy air, a leaky top) falls with frequency, so its mesh would be wasteful over a wide band.
  if (s2 <= USUAL_MAX_S2) buildMesh(lowHz, Math.min(highestHz, MESH_BAND_RATIO * lowHz), USUAL_MAX_S2);
  else buildMesh(lowHz, Math.min(highestHz, 2 * lowHz), 1.5 * s2);
  return true;
}

function modulus(re: Pair, im: Pair): Pair {
  return root(re * re + im * im);
}

function logarithms(values: Pair): Pair {
  return pair(Math.log(inLane(values, 0)), Math.log(inLane(values, 1)));
}
