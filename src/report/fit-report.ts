import { isEarth } from '../common/constants.js';
import { significant } from '../common/numbers.js';
import type { FitResult, Propagation } from '../inverse/result.js';
import { eachProfile } from '../model/model.js';
import { runReport, type Report, type Section, type Table } from './content.js';
import {
  assumedSentences,
  bandSentences,
  checkSentence,
  fieldSentences,
  misfitSentence,
  stopSentence,
} from './fit-sentences.js';
import { parametersSection } from './parameters-section.js';
import { bandPanels, fieldPanel, SPECTRUM_CAPTION } from './prediction-figures.js';
import { assumedSections, kneeSections, minimaSection, profilesSection } from './profile-sections.js';
import { storedReference } from './reference.js';
import { targetFigures } from './target-figures.js';
import { targetsTables } from './targets-table.js';
import { complexText, withError } from './terminal.js';

function propagationTable(cavities: readonly { name: string; propagation: Propagation }[]): Table {
  return {
    columns: ['f (Hz)', ...cavities.flatMap(({ name }) => [`Re ν, ${name}`, `Im ν, ${name}`])],
    rows: cavities[0].propagation.frequency_Hz.map((f, i) => [
      String(f),
      ...cavities.flatMap(({ propagation: { nu, nu_sd } }) =>
        nu[i].map((part, k) => withError(part, nu_sd[i][k])),
      ),
    ]),
    textColumns: [],
  };
}

function predictionsSections(result: FitResult): Section[] {
  const { portraits, mean_cavity: mean } = result;
  const profiles = eachProfile(result);
  const fitted = profiles.flatMap(({ key, predictions }) => (key ? predictions : portraits.fit) ?? []);
  if (fitted.length === 0) return [];
  const reference =
    storedReference(result) && (portraits.reference === undefined ? portraits.hybrid : portraits.reference);
  const beside = reference ? [{ ...reference, isReference: true }] : [];
  const cavities = [...fitted, ...(mean?.predictions ? [mean.predictions] : []), ...beside];
  const rows = cavities.flatMap(({ name, resonances }) =>
    resonances.map((r) => [
      `${name}, mode ${r.mode}`,
      r.crossing_Hz.toFixed(3),
      r.eigenfrequency_Hz ? complexText(r.eigenfrequency_Hz, 4) : '–',
      significant(r.q, 3),
      r.peak_Hz?.toFixed(3) ?? '–',
    ]),
  );
  const ishaqJones = isEarth(result.radius_km) ? portraits.ishaq_jones : undefined;
  const solved = [...profiles, { ...mean, key: 'mean cavity' }].flatMap(
    ({ key: name = 'fit', propagation }) => (propagation ? [{ name, propagation }] : []),
  );
  return [
    {
      heading: 'The spectrum and the DC field',
      paragraphs:
        profiles.length > 1
          ? [
              `The values for each profile are those of a uniform cavity with that profile.${mean ? ' The mean cavity has a day side and a night side, and it is the one that is compared with the measurements of a station.' : ''}`,
            ]
          : undefined,
      figures: [
        { id: 'spectrum', caption: SPECTRUM_CAPTION, panels: bandPanels(cavities, ishaqJones, 'power') },
        {
          id: 'dc-field',
          caption: `The fair-weather field, with j = ${significant(result.current_density_pA_per_m2, 3)} pA/m².`,
          panels: [fieldPanel([...fitted, ...beside])],
        },
      ],
      tables: [
        { columns: ['resonance', 'crossing (Hz)', 'eigenfrequency (Hz)', 'Q', 'peak (Hz)'], rows },
        ...(solved.length > 0 ? [propagationTable(solved)] : []),
      ],
    },
  ];
}

function currentSentences({ parameters, derived = [] }: FitResult): string[] {
  return [...parameters, ...derived]
    .filter(({ name, standard_error }) => name === 'current_density_pA_per_m2' && standard_error !== 0)
    .map(
      ({ value, standard_error: sd }) =>
        `The fitted current density j is ${withError(value, sd)} pA/m²${sd === null ? ', but it is undetermined' : ''}.`,
    );
}

/** What targets solved for along the way: single numbers in one table, and lists side by side in another. */
function detailTables({ targets }: FitResult): Table[] {
  return targets.flatMap(({ name, details = {} }) => {
    const entries = Object.entries(details);
    const singles = entries.flatMap(([key, value]) =>
      Array.isArray(value) ? [] : [[key, typeof value === 'number' ? significant(value, 3) : value]],
    );
    const lists = entries.flatMap(([key, value]) => (Array.isArray(value) ? [{ key, value }] : []));
    const ofSingles: Table = {
      columns: [`${name}: further quantities that were fitted`, 'value'],
      rows: singles,
    };
    const ofLists: Table = {
      columns: lists.map(({ key }) => key),
      rows: lists[0]?.value.map((_, i) => lists.map(({ value }) => significant(value[i], 3))) ?? [],
      textColumns: [],
    };
    return [ofSingles, ofLists].filter(({ rows }) => rows.length > 0);
  });
}

export function fitReport(result: FitResult): Report {
  return runReport(result, {
    isFlawed: !result.converged || !result.solver_check.passed,
    verdict: [
      `${stopSentence(result)} ${checkSentence(result)}`,
      misfitSentence(result),
      ...bandSentences(result),
      ...fieldSentences(result),
      ...assumedSentences(result),
      ...currentSentences(result),
      ...result.warnings.slice(0, 2),
      ...(result.warnings.length > 2 ? ['More warnings are at the end.'] : []),
    ],
    sections: [
      profilesSection(result),
      ...assumedSections(result),
      ...kneeSections(result),
      {
        heading: 'The targets',
        figures: targetFigures(result),
        tables: [...targetsTables(result, true), ...detailTables(result)],
      },
      ...predictionsSections(result),
      parametersSection(result),
      minimaSection(result),
    ],
  });
}
