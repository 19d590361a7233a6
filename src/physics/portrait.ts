import { Complex } from 'complex.js';
import { EARTH_RADIUS_KM } from '../common/constants.js';
import { unlessUnsolvable } from '../common/errors.js';
import { clamp, rms, steps, stepsThrough } from '../common/numbers.js';
import { hybrid } from '../profile/hybrid.js';
import {
  lgSigmaAt,
  storedProfile,
  topKm,
  withNodesAt,
  type Profile,
  type StoredProfile,
} from '../profile/nodes.js';
import {
  columnResistanceOhmM2,
  fairWeatherFieldVPerM,
  ionosphericPotentialKv,
  resistivityOhmM,
} from './circuit.js';
import { dispersion, guidedWaves, type Dispersion } from './dispersion.js';
import { attenuationDbPerMm, lambdaFromNu, pair, type ComplexPair } from './propagation.js';
import { publishedNu } from './published-curves.js';
import { resonances, type Resonance } from './resonances.js';
import { uniformSourcePower } from './uniform-spectrum.js';

/** ν and the uniform-source spectrum across the Schumann band. */
export interface BandCurves {
  frequency_Hz: number[];
  nu_re: number[];
  nu_im: number[];
  power: number[];
}

/** What summaries and figures show of a profile, computed once so that they need no physics. */
export interface Portrait {
  name: string;
  profile: StoredProfile;
  column_resistance_ohm_m2: number;
  potential_kV: number;
  ground_field_V_per_m: number;
  attenuation_76_Hz_dB_per_Mm: number;
  attenuation_82_Hz_dB_per_Mm: number;
  electric_height_8_Hz_km: ComplexPair;
  magnetic_height_8_Hz_km: ComplexPair;
  /** Rms relative misfit over 4-50 Hz at 1 Hz steps, in percent. */
  ishaq_jones_misfit_percent: { re: number; im: number };
  /** Rms difference in lg σ from the paper's Appendix, over its 100 rows. */
  lg_sigma_rms_from_hybrid: number;
  resonances: Resonance[];
  band: BandCurves;
  dc: { height_km: number[]; resistivity_ohm_m: number[]; field_V_per_m: number[] };
}

/** 4 to 50 Hz on Earth; the band of the same modes on another planet. */
function schumannBandHz(radiusKm: number): number[] {
  const scale = clamp(EARTH_RADIUS_KM / radiusKm, 0.01, 60);
  return steps(4 * scale, 50 * scale, 0.2 * scale);
}

function bandCurves(frequenciesHz: number[], { re, im }: Dispersion): BandCurves {
  const power = frequenciesHz.map((f, i) => uniformSourcePower(lambdaFromNu(new Complex(re[i], im[i])), f));
  return { frequency_Hz: frequenciesHz, nu_re: re, nu_im: im, power };
}

export function ishaqJonesBand(radiusKm: number): BandCurves {
  const frequenciesHz = schumannBandHz(radiusKm);
  const nu = frequenciesHz.map((f) => publishedNu('ishaq-jones', f, radiusKm));
  return bandCurves(frequenciesHz, { re: nu.map(({ re }) => re), im: nu.map(({ im }) => im) });
}

function ishaqJonesMisfitPercent(profile: Profile, radiusKm: number): { re: number; im: number } {
  const frequenciesHz = steps(4, 50, 1);
  const nu = dispersion(profile, frequenciesHz, { radiusKm });
  const published = frequenciesHz.map((f) => publishedNu('ishaq-jones', f, radiusKm));
  const misfit = (part: 're' | 'im'): number => 100 * rms(published.map((z, i) => nu[part][i] / z[part] - 1));
  return { re: misfit('re'), im: misfit('im') };
}

export function portrait(
  name: string,
  profile: Profile,
  { radiusKm, currentPaPerM2 }: { radiusKm: number; currentPaPerM2: number },
): Portrait {
  const [at8, at76, at82] = guidedWaves(profile, [8, 76, 82], { radiusKm });
  const bandHz = schumannBandHz(radiusKm);
  const heightsKm = [...withNodesAt(profile, stepsThrough(0, topKm(profile), 1)).heightsKm];
  return {
    name,
    profile: storedProfile(profile),
    column_resistance_ohm_m2: columnResistanceOhmM2(profile),
    potential_kV: ionosphericPotentialKv(profile, currentPaPerM2),
    ground_field_V_per_m: fairWeatherFieldVPerM(profile, 0, currentPaPerM2),
    attenuation_76_Hz_dB_per_Mm: attenuationDbPerMm(at76.nu.im, radiusKm),
    attenuation_82_Hz_dB_per_Mm: attenuationDbPerMm(at82.nu.im, radiusKm),
    electric_height_8_Hz_km: pair(at8.electricHeightKm),
    magnetic_height_8_Hz_km: pair(at8.magneticHeightKm),
    ishaq_jones_misfit_percent: ishaqJonesMisfitPercent(profile, radiusKm),
    lg_sigma_rms_from_hybrid: rms(hybrid.heightsKm.map((h, i) => lgSigmaAt(profile, h) - hybrid.lgSigma[i])),
    resonances: unlessUnsolvable(() => resonances(profile, radiusKm, 3, false)) ?? [],
    band: bandCurves(bandHz, dispersion(profile, bandHz, { radiusKm })),
    dc: {
      height_km: heightsKm,
      resistivity_ohm_m: heightsKm.map((h) => resistivityOhmM(profile, h)),
      field_V_per_m: heightsKm.map((h) => fairWeatherFieldVPerM(profile, h, currentPaPerM2)),
    },
  };
}
