import { argMax, significant } from '../../common/numbers.js';
import { listed } from '../../common/wording.js';
import type { KernelsResult, ProfileKernels } from '../../studies/kernels.js';
import { FREQUENCY_AXIS, HEIGHT_AXIS, line, upright, type Figure, type Series } from '../content.js';
import { BY_NAME } from '../palette.js';
import { heightFigure, ofName, percent, targetLabel, viewsByProfile, type StudyView } from './view.js';

const PER = '% per decade per km';
const MOST_TARGETS_DRAWN = 7;

function figures({ height_km, potential, curves, map, targets }: ProfileKernels): Figure[] {
  // The last node also stands for everything above it, and would dwarf the rest.
  const heightsKm = height_km.slice(0, -1);
  const curve = (name: string, kernel: number[], colour: number): Series =>
    line(name, kernel.slice(0, -1), heightsKm, colour);
  const byHeight = (id: string, caption: string, title: string, series: Series[]): Figure =>
    heightFigure(id, caption, { title, key: 'kernel' }, [upright(0, heightsKm), ...series]);
  const parts = [
    ['re', 'Re ν'],
    ['im', 'Im ν'],
  ] as const;
  const spread = targets.filter(({ kernel }) => kernel.filter((value) => value !== 0).length > 2);
  const scaled = (kernel: number[]): number[] =>
    kernel.map((value) => Math.abs(value) / (Math.max(...kernel.slice(0, -1).map(Math.abs)) || 1));
  return [
    ...parts.map(([part, name]) =>
      byHeight(
        `kernels-${part}`,
        `The response of ${name} to σ at each height.${part === 'im' ? ' The attenuation has the same relative response.' : ''}`,
        `Change in ${name} (${PER})`,
        curves.frequency_Hz.map((f, i) => curve(`${f} Hz`, curves[part][i], i)),
      ),
    ),
    ...parts.map(([part, name]): Figure => ({
      id: `kernel-map-${part}`,
      caption: `The response of ${name}, by height and frequency.`,
      panels: [
        {
          x: { ...FREQUENCY_AXIS, scale: 'log' },
          y: HEIGHT_AXIS,
          series: [],
          cells: {
            x: map.frequency_Hz,
            y: heightsKm,
            values: heightsKm.map((_, node) => map[part].map((row) => row[node])),
            legend: { title: `Change in ${name} (${PER})`, key: 'kernel' },
            palette: 'signed',
          },
        },
      ],
    })),
    byHeight('kernel-potential', 'The response of the ionospheric potential.', `Change in V_I (${PER})`, [
      curve('V_I', potential, 0),
    ]),
    ...(spread.length > 0
      ? [
          byHeight(
            'kernel-targets',
            'The heights to which each target is sensitive. Targets at a single height are not shown.',
            'Response, relative to its maximum',
            spread
              .slice(0, MOST_TARGETS_DRAWN)
              .map((target) => curve(targetLabel(target), scaled(target.kernel), BY_NAME)),
          ),
        ]
      : []),
  ];
}

/** @param withPaper whether the heights that the paper names for the Earth are of interest */
export function kernelsViews(study: KernelsResult, withPaper: boolean): StudyView[] {
  return viewsByProfile<ProfileKernels>(study, (part, name) => profileView(part, name, withPaper));
}

function profileView(study: ProfileKernels, profile: string | undefined, withPaper: boolean): StudyView {
  const { height_km, potential, curves, targets, claims } = study;
  const [lower, upper] = claims.ac;
  const peaks = [...new Set(study.peaks_km ?? claims.ac.flatMap(({ peak_km }) => peak_km ?? []))];
  const columns: [string, number[]][] = [
    ['potential_percent_per_km', potential],
    ...(['re', 'im'] as const).flatMap((part) =>
      curves.frequency_Hz.map((f, i): [string, number[]] => [
        `nu_${part}_${f}_Hz_percent_per_km`,
        curves[part][i],
      ]),
    ),
    ...targets.map(({ name, kernel }): [string, number[]] => [`${name} (sd per km)`, kernel]),
  ];
  const strongest = (name: string, kernel: number[], unit: string): string[] => {
    const node = argMax(kernel.slice(0, -1).map(Math.abs));
    if (kernel[node] === 0) return [name, '–', '0'];
    return [name, significant(height_km[node], 3), `${significant(kernel[node], 3)} ${unit}`];
  };
  return {
    heading: 'Kernels',
    sentences: [
      `At ${claims.ac_frequency_Hz} Hz the response of ν${ofName(profile)} peaks ${peaks.length > 0 ? `at ${listed(peaks.map((km) => significant(km, 3)))} km` : 'only at the top'}. The lowest ${claims.dc_below_km} km give ${percent(claims.dc_share)} of the response of V_I.`,
      ...(withPaper
        ? [
            `The heights within ${claims.near_km} km of the paper's ${lower.paper_km} and ${upper.paper_km} km give ${percent(lower.share)} and ${percent(upper.share)} of the response of ν.`,
          ]
        : []),
      `The kernels are computed from the profile, so they are not independent evidence for its heights${targets.some(({ assumed }) => assumed) ? ', which assumed targets helped to set' : ''}.`,
    ],
    method: `A kernel is the first-order change in an observable when lg σ rises by 1 over one km. The top node also stands for all the air above it: it is in kernels.csv, and is not drawn.${profile === undefined ? '' : ` Only σ of ${profile} changes here, even if another profile follows it or is tied to it.`}`,
    table: {
      columns: ['observable', 'strongest at (km)', 'per decade per km'],
      rows: [
        strongest('V_I', potential, '%'),
        ...curves.frequency_Hz.flatMap((f, i) => [
          strongest(`Re ν, ${f} Hz`, curves.re[i], '%'),
          strongest(`Im ν, ${f} Hz`, curves.im[i], '%'),
        ]),
        ...targets.map((target) => strongest(`target: ${targetLabel(target)}`, target.kernel, 'sd')),
      ],
    },
    figures: () => figures(study),
    csv: {
      columns: ['height_km', ...columns.map(([name]) => name)],
      rows: height_km.map((h, node) => [h, ...columns.map(([, kernel]) => kernel[node])]),
    },
  };
}
