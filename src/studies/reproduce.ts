import { displacementSPerM, EARTH_RADIUS_KM, FAIR_WEATHER_CURRENT_PA_PER_M2 } from '../common/constants.js';
import { significant, sum } from '../common/numbers.js';
import { columnResistanceOhmM2, ionosphericPotentialKv } from '../physics/circuit.js';
import { guidedWaves } from '../physics/dispersion.js';
import { fields, type Fields } from '../physics/forward.js';
import type { Predictions } from '../model/predictions.js';
import { lambdaFromNu } from '../physics/propagation.js';
import { riccatiWaves } from '../physics/readable/riccati.js';
import { APPENDIX_SIGMA_AS_PRINTED, hybrid } from '../profile/hybrid.js';
import { slopeAbove, topKm, type Profile } from '../profile/nodes.js';
import { compareProfiles, type CompareResult } from './compare.js';

/** A number that the paper states, beside ours. */
export interface Claim {
  quantity: string;
  /** As the paper words it. */
  paper: string;
  ours: number;
  agrees: boolean;
  /** Ours does not round to the printed digits, but does when an intermediate value is rounded as in the paper. */
  by_rounding?: boolean;
  reason: string;
}

export interface ReproduceResult extends Omit<CompareResult, 'command'> {
  command: 'reproduce';
  /** Of the fit that is drawn beside the hybrid. Absent in results of 0.2.0. */
  seed?: number;
  claims: Claim[];
  /** Of the hybrid, at 8 Hz. */
  fields: Fields;
}

const EARTH = { radiusKm: EARTH_RADIUS_KM, currentPaPerM2: FAIR_WEATHER_CURRENT_PA_PER_M2 };

/** Agreement means that ours rounds to the printed digits. */
function printed(quantity: string, paper: string, ours: number, reason: string): Claim {
  return { quantity, paper, ours, agrees: ours.toFixed(paper.split('.')[1]?.length ?? 0) === paper, reason };
}

/** For a figure that the paper gives as "about", agreement means within 5%. */
function roughly(quantity: string, paper: number, ours: number, reason: string): Claim {
  return { quantity, paper: `~${paper}`, ours, agrees: Math.abs(ours / paper - 1) <= 0.05, reason };
}

function propagationClaims(published: Predictions): Claim[] {
  const [at76, at82] = guidedWaves(hybrid, [76, 82]);
  const column = 'from the lg σ column of the Appendix';
  const at82Hz = (dbPerMm: number, reason = ''): Claim =>
    printed('Attenuation at 82 Hz (dB/Mm)', '1.25', dbPerMm, reason);
  const fromRounded = (Number(at82.nu.im.toFixed(2)) * published.attenuation_82_Hz_dB_per_Mm) / at82.nu.im;
  const exact = at82Hz(
    published.attenuation_82_Hz_dB_per_Mm,
    `the rounded −Im ν = 0.92 gives ${significant(fromRounded)}`,
  );
  return [
    printed('−Im ν at 76 Hz', '0.86', -at76.nu.im, column),
    printed(
      'Attenuation at 76 Hz (dB/Mm)',
      '1.17',
      published.attenuation_76_Hz_dB_per_Mm,
      'measured: 1.08 ± 25%',
    ),
    printed('−Im ν at 82 Hz', '0.92', -at82.nu.im, column),
    { ...exact, by_rounding: !exact.agrees && at82Hz(fromRounded).agrees },
  ];
}

function circuitClaims(published: Predictions): Claim[] {
  const sigma = APPENDIX_SIGMA_AS_PRINTED.map(Number);
  const rectanglesKv = sum(sigma.map((value) => (1e-12 * EARTH.currentPaPerM2) / value));
  const fromSigmaKv = ionosphericPotentialKv({ heightsKm: hybrid.heightsKm, lgSigma: sigma.map(Math.log10) });
  const share = (100 * columnResistanceOhmM2(hybrid, 15)) / published.column_resistance_ohm_m2;
  const lgResistivity = (heightKm: number): number => -hybrid.lgSigma[heightKm];
  return [
    printed('Ground field (V/m)', '86', published.ground_field_V_per_m, 'j/σ(0) with j = 1.3 pA/m²'),
    printed(
      'V_I, integrated exactly (kV)',
      '247',
      published.potential_kV,
      `the σ column gives ${significant(fromSigmaKv)}; the sum in the next row gives 247`,
    ),
    printed(
      'V_I, summed as rectangles (kV)',
      '247',
      rectanglesKv,
      'the σ column in 1 km steps, each at its lower edge',
    ),
    {
      quantity: 'Resistance below 15 km (%)',
      paper: '> 95',
      ours: share,
      agrees: share > 95,
      reason: 'the paper quotes it from Rycroft et al. (2008)',
    },
    {
      quantity: 'lg ρ at the ground (Ω·m)',
      paper: '13 to 14',
      ours: lgResistivity(0),
      agrees: Math.floor(lgResistivity(0)) === 13,
      reason: 'ρ = 1/σ',
    },
    roughly('lg ρ at 40 km (Ω·m)', 10, lgResistivity(40), 'ρ = 1/σ'),
  ];
}

function heightClaims(published: Predictions): Claim[] {
  const lgDisplacement = Math.log10(displacementSPerM(8));
  const below = hybrid.lgSigma.findIndex((lg) => lg > lgDisplacement) - 1;
  const kneeKm =
    hybrid.heightsKm[below] + (lgDisplacement - hybrid.lgSigma[below]) / slopeAbove(hybrid, below);
  return [
    roughly(
      'Electric height at 8 Hz (km)',
      55,
      kneeKm,
      `where σ = ωε₀; Re H_C of eq. (8) is ${significant(published.electric_height_8_Hz_km[0], 3)} km`,
    ),
    roughly(
      'Magnetic height at 8 Hz (km)',
      95,
      published.magnetic_height_8_Hz_km[0],
      'Re H_L, from eq. (10) with a factor (ka)² added',
    ),
  ];
}

/** The change in λ when the last gradient is continued from the table's top to 130 km. It takes the readable solver to resolve 1e-7. */
function topClaims(): Claim[] {
  const last = hybrid.heightsKm.length - 1;
  const continued = (toKm: number): Profile => ({
    heightsKm: [...hybrid.heightsKm, toKm],
    lgSigma: [
      ...hybrid.lgSigma,
      hybrid.lgSigma[last] + slopeAbove(hybrid, last - 1) * (toKm - topKm(hybrid)),
    ],
  });
  const [low, high] = [hybrid, continued(130)].map((profile) =>
    riccatiWaves(profile, [8, 76], EARTH_RADIUS_KM),
  );
  return low.map(({ frequencyHz, nu }, i) => {
    const change = lambdaFromNu(high[i].nu).div(lambdaFromNu(nu)).sub(1).abs();
    return {
      quantity: `Effect of the top on λ, ${frequencyHz} Hz`,
      paper: '< 1e-7',
      ours: change,
      agrees: change < 1e-7,
      reason: `continuing the last gradient upward moves ν by ${high[i].nu.div(nu).sub(1).abs().toExponential(0)}`,
    };
  });
}

/** Every number that the paper states for the hybrid, and the curves of its figures for the hybrid and `others`. */
export function reproducePaper(others: readonly { name: string; profile: Profile }[]): ReproduceResult {
  const compared = compareProfiles([{ name: 'hybrid', profile: hybrid }, ...others], EARTH);
  const [published] = compared.profiles;
  return {
    ...compared,
    command: 'reproduce',
    name: 'reproduction',
    claims: [
      ...propagationClaims(published),
      ...circuitClaims(published),
      ...heightClaims(published),
      ...topClaims(),
    ],
    fields: fields(hybrid, guidedWaves(hybrid, [8]), EARTH.radiusKm, EARTH.currentPaPerM2),
  };
}
