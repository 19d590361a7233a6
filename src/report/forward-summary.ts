import { Complex } from 'complex.js';
import { significant } from '../common/numbers.js';
import type { ForwardResult } from '../physics/forward.js';
import { attenuationDbPerMm, nuFromLambda } from '../physics/propagation.js';
import { geomagneticText } from '../profile/geomagnetic.js';
import type { Table } from './content.js';
import { complexText, tableText, wrapped } from './terminal.js';

function propagationTable({ propagation }: ForwardResult): Table {
  return {
    columns: ['f (Hz)', 'ν', 'dB/Mm', 'c/v', 'H_C (km)', 'H_L (km)', 'power'],
    rows: propagation.map((row) => [
      significant(row.frequency_Hz, 8),
      complexText(row.nu, 6),
      row.attenuation_dB_per_Mm.toFixed(4),
      row.c_over_v.toFixed(4),
      complexText(row.electric_height_km, 4),
      complexText(row.magnetic_height_km, 4),
      row.power.toExponential(3),
    ]),
  };
}

/** The magnetised wave beside the isotropic one, and east against west. */
function geomagneticTables({ geomagnetic, propagation }: ForwardResult): Table[] {
  if (!geomagnetic) return [];
  const percent = (ratio: number): string => `${ratio >= 1 ? '+' : ''}${(100 * (ratio - 1)).toFixed(1)}%`;
  const beside = propagation.map(({ frequency_Hz, nu, isotropic, leak_share }) => [
    significant(frequency_Hz, 8),
    ...(isotropic
      ? [
          complexText(isotropic.nu, 6),
          isotropic.attenuation_dB_per_Mm.toFixed(4),
          ...nu.map((part, k) => percent(part / isotropic.nu[k])),
        ]
      : ['none', 'none', 'none', 'none']),
    typeof leak_share === 'number' ? `${(100 * leak_share).toFixed(1)}%` : 'none',
  ]);
  const directions = propagation.map(({ frequency_Hz, eastward, westward }) => [
    significant(frequency_Hz, 8),
    ...[eastward, westward].map((wave) => (wave ? complexText(wave.nu, 6) : 'none')),
    ...[eastward, westward].map((wave) => wave?.attenuation_dB_per_Mm.toFixed(4) ?? 'none'),
  ]);
  return [
    {
      columns: ['f (Hz)', 'isotropic ν', 'isotropic dB/Mm', 'change in Re ν', 'change in Im ν', 'leak/loss'],
      rows: beside,
    },
    {
      columns: ['f (Hz)', 'eastward ν', 'westward ν', 'eastward dB/Mm', 'westward dB/Mm'],
      rows: directions,
    },
  ];
}

function optionalTables(result: ForwardResult): Table[] {
  const { resonances, modes, fields, propagation, height_km } = result;
  const tables: (Table | undefined)[] = [
    resonances && {
      columns: ['mode', 'crossing (Hz)', 'eigenfrequency (Hz)', 'Q', 'peak (Hz)'],
      rows: resonances.map((r) => [
        String(r.mode),
        r.crossing_Hz.toFixed(4),
        r.eigenfrequency_Hz ? complexText(r.eigenfrequency_Hz, 5) : 'none',
        r.q?.toFixed(3) ?? 'none',
        r.peak_Hz?.toFixed(4) ?? 'none',
      ]),
    },
    modes && {
      columns: ['f (Hz)', 'rank', 'λ', 'dB/Mm'],
      rows: modes.flatMap(({ frequency_Hz, least_attenuated_lambda }) =>
        least_attenuated_lambda.map((lambda, i) => [
          significant(frequency_Hz, 8),
          String(i + 1),
          complexText(lambda, 7),
          significant(attenuationDbPerMm(nuFromLambda(new Complex(lambda)).im, result.radius_km)),
        ]),
      ),
    },
    propagation[0]?.dnu_dlg_sigma && {
      columns: ['h (km)', ...propagation.map((row) => `∂ν/∂lg σ, ${row.frequency_Hz} Hz`)],
      rows: height_km.map((h, node) => [
        significant(h, 6),
        ...propagation.map((row) =>
          (row.dnu_dlg_sigma?.[node] ?? []).map((part) => part.toExponential(2)).join(' '),
        ),
      ]),
    },
    fields && {
      columns: [
        'h (km)',
        'ρ (Ω·m)',
        'E (V/m)',
        ...fields.waves.flatMap((wave) => [`|E_r| ${wave.frequency_Hz} Hz`, `|H_φ| ${wave.frequency_Hz} Hz`]),
      ],
      rows: fields.height_km.map((h, i) => [
        significant(h, 6),
        ...[
          fields.resistivity_ohm_m[i],
          fields.fair_weather_field_V_per_m[i],
          ...fields.waves.flatMap((wave) => [Math.hypot(...wave.e_r[i]), Math.hypot(...wave.h_phi[i])]),
        ].map((value) => value.toExponential(3)),
      ]),
    },
  ];
  return tables.filter((table) => table !== undefined);
}

export function forwardSummary(name: string, result: ForwardResult): string {
  const {
    height_km,
    radius_km,
    column_resistance_ohm_m2,
    potential_kV,
    ground_field_V_per_m,
    current_density_pA_per_m2,
  } = result;
  const heading = [
    `${name}: ${height_km.length} nodes up to ${significant(height_km.at(-1))} km, on a planet of radius ${radius_km} km.`,
    `R = ${significant(column_resistance_ohm_m2)} Ω·m². With j = ${significant(current_density_pA_per_m2, 6)} pA/m², V_I = ${significant(potential_kV)} kV and the ground field is ${significant(ground_field_V_per_m)} V/m.`,
    ...(result.geomagnetic
      ? [
          `The wave travels in ${geomagneticText(result.geomagnetic)}. σ is the conductivity along the field. H_C is computed without the field, and H_L follows from H_C and ν. The leak is the part of the loss that passes upward through the top.`,
        ]
      : []),
  ];
  const tables = [propagationTable(result), ...geomagneticTables(result), ...optionalTables(result)];
  return [
    heading.map(wrapped).join('\n'),
    ...tables.map((table) => tableText({ ...table, textColumns: [] })),
  ].join('\n\n');
}
