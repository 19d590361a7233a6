import { Complex } from 'complex.js';
import { SolveError, unlessUnsolvable } from '../../common/errors.js';
import { significant } from '../../common/numbers.js';
import { topKm, type Profile } from '../../profile/nodes.js';
import { wavenumberPerKm } from '../../common/constants.js';
import type { GuidedWave } from '../dispersion.js';
import { lambdaFromNu, magneticHeightKm, nuFromLambda } from '../propagation.js';
import { Cavity } from './cavity.js';
import { integrateDown, STEP_TOLERANCE, type System } from './integrate.js';

/** Relative tolerances: of one step of the integration, and of Newton's last step. */
interface Tolerances {
  step: number;
  newton: number;
}

/** With the paper's stopping rule. The step that meets it is still applied, so the root is far better. */
const EXACT: Tolerances = { step: STEP_TOLERANCE, newton: 1e-7 };
const ROUGH: Tolerances = { step: 1e-4, newton: 3e-3 };
const MAX_NEWTON_STEPS = 12;
/** A root is trusted only if Newton's second step is this much shorter than its first. */
const CONTRACTION = 0.05;

/** Eqs. (2) and (5) of Kudintseva et al. (2016), for the surface impedance δ and δ₁ = ∂δ/∂λ. */
function riccati(cavity: Cavity, lambda: Complex): System {
  const { ik, radiusKm } = cavity;
  const lambdaSize = lambda.abs();
  return {
    slope(heightKm, [delta, delta1]) {
      const ikEpsilon = ik.mul(cavity.epsilon(heightKm));
      const curvature = ikEpsilon.mul((radiusKm + heightKm) ** 2).inverse();
      const ikEpsilonDelta = ikEpsilon.mul(delta);
      return [
        ikEpsilonDelta.mul(delta).sub(ik).sub(lambda.mul(curvature)),
        ikEpsilonDelta.mul(delta1).mul(2).sub(curvature),
      ];
    },
    size: (_, [delta, delta1]) => delta.abs() + lambdaSize * delta1.abs(),
  };
}

/** δ(a) and δ₁(a), from δ = ε^(−1/2) and δ₁ = 0 at the top. */
function groundImpedance(
  cavity: Cavity,
  lambda: Complex,
  { step } = EXACT,
): { delta: Complex; delta1: Complex } {
  const startKm = cavity.startKm(lambda.abs());
  const top = [cavity.epsilon(startKm).sqrt().inverse(), Complex.ZERO];
  const [delta, delta1] = integrateDown(riccati(cavity, lambda), cavity.profile, top, startKm, 0, step);
  return { delta, delta1 };
}

interface Root {
  frequencyHz: number;
  /** S² = λ/(ka)². */
  s2: Complex;
  electricHeightKm: Complex;
}

/** Eq. (4), if it converges as it does next to a root. A mere stepping stone needs only the first two steps. */
function newton(
  profile: Profile,
  radiusKm: number,
  frequencyHz: number,
  guess: Complex,
  steppingStone: boolean,
  tolerances: Tolerances,
): Root | undefined {
  const cavity = new Cavity(profile, radiusKm, new Complex(frequencyHz));
  const ka2 = (wavenumberPerKm(frequencyHz) * radiusKm) ** 2;
  let lambda = guess.mul(ka2);
  let previousStep = Infinity;
  for (let m = 0; m < MAX_NEWTON_STEPS; m++) {
    const ground = unlessUnsolvable(() => groundImpedance(cavity, lambda, tolerances));
    if (!ground) return undefined;
    const step = ground.delta.div(ground.delta1);
    lambda = lambda.sub(step);
    const converged = step.abs() < tolerances.newton * lambda.abs();
    if (!converged && !(step.abs() < CONTRACTION * previousStep)) return undefined;
    if (converged || (steppingStone && m > 0)) {
      // Where the mode barely touches the ground, δ₁ changes even over the last step.
      const { delta1 } =
        steppingStone || tolerances === ROUGH || step.abs() < 1e-12 * lambda.abs()
          ? ground
          : groundImpedance(cavity, lambda);
      return { frequencyHz, s2: lambda.div(ka2), electricHeightKm: cavity.ik.mul(radiusKm ** 2).mul(delta1) };
    }
    previousStep = step.abs();
  }
  return undefined;
}

/**
 * The zeroth mode by the paper's method, independent of the fast solver. It is identified at a low
 * frequency, where δ(a) is nearly linear in λ, and followed upward.
 */
export function riccatiWaves(
  profile: Profile,
  frequenciesHz: readonly number[],
  radiusKm: number,
): GuidedWave[] {
  return follow(profile, frequenciesHz, radiusKm, EXACT);
}

/**
 * ν alone, for a fraction of the work: the mode is followed roughly, and one exact Newton step squares the error.
 * Close to another mode that may not suffice, and `riccatiWaves` is the authority.
 */
export function quickRiccatiNu(
  profile: Profile,
  frequenciesHz: readonly number[],
  radiusKm: number,
): Complex[] {
  return follow(profile, frequenciesHz, radiusKm, ROUGH).map(({ frequencyHz, nu }) => {
    const lambda = lambdaFromNu(nu);
    const { delta, delta1 } = groundImpedance(
      new Cavity(profile, radiusKm, new Complex(frequencyHz)),
      lambda,
    );
    return nuFromLambda(lambda.sub(delta.div(delta1)));
  });
}

function follow(
  profile: Profile,
  frequenciesHz: readonly number[],
  radiusKm: number,
  tolerances: Tolerances,
): GuidedWave[] {
  const rising = [...new Set(frequenciesHz)].sort((a, b) => a - b);
  const waves = new Map<number, GuidedWave>();
  let root = anchor(profile, radiusKm, Math.min(4, rising[0] ?? 4), tolerances);
  let s2PerLnF = Complex.ZERO;
  for (const frequencyHz of rising) {
    for (let caution = 1; root.frequencyHz < frequencyHz;) {
      // Other modes come near once the cavity is a sizeable part of a wavelength high.
      const radians = wavenumberPerKm(root.frequencyHz) * topKm(profile) * Math.sqrt(root.s2.abs());
      const nextHz = Math.min(frequencyHz, root.frequencyHz * (1 + caution * (radians < 1 ? 1 : 0.15)));
      const stride = Math.log(nextHz / root.frequencyHz);
      const next = newton(
        profile,
        radiusKm,
        nextHz,
        root.s2.add(s2PerLnF.mul(stride)),
        nextHz < frequencyHz,
        tolerances,
      );
      if (next && stride > 1e-5) s2PerLnF = next.s2.sub(root.s2).div(stride);
      caution = next ? Math.min(1, 2 * caution) : caution / 4;
      if (caution < 1e-6)
        throw new SolveError(
          `The Riccati solver lost the zeroth mode above ${significant(root.frequencyHz)} Hz.`,
        );
      root = next ?? root;
    }
    const lambda = root.s2.mul((wavenumberPerKm(frequencyHz) * radiusKm) ** 2);
    const { electricHeightKm } = root;
    waves.set(frequencyHz, {
      frequencyHz,
      nu: nuFromLambda(lambda),
      electricHeightKm,
      magneticHeightKm: magneticHeightKm(lambda, electricHeightKm, frequencyHz, radiusKm),
    });
  }
  return frequenciesHz.flatMap((frequencyHz) => waves.get(frequencyHz) ?? []);
}

function anchor(profile: Profile, radiusKm: number, firstTryHz: number, tolerances: Tolerances): Root {
  for (let frequencyHz = firstTryHz; frequencyHz > 1e-12; frequencyHz /= 4) {
    const root = newton(profile, radiusKm, frequencyHz, Complex.ONE, false, tolerances);
    if (root) return root;
  }
  throw new SolveError('The Riccati solver found no guided wave at any frequency.');
}

/** The complex frequency at which ν = n, by the secant method on δ(a) = 0 from a nearby guess. */
export function riccatiEigenfrequencyHz(
  profile: Profile,
  radiusKm: number,
  n: number,
  guessHz: Complex,
): Complex {
  const deltaAt = (f: Complex): Complex =>
    groundImpedance(new Cavity(profile, radiusKm, f), new Complex(n * (n + 1))).delta;
  let [older, newer] = [guessHz.mul(1.001), guessHz];
  let olderDelta = deltaAt(older);
  for (let m = 0; m < 40; m++) {
    const delta = deltaAt(newer);
    const step = delta.mul(newer.sub(older)).div(delta.sub(olderDelta));
    [older, olderDelta, newer] = [newer, delta, newer.sub(step)];
    if (!(newer.re > 0)) break;
    if (step.abs() < EXACT.newton * newer.abs()) return newer;
  }
  throw new SolveError(`Mode ${n} has no complex eigenfrequency near ${significant(guessHz.re)} Hz.`);
}
