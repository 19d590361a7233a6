import { Complex } from 'complex.js';
import {
  assertIsotropic,
  lgSigmaAt,
  nodeBelow,
  slopeAbove,
  topKm,
  type Profile,
} from '../../profile/nodes.js';
import { displacementSPerM, wavenumberPerKm } from '../../common/constants.js';

/** The wave has decayed by this much where integration starts, if the profile reaches that far. */
const OPAQUE_NEPERS = 13;

/** The cavity at one frequency, which may be complex. Time goes as exp(+iωt). */
export class Cavity {
  /** k = ω/c, 1/km. */
  readonly k: Complex;
  readonly ik: Complex;
  private readonly minusIPerOmegaEpsilon0: Complex;

  constructor(
    readonly profile: Profile,
    readonly radiusKm: number,
    readonly frequencyHz: Complex,
  ) {
    assertIsotropic(profile);
    this.k = frequencyHz.mul(wavenumberPerKm(1));
    this.ik = this.k.mul(Complex.I);
    this.minusIPerOmegaEpsilon0 = Complex.I.neg().div(frequencyHz.mul(displacementSPerM(1)));
  }

  /** ε = 1 − iσ/(ωε₀). */
  epsilon(heightKm: number): Complex {
    return this.minusIPerOmegaEpsilon0.mul(this.sigma(heightKm)).add(1);
  }

  /** The last node, or a lower height that no wave with |λ| up to `maxLambda` reaches. */
  startKm(maxLambda: number): number {
    const { profile } = this;
    const k2 = this.k.abs() ** 2;
    const guided = k2 + maxLambda / this.radiusKm ** 2;
    const conductionPerSigma = k2 * this.minusIPerOmegaEpsilon0.abs();
    let nepers = 0;
    for (let z = 0; z < topKm(profile);) {
      const layer = nodeBelow(profile, z);
      const nextZ = Math.min(
        profile.heightsKm[layer + 1],
        z + Math.max(1e-12, 0.1 / Math.abs(slopeAbove(profile, layer))),
      );
      const conduction = conductionPerSigma * Math.min(this.sigma(z), this.sigma(nextZ));
      // A lower bound on Re γ, where γ² = λ/r² − k²ε.
      const decayPerKm = Math.sqrt(Math.max(0, conduction / 2 - guided));
      if (nepers + decayPerKm * (nextZ - z) > OPAQUE_NEPERS) return z + (OPAQUE_NEPERS - nepers) / decayPerKm;
      nepers += decayPerKm * (nextZ - z);
      z = nextZ;
    }
    return topKm(profile);
  }

  private sigma(heightKm: number): number {
    return Math.exp(Math.LN10 * lgSigmaAt(this.profile, heightKm));
  }
}
