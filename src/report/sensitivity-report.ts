import { isEarth } from '../common/constants.js';
import { counted, listed } from '../common/wording.js';
import { csvText } from '../io/csv.js';
import { HYBRID_REFERENCE } from '../model/reference.js';
import type { BaseResult } from '../studies/refit.js';
import type { SensitivityResult, StudyResult } from '../studies/sensitivity.js';
import { runReport, type Report } from './content.js';
import { storedReference } from './reference.js';
import { kernelsViews } from './studies/kernels.js';
import { kneeCountView } from './studies/knee-count.js';
import { leaveOneOutViews } from './studies/leave-one-out.js';
import { profileLikelihoodView } from './studies/profile-likelihood.js';
import { resolutionViews } from './studies/resolution.js';
import { sobolView } from './studies/sobol.js';
import { sweepView } from './studies/sweep.js';
import type { StudyView } from './studies/view.js';
import { shortened, tableText, wrapped } from './terminal.js';

function viewsOf(study: StudyResult, result: SensitivityResult): StudyView[] {
  const reference = storedReference(result);
  switch (study.kind) {
    case 'kernels':
      return kernelsViews(study, reference?.name === HYBRID_REFERENCE.name && isEarth(result.radius_km));
    case 'resolution':
      return resolutionViews(study);
    case 'sweep':
      return [sweepView(study, reference)];
    case 'leave-one-out':
      return leaveOneOutViews(study);
    case 'profile-likelihood':
      return [profileLikelihoodView(study)];
    case 'sobol':
      return [sobolView(study)];
    case 'knees':
      return [kneeCountView(study, reference)];
  }
}

/** Why a fit cannot carry a conclusion, if it cannot. */
function flawOf(base: BaseResult | undefined): string | undefined {
  if (base?.converged === false) return 'did not converge';
  if (base?.solver_confirmed === false) return 'is not confirmed by the second solver';
  return base?.missed_targets?.length
    ? `differs from ${listed(base.missed_targets)} by far more than the stated error`
    : undefined;
}

/** A study about a flawed fit keeps its numbers, and loses its conclusions. */
function viewAbout(view: StudyView, study: StudyResult, base: BaseResult | undefined): StudyView {
  const flaw = flawOf(base);
  if (!flaw || study.kind === 'sobol' || study.kind === 'knees') return view;
  const onlyMissed = base?.converged && base.solver_confirmed;
  return {
    ...view,
    sentences: [
      `The underlying fit ${flaw}. The numbers here describe only that fit, and are not evidence about the atmosphere.`,
      ...((onlyMissed && view.despiteMisfit) || []),
    ],
  };
}

/** A second study of one kind has "-2" in the names of its files. */
function suffixOf(studies: readonly StudyResult[], i: number): string {
  const copy = studies.slice(0, i + 1).filter(({ kind }) => kind === studies[i].kind).length;
  return copy > 1 ? `-${copy}` : '';
}

function views(result: SensitivityResult): (StudyView & { suffix: string })[] {
  const { studies, base } = result;
  return studies.flatMap((study, i) =>
    viewsOf(study, result).map((view) => ({ ...viewAbout(view, study, base), suffix: suffixOf(studies, i) })),
  );
}

/** Which targets are no measurements, if any are. Sobol indices use no target. */
function assumptions({ targets = [], studies }: SensitivityResult): string[] {
  const assumed = targets.filter((target) => target.assumed).map(({ name }) => name);
  if (assumed.length === 0 || studies.every(({ kind }) => kind === 'sobol')) return [];
  return [
    `These results rest on ${counted(targets.length - assumed.length, 'measured target')}, on the priors and the form of the profile, and on ${counted(assumed.length, 'assumed target')}: ${listed(assumed, Infinity)}.`,
  ];
}

/** One table for each study. The rows of its profiles follow one another. */
export function sensitivityFiles(result: SensitivityResult): Record<string, string> {
  return Object.fromEntries(
    result.studies.map((study, i) => {
      const tables = viewsOf(study, result).map(({ csv }) => csv);
      const text = csvText(
        tables[0].columns,
        tables.flatMap(({ rows }) => rows),
      );
      return [`${study.kind}${suffixOf(result.studies, i)}.csv`, text];
    }),
  );
}

export function sensitivitySummary(result: SensitivityResult): string {
  return [
    ...views(result).flatMap(({ heading, sentences, table }) => [
      wrapped(heading),
      ...(table ? [tableText(shortened(table, 20))] : []),
      sentences.map(wrapped).join('\n'),
    ]),
    ...assumptions(result).map(wrapped),
  ].join('\n\n');
}

export function sensitivityReport(result: SensitivityResult): Report {
  const all = views(result);
  return runReport(result, {
    isFlawed: Boolean(result.cut_short || flawOf(result.base)),
    verdict: [
      ...new Set(all.flatMap(({ sentences }) => (all.length > 1 ? sentences.slice(0, 1) : sentences))),
      ...assumptions(result),
      ...result.warnings.slice(0, 2),
    ],
    sections: all.map(({ heading, sentences, method, table, figures, suffix }) => ({
      heading,
      paragraphs: [...(all.length > 1 ? sentences : []), method],
      figures: figures().map((figure) => ({ ...figure, id: `${figure.id}${suffix}` })),
      tables: table ? [table] : [],
    })),
  });
}
