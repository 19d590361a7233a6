import { isEarth } from '../common/constants.js';
import { significant } from '../common/numbers.js';
import { listed } from '../common/wording.js';
import type { Geomagnetic } from '../profile/geomagnetic.js';
import type { CompareResult, ComparedProfile } from '../studies/compare.js';
import { lgSigmaBand, type Figure, type Report, type Table } from './content.js';
import {
  bandPanels,
  fieldPanel,
  resistivityPanel,
  sigmaPanel,
  SPECTRUM_CAPTION,
} from './prediction-figures.js';

type Compared = Pick<CompareResult, 'profiles' | 'radius_km'>;

type Row = [
  quantity: string,
  value: (profile: ComparedProfile) => number | null | undefined,
  decimals: number,
  onEarthOnly?: boolean,
];

const ROWS: Row[] = [
  ...[1, 2, 3].flatMap((n): Row[] => [
    [`Mode ${n} peak (Hz)`, ({ resonances }) => resonances[n - 1]?.peak_Hz, 3],
    [`Mode ${n} Q`, ({ resonances }) => resonances[n - 1]?.q, 3],
  ]),
  ['Attenuation at 76 Hz (dB/Mm)', (p) => p.attenuation_76_Hz_dB_per_Mm, 3],
  ['Attenuation at 82 Hz (dB/Mm)', (p) => p.attenuation_82_Hz_dB_per_Mm, 3],
  ['Re H_C at 8 Hz (km)', (p) => p.electric_height_8_Hz_km[0], 2],
  ['Re H_L at 8 Hz (km)', (p) => p.magnetic_height_8_Hz_km[0], 2],
  ['Re ν from Ishaq-Jones, rms (%)', (p) => p.ishaq_jones_misfit_percent.re, 2, true],
  ['Im ν from Ishaq-Jones, rms (%)', (p) => p.ishaq_jones_misfit_percent.im, 2, true],
  ['lg σ from the hybrid, rms', (p) => p.lg_sigma_rms_from_hybrid, 3, true],
  ['Ground field at fixed j (V/m)', (p) => p.ground_field_V_per_m, 1],
  ['V_I at fixed j (kV)', (p) => p.potential_kV, 1],
  ['j at the first one’s V_I (pA/m²)', (p) => p.current_at_held_potential_pA_per_m2, 3],
];

function rowsOn(radiusKm: number): Row[] {
  return ROWS.filter(([, , , onEarthOnly]) => !onEarthOnly || isEarth(radiusKm));
}

/** A row for each quantity and a column for each profile. */
export function comparisonRows({ profiles, radius_km }: Compared): {
  columns: string[];
  rows: (string | number | null)[][];
} {
  return {
    columns: ['quantity', ...profiles.map(({ name }) => name)],
    rows: rowsOn(radius_km).map(([quantity, value]) => [
      quantity,
      ...profiles.map((profile) => value(profile) ?? null),
    ]),
  };
}

function fieldCell(field: Geomagnetic | undefined): string {
  return typeof field === 'object'
    ? `${field.field_nT}, ${field.dip_deg}°, ${field.azimuth_deg}°`
    : (field ?? 'none');
}

export function comparisonTable({ profiles, radius_km }: Compared): Table {
  const fields = profiles.map(({ profile }) => profile.geomagnetic);
  return {
    columns: ['', ...profiles.map(({ name }) => name)],
    rows: [
      ...(fields.some(Boolean) ? [['Geomagnetic field (nT, dip, azimuth)', ...fields.map(fieldCell)]] : []),
      ...rowsOn(radius_km).map(([quantity, value, decimals]) => [
        quantity,
        ...profiles.map((profile) => value(profile)?.toFixed(decimals) ?? '–'),
      ]),
    ],
  };
}

const BAND_KINDS = {
  linearised: (names: string) => `The 95% band of ${names} is linearised about the fit.`,
  posterior: (names: string) =>
    `The 95% band of ${names} is that of the posterior, and the line is the most probable draw.`,
};

function sigmaFigure(profiles: readonly ComparedProfile[]): Figure {
  const notes = Object.entries(BAND_KINDS).flatMap(([kind, note]) => {
    const names = profiles.filter(({ band_95 }) => band_95?.kind === kind).map(({ name }) => name);
    return names.length > 0 ? note(listed(names, Infinity)) : [];
  });
  const panel = sigmaPanel(profiles);
  const series = panel.series.flatMap((curve, i) => {
    const band = profiles[i].band_95;
    return band ? [curve, lgSigmaBand(curve.name, band, curve.colour)] : [curve];
  });
  const caption = ['Conductivity by height.', ...notes].join(' ');
  return { id: 'profile', caption, panels: [{ ...panel, series }] };
}

export function compareReport(result: CompareResult): Report {
  const { profiles } = result;
  const ishaq_jones = isEarth(result.radius_km) ? result.ishaq_jones : undefined;
  const difference = ishaq_jones ? ', and its difference from Ishaq-Jones' : '';
  const misfit = ({ ishaq_jones_misfit_percent: { re, im } }: ComparedProfile): number => Math.hypot(re, im);
  const nearest = profiles.reduce((best, profile) => (misfit(profile) < misfit(best) ? profile : best));
  const { re, im } = nearest.ishaq_jones_misfit_percent;
  const magnetised = profiles.flatMap(({ name, profile }) => (profile.geomagnetic ? name : []));
  return {
    title: 'Profiles side by side',
    subtitle: listed(profiles.map(({ name }) => name)),
    tone: result.warnings?.length ? 'caution' : 'good',
    verdict: [
      ...(ishaq_jones
        ? [
            `Over 4-50 Hz, ${nearest.name} is nearest to Ishaq-Jones. It differs by ${significant(re, 2)}% rms in Re ν and ${significant(im, 2)}% in Im ν.`,
          ]
        : []),
      `With j = ${significant(result.current_density_pA_per_m2)} pA/m², V_I is ${listed(profiles.map((profile) => `${significant(profile.potential_kV, 3)} kV for ${profile.name}`))}.`,
      ...(magnetised.length > 0
        ? [
            `For ${listed(magnetised)}, σ is the conductivity along the geomagnetic field. Above about 70 km that is not the effective σ of an isotropic profile.`,
          ]
        : []),
      ...(result.warnings ?? []),
    ],
    sections: [
      { heading: 'What each profile predicts', tables: [comparisonTable(result)] },
      {
        heading: 'Figures',
        figures: [
          sigmaFigure(profiles),
          { id: 'spectrum', caption: SPECTRUM_CAPTION, panels: bandPanels(profiles, ishaq_jones, 'power') },
          {
            id: 'nu-re',
            caption: `Real part of the propagation constant${difference}.`,
            panels: bandPanels(profiles, ishaq_jones, 're'),
          },
          {
            id: 'nu-im',
            caption: `Imaginary part of the propagation constant${difference}.`,
            panels: bandPanels(profiles, ishaq_jones, 'im'),
          },
          { id: 'resistivity', caption: 'Resistivity of the air.', panels: [resistivityPanel(profiles)] },
          { id: 'dc-field', caption: 'The fair-weather field.', panels: [fieldPanel(profiles)] },
        ],
      },
    ],
  };
}
