import { Complex } from 'complex.js';
import type { Profile } from '../../profile/nodes.js';
import { Cavity } from './cavity.js';
import { integrateDown, type System } from './integrate.js';

/**
 * The Riccati equation in its linear form, for u = rH_φ and w = u′/ε (δ = −w/(iku)) and their derivatives by λ.
 * It has no poles, where δ has one at each zero of u.
 */
export function linearForm(cavity: Cavity, lambda: Complex): System {
  const k2 = cavity.k.mul(cavity.k);
  const guided = k2.abs() + lambda.abs() / cavity.radiusKm ** 2;
  return {
    slope(heightKm, [u, w, u1, w1]) {
      const epsilon = cavity.epsilon(heightKm);
      const curvature = epsilon.mul((cavity.radiusKm + heightKm) ** 2).inverse();
      const coupling = lambda.mul(curvature).sub(k2);
      return [epsilon.mul(w), coupling.mul(u), epsilon.mul(w1), coupling.mul(u1).add(curvature.mul(u))];
    },
    size(heightKm, [u, w]) {
      const epsilon = cavity.epsilon(heightKm).abs();
      return u.abs() + (w.abs() * epsilon) / Math.sqrt(guided + k2.abs() * epsilon);
    },
  };
}

/** u = 1 and δ = ε^(−1/2). */
export function topState(cavity: Cavity, startKm: number): Complex[] {
  return [Complex.ONE, cavity.ik.neg().div(cavity.epsilon(startKm).sqrt()), Complex.ZERO, Complex.ZERO];
}

export interface ModeField {
  /** E_r(h)/E_r(0). */
  electric: Complex[];
  /** H_φ(h)/H_φ(0). */
  magnetic: Complex[];
}

/** The field of the mode with eigenvalue λ at heights that rise from 0. It is zero where the wave has died out. */
export function modeField(
  profile: Profile,
  radiusKm: number,
  frequencyHz: number,
  lambda: Complex,
  heightsKm: readonly number[],
): ModeField {
  const cavity = new Cavity(profile, radiusKm, new Complex(frequencyHz));
  const system = linearForm(cavity, lambda);
  let z = cavity.startKm(lambda.abs());
  let state = topState(cavity, z);
  const u = heightsKm.map(() => Complex.ZERO);
  for (let i = heightsKm.findLastIndex((h) => h <= z); i >= 0; i--) {
    state = integrateDown(system, profile, state, z, heightsKm[i]);
    z = heightsKm[i];
    u[i] = state[0];
  }
  const magnetic = u.map((value, i) => value.div(radiusKm + heightsKm[i]));
  const electric = magnetic.map((value, i) =>
    value.div(cavity.epsilon(heightsKm[i]).mul(radiusKm + heightsKm[i])),
  );
  return {
    electric: electric.map((value) => value.div(electric[0])),
    magnetic: magnetic.map((value) => value.div(magnetic[0])),
  };
}
