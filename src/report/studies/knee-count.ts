import { significant } from '../../common/numbers.js';
import { counted, listed } from '../../common/wording.js';
import type { Reference } from '../../model/reference.js';
import type { KneeCountResult, KneeModelResult } from '../../studies/knee-count.js';
import { COLOUR, line } from '../content.js';
import { csvOf, ofName, profilesFigure, statusText, type StudyView } from './view.js';

/** A difference in the criterion under this is not worth a mention (Kass and Raftery, 1995). */
const CLOSE = 2;
const MOST_DRAWN = 5;

/** What else changed when the layers were replaced. */
function replacements({ untied = [], removed_curves = [] }: KneeCountResult): string[] {
  return [
    untied.length > 0 &&
      `These parameters were tied to layers that this study replaces: ${listed(untied)}. Each number that their ties name is kept as a separate parameter, with its bounds and prior. So they do not follow the new knees.`,
    removed_curves.length > 0 &&
      `The knees also replace the smooth curve (${listed(removed_curves)}), because with that curve any number of knees would fit.`,
  ].filter((sentence) => sentence !== false);
}

/** What the ranking says. The models come best first. */
function verdict(
  { of, criterion, independent_points, models }: KneeCountResult,
  [best, ...others]: KneeModelResult[],
  anyAssumed: boolean,
): string[] {
  if (!best) return ['No model could be fitted.'];
  const label = criterion.toUpperCase();
  const atLimit = best.knees === models.length ? ['No larger number of knees was tried. Raise up_to.'] : [];
  if (statusText(best) !== 'ok')
    return [
      `The model that ranks first by ${label}, with ${counted(best.knees, 'knee')}, ${best.status === 'ok' ? `differs from ${listed(best.missed_targets ?? [])} by far more than the stated error` : 'did not converge'}. So the ranking does not tell how many knees the data need.`,
      ...atLimit,
    ];
  const favoured = `By ${label} the ${anyAssumed ? 'measured and assumed targets together' : 'data'} favour ${counted(best.knees, 'knee')}${of === undefined ? '' : ` in ${of}`}, with χ² = ${significant(best.chi2_targets, 3)} for ${significant(independent_points)} independent points.${anyAssumed ? ` The assumed targets give ${significant(best.chi2_assumed, 2)} of that χ².` : ''}`;
  if (others.length === 0) return [favoured, ...atLimit];
  const behind = (model: KneeModelResult): number => (model[criterion] ?? NaN) - (best[criterion] ?? NaN);
  const close = others.filter((model) => behind(model) < CLOSE).map(({ knees }) => String(knees));
  const next =
    close.length > 0
      ? `${listed(close)} would fit about equally well.`
      : `The next best model has ${counted(others[0].knees, 'knee')}, and its ${label} is higher by ${significant(behind(others[0]), 3)}.`;
  return [favoured, next, ...atLimit];
}

export function kneeCountView(study: KneeCountResult, reference: Reference | null): StudyView {
  const { of, criterion, models } = study;
  const anyAssumed = models.some(({ chi2_assumed }) => chi2_assumed !== undefined);
  const label = criterion.toUpperCase();
  const ranked = models.filter(({ rank }) => rank).sort((a, b) => (a.rank ?? 0) - (b.rank ?? 0));
  const knees = models.map((model) => model.knees);
  const scores = models.map((model) => model[criterion] ?? null);
  const chi2 = models.map(({ chi2_targets }) => chi2_targets ?? null);
  const spansDecades =
    ranked.every(({ chi2_targets = 0 }) => chi2_targets > 0) &&
    Math.max(...scores.map((score) => score ?? 0)) > 10 * (ranked[0]?.chi2_targets ?? Infinity);
  return {
    heading: `How many knees${of === undefined ? '' : `: ${of}`}`,
    sentences: [...verdict(study, ranked, anyAssumed), ...replacements(study)],
    method:
      'BIC is χ² + p ln n and AIC is χ² + 2p, for the χ² of the targets, p free parameters and n independent points. Knees may lie anywhere, and have no priors. The result is the number of knees that the data need. The atmosphere may have more.',
    table: {
      columns: ['knees', 'parameters', 'χ²', 'BIC', 'AIC', `rank by ${label}`, 'knee heights (km)', 'status'],
      rows: models.map((m) => [
        String(m.knees),
        ...[m.free_parameters, m.chi2_targets, m.bic, m.aic, m.rank].map((value) => significant(value)),
        (m.knees_km ?? m.profile?.height_km.slice(1, m.knees + 1))?.map((h) => h.toFixed(0)).join(', ') ?? '',
        statusText(m),
      ]),
      textColumns: [6, 7],
    },
    figures: () => [
      {
        id: 'knees-criterion',
        caption: `The misfit and ${label} by the number of knees. The lowest ${label} is best.`,
        panels: [
          {
            x: { title: 'Knees', key: 'knees', whole: true },
            y: { title: `${label} and χ²`, key: 'score', scale: spansDecades ? 'log' : undefined },
            series: [line(label, knees, scores, COLOUR.fit), line('χ²', knees, chi2, COLOUR.others)].flatMap(
              (curve) => [curve, { ...curve, mark: 'points' as const }],
            ),
          },
        ],
      },
      profilesFigure(
        'knees-profiles',
        `The best profile${ofName(of)} for each number of knees.`,
        ranked
          .slice(0, MOST_DRAWN)
          .flatMap(({ knees, profile }) => (profile ? { name: counted(knees, 'knee'), profile } : [])),
        reference,
      ),
    ],
    csv: csvOf(models, {
      knees: (m) => m.knees,
      status: (m) => m.status,
      free_parameters: (m) => m.free_parameters,
      chi2_targets: (m) => m.chi2_targets,
      bic: (m) => m.bic,
      aic: (m) => m.aic,
      rank: (m) => m.rank,
      reason: (m) => m.reason,
      missed_targets: (m) => m.missed_targets?.join('; '),
      ...(anyAssumed && { chi2_assumed: (m) => m.chi2_assumed }),
    }),
  };
}
