import {
  addLayerResponse,
  lgSigmaAt,
  topKm,
  zeroGradient,
  type NodeGradient,
  type Profile,
} from '../profile/nodes.js';
import { FAIR_WEATHER_CURRENT_PA_PER_M2 } from '../common/constants.js';

const M_PER_KM = 1000;
const A_PER_PA = 1e-12;

/** ∫₀¹ e^(−xt) dt. */
function mean(x: number): number {
  return x === 0 ? 1 : -Math.expm1(-x) / x;
}

/** ∫₀¹ t e^(−xt) dt, by its series where the closed form cancels. */
function firstMoment(x: number): number {
  return Math.abs(x) < 1e-3 ? 1 / 2 - x / 3 + (x * x) / 8 - (x * x * x) / 30 : (mean(x) - Math.exp(-x)) / x;
}

/** R = ∫ dh/σ in Ω·m², from the ground to `upToKm` or else to the last node, in closed form. */
export function columnResistanceOhmM2(profile: Profile, upToKm: number = topKm(profile)): number {
  const { heightsKm, lgSigma } = profile;
  let resistance = 0;
  for (let i = 0; i + 1 < heightsKm.length && heightsKm[i] < upToKm; i++) {
    const endKm = Math.min(heightsKm[i + 1], upToKm);
    const rise = (endKm < heightsKm[i + 1] ? lgSigmaAt(profile, endKm) : lgSigma[i + 1]) - lgSigma[i];
    resistance +=
      M_PER_KM * (endKm - heightsKm[i]) * Math.exp(-Math.LN10 * lgSigma[i]) * mean(Math.LN10 * rise);
  }
  return resistance;
}

/** V_I = jR in kV, for a current density j in pA/m². */
export function ionosphericPotentialKv(
  profile: Profile,
  currentPaPerM2: number = FAIR_WEATHER_CURRENT_PA_PER_M2,
): number {
  return (A_PER_PA * currentPaPerM2 * columnResistanceOhmM2(profile)) / 1000;
}

/** The derivatives of V_I in kV. */
export function potentialGradient(profile: Profile, currentPaPerM2: number): NodeGradient {
  const { heightsKm, lgSigma } = profile;
  const last = heightsKm.length - 1;
  const gradient = zeroGradient(last + 1);
  for (let i = 0; i < last; i++) {
    const x = Math.LN10 * (lgSigma[i + 1] - lgSigma[i]);
    // A field in V/m is also one in kV/km.
    const scale =
      -Math.LN10 *
      (heightsKm[i + 1] - heightsKm[i]) *
      fairWeatherFieldVPerM(profile, heightsKm[i], currentPaPerM2);
    addLayerResponse(gradient, profile, i, scale * (mean(x) - firstMoment(x)), scale * firstMoment(x));
  }
  gradient.perKm[last] += fairWeatherFieldVPerM(profile, heightsKm[last], currentPaPerM2);
  return gradient;
}

/** ρ(h) = 1/σ(h) in Ω·m. */
export function resistivityOhmM(profile: Profile, heightKm: number): number {
  return Math.exp(-Math.LN10 * lgSigmaAt(profile, heightKm));
}

/** E(h) = j/σ(h) in V/m, for a current density j in pA/m². */
export function fairWeatherFieldVPerM(
  profile: Profile,
  heightKm: number,
  currentPaPerM2: number = FAIR_WEATHER_CURRENT_PA_PER_M2,
): number {
  return A_PER_PA * currentPaPerM2 * resistivityOhmM(profile, heightKm);
}

/** j = V_I/R in pA/m², with V_I held at so many kV. */
export function currentAtPotentialPaPerM2(profile: Profile, potentialKv: number): number {
  return potentialKv / ionosphericPotentialKv(profile, 1);
}
