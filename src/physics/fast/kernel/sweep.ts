import { K_PER_HZ } from './cavity';
import { setExponent, setMoments, stepDown } from './magnus';
import { after } from './memory';
import { highestStepAt, mesh } from './mesh';
import { both, inLane, Pair, root } from './pair';
import { Step } from './step';

@unmanaged
export class Sweep {
  frequencyHz: Pair;
  /** 1/ω in s. */
  perOmega: Pair;
  /** The trial eigenvalue: set before `runSweep`, which replaces it by Newton's next. */
  lambdaRe: Pair;
  lambdaIm: Pair;
  /** |Δλ/λ| of that Newton step. */
  correction: Pair;
  /** κ = |λ|·∫|ε N²/u²| dr / |N|: bounds the curvature in λ, so 1/κ is how far away another mode can be. */
  nonlinearity: Pair;
  highest: Step;
}

export const sweep = changetype<Sweep>(memory.data(offsetof<Sweep>(), 16));

/** Does all that is the same for every λ. Both lanes start from the height that the lower frequency, in lane 0, penetrates. */
export function tuneSweep(frequencyHz: Pair): void {
  const perOmega = both(0.5 / Math.PI) / frequencyHz;
  const top = highestStepAt(inLane(frequencyHz, 0));
  sweep.frequencyHz = frequencyHz;
  sweep.perOmega = perOmega;
  sweep.highest = top;
  for (let step = top, ground = mesh.ground; step !== ground; step = after(step, -1))
    setMoments(step, perOmega);

  // δ = ε^(−1/2) at the top, which is w = −ik√q·u.
  const k = frequencyHz * both(K_PER_HZ);
  const p = both(top.rateTop) * perOmega;
  const qModulus = both(1) / root(both(1) + p * p);
  const rootRe = root(both(0.5) * qModulus * (both(1) + qModulus));
  top.ur = both(1);
  top.ui = both(0);
  top.wr = (both(0.5) * k * p * qModulus * qModulus) / rootRe;
  top.wi = -k * rootRe;
}

/** One pass from the top to the ground. Short loops let the processor overlap several steps, where one long loop does not. */
export function runSweep(): void {
  const k = sweep.frequencyHz * both(K_PER_HZ);
  const lr = sweep.lambdaRe;
  const li = sweep.lambdaIm;
  const ground = mesh.ground;
  for (let step = sweep.highest; step !== ground; step = after(step, -1)) setExponent(step, lr, li, k * k);
  for (let step = sweep.highest; step !== ground; step = after(step, -1)) stepDown(step);
  newtonStep();
}

// prettier-ignore
function newtonStep(): void {
  const ground = mesh.ground, per12 = both(1.0 / 12);
  // N = ∫ g u² dr, with u² linear over each step: it only scales the correction.
  let nr = both(0), ni = both(0), curvature = both(0), topR = both(1), topI = both(0);
  for (let step = sweep.highest; step !== ground; step = after(step, -1)) {
    const ur = after(step, -1).ur, ui = after(step, -1).ui;
    const bottomR = ur * ur - ui * ui, bottomI = (ur + ur) * ui;
    const meanR = both(0.5) * (topR + bottomR), meanI = both(0.5) * (topI + bottomI);
    const tiltR = (topR - bottomR) * per12, tiltI = (topI - bottomI) * per12;
    const g0r = step.g1r + step.g3r * per12, g0i = step.g1i + step.g3i * per12;
    nr += g0r * meanR - g0i * meanI + (step.g2r * tiltR - step.g2i * tiltI);
    ni += g0r * meanI + g0i * meanR + (step.g2r * tiltI + step.g2i * tiltR);
    curvature += ((both(step.lengthKm) - step.b1i) * (nr * nr + ni * ni)) / (ur * ur + ui * ui);
    topR = bottomR;
    topI = bottomI;
  }

  // ∂(w/u)/∂λ = −N/u² at the ground, so Newton's step on w/u = 0 is Δλ = uw/N.
  const n2 = nr * nr + ni * ni;
  const uwr = ground.ur * ground.wr - ground.ui * ground.wi, uwi = ground.ur * ground.wi + ground.ui * ground.wr;
  const deltaR = (uwr * nr + uwi * ni) / n2, deltaI = (uwi * nr - uwr * ni) / n2;
  const lr = (sweep.lambdaRe += deltaR), li = (sweep.lambdaIm += deltaI), lambda2 = lr * lr + li * li;
  sweep.correction = root((deltaR * deltaR + deltaI * deltaI) / lambda2);
  sweep.nonlinearity = curvature * root(lambda2 / n2);
}
