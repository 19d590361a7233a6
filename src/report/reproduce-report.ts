import { significant } from '../common/numbers.js';
import { listed } from '../common/wording.js';
import { PAPER_CITATION } from '../profile/hybrid.js';
import type { ReproduceResult } from '../studies/reproduce.js';
import { comparisonTable } from './compare-report.js';
import { COLOUR, HEIGHT_AXIS, line, type Figure, type Report, type Table } from './content.js';
import { bandPanels, fieldPanel, resistivityPanel, sigmaPanel } from './prediction-figures.js';

export const NOT_TABULATED =
  'The paper draws the Cole-Pierce (1965) and Rycroft et al. (2007) profiles but does not tabulate them, so they and ' +
  'their numbers are not reproduced here. If you have them, add the files: kneefit reproduce cole-pierce.csv rycroft.csv';

export function claimsTable({ claims }: ReproduceResult): Table {
  return {
    columns: ['quantity', 'paper', 'ours', 'verdict', 'reason'],
    rows: claims.map(({ quantity, paper, ours, agrees, by_rounding, reason }) => [
      quantity,
      paper,
      ours < 0.01 ? ours.toExponential(1) : significant(ours),
      agrees ? 'agrees' : by_rounding ? 'rounding' : 'differs',
      reason,
    ]),
    textColumns: [0, 3, 4],
  };
}

export function claimsVerdict({ claims }: ReproduceResult): string {
  const differing = claims.filter(({ agrees, by_rounding }) => !agrees && !by_rounding);
  const agreeing = `kneefit reproduces ${claims.length - differing.length} of the ${claims.length} results that the paper states for the hybrid profile, to within rounding.`;
  if (differing.length === 0) return agreeing;
  const names = differing.map(({ quantity }) => `“${quantity}”`);
  return `${agreeing} It finds a different value for ${listed(names, Infinity)}. The table gives both values.`;
}

function modeFigure({ fields }: ReproduceResult): Figure {
  const [{ e_r, h_phi }] = fields.waves;
  const moduli = (values: [number, number][]): number[] => values.map((value) => Math.hypot(...value));
  return {
    id: 'mode-fields',
    caption:
      'The fields of the hybrid’s zeroth mode at 8 Hz. They fall off at the two characteristic heights. The paper has no such figure.',
    panels: [
      {
        x: { title: 'Amplitude relative to the ground', key: 'relative_amplitude' },
        y: HEIGHT_AXIS,
        series: [
          line('|E_r|', moduli(e_r), fields.height_km, COLOUR.fit),
          line('|H_φ|', moduli(h_phi), fields.height_km, COLOUR.hybrid),
        ],
      },
    ],
  };
}

export function reproduceReport(result: ReproduceResult): Report {
  const { profiles, ishaq_jones } = result;
  return {
    title: 'The paper’s results for the hybrid profile',
    subtitle: PAPER_CITATION,
    tone: result.claims.every(({ agrees, by_rounding }) => agrees || by_rounding) ? 'good' : 'caution',
    verdict: [claimsVerdict(result), NOT_TABULATED],
    sections: [
      {
        heading: 'The paper’s numbers',
        paragraphs: [
          'A number agrees if kneefit’s value rounds to the printed digits, or lies within 5% of a value that the paper gives as “about”. The verdict “rounding” means that the two agree once an intermediate value is rounded as in the paper.',
        ],
        tables: [claimsTable(result)],
      },
      {
        heading: 'The paper’s figures',
        paragraphs: [
          `Drawn for ${listed(profiles.map(({ name }) => name))}. “fit” is kneefit’s default four-knee fit.`,
        ],
        figures: [
          {
            id: 'figure-1',
            caption: 'Figure 1. Height profiles of the conductivity of the air.',
            panels: [sigmaPanel(profiles)],
          },
          {
            id: 'figure-2',
            caption: 'Figure 2. Real part of the propagation constant, and its difference from Ishaq-Jones.',
            panels: bandPanels(profiles, ishaq_jones, 're'),
          },
          {
            id: 'figure-3',
            caption:
              'Figure 3. Imaginary part of the propagation constant, and its difference from Ishaq-Jones.',
            panels: bandPanels(profiles, ishaq_jones, 'im'),
          },
          {
            id: 'figure-4',
            caption:
              'Figure 4. Power spectrum of the vertical electric field for lightning that is uniform over the globe.',
            panels: bandPanels(profiles, ishaq_jones, 'power'),
          },
          {
            id: 'figure-5a',
            caption: 'Figure 5, upper frame. Resistivity of the air.',
            panels: [resistivityPanel(profiles)],
          },
          {
            id: 'figure-5b',
            caption: 'Figure 5, lower frame. The fair-weather field, with V_I integrated exactly.',
            panels: [fieldPanel(profiles)],
          },
          modeFigure(result),
        ],
      },
      { heading: 'The profiles side by side', tables: [comparisonTable(result)] },
      {
        heading: 'How to rerun it',
        paragraphs: ['The Appendix table is appendix.txt, beside this report.'],
        command: 'kneefit reproduce\nkneefit table hybrid --as-published',
      },
    ],
  };
}
