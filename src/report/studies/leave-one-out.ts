import { argMax, significant } from '../../common/numbers.js';
import { listed } from '../../common/wording.js';
import type { LeaveOneOutResult } from '../../studies/leave-one-out.js';
import { barPanel, COLOUR, line, upright } from '../content.js';
import { BY_NAME } from '../palette.js';
import { parameterTitle } from '../symbols.js';
import {
  csvOf,
  heightFigure,
  ofName,
  statusText,
  targetLabel,
  viewsByProfile,
  type StudyView,
} from './view.js';

const MOST_DRAWN = 5;

export function leaveOneOutViews(study: LeaveOneOutResult): StudyView[] {
  return viewsByProfile(study, (part: Heights, name, isFirst) => profileView(study, part, name, isFirst));
}

type Heights = Pick<LeaveOneOutResult, 'height_km' | 'lg_sigma_sd'>;

/** Conflicts belong to no one profile, so only the first view tells of them. */
function profileView(
  { omissions }: LeaveOneOutResult,
  { height_km, lg_sigma_sd }: Heights,
  profile: string | undefined,
  isFirst: boolean,
): StudyView {
  const rows = omissions.map((omission) => {
    const { lg_sigma_shift: shifts, lg_sigma_sd: sds } =
      profile === undefined ? omission : (omission.profiles?.[profile] ?? {});
    const growths = sds?.map((sd, i) => (lg_sigma_sd[i] > 1e-9 ? sd / lg_sigma_sd[i] : 1));
    const [moved, grown] = [argMax(shifts?.map(Math.abs) ?? []), argMax(growths ?? [])];
    const { left_out: name, assumed, what } = omission;
    const label = targetLabel({ name, assumed: assumed && !/assumed/i.test(name) });
    return {
      ...omission,
      label,
      legend: what === 'prior' ? `prior of ${parameterTitle(name.replace(/ prior$/, ''), '')}` : label,
      lg_sigma_shift: shifts,
      lg_sigma_sd: sds,
      shift: shifts?.[moved],
      shiftKm: shifts && height_km[moved],
      growth: growths?.[grown],
      growthKm: growths && height_km[grown],
    };
  });
  const byShift = rows
    .filter(({ shift }) => shift !== undefined)
    .sort((a, b) => Math.abs(b.shift ?? 0) - Math.abs(a.shift ?? 0));
  const narrowing = rows
    .filter(({ growth = 0 }) => growth > 1.5)
    .sort((a, b) => (b.growth ?? 0) - (a.growth ?? 0));
  const conflicts = rows.filter((row) => row.conflicts);
  const unexplained = rows.filter((row) => row.unexplained).map(({ label }) => label);
  const names = rows.map(({ legend }) => legend);
  const assumed = rows
    .filter((row) => row.assumed)
    .sort((a, b) => (b.members?.length ?? 1) - (a.members?.length ?? 1));
  const hasGroups = rows.some((row) => row.assumed ?? row.members);
  const disagreements = !isFirst
    ? []
    : [
        conflicts.length > 0
          ? `These items conflict with the rest: ${listed(conflicts.map((row) => `${row.label} (without it χ² falls by ${significant(row.chi2_drop, 3)}${row.relieves ? `, and ${row.relieves} improves most` : ''})`))}.`
          : `No ${unexplained.length > 0 ? 'item pulls the rest from their best fit' : 'target or prior conflicts with the rest'}.`,
        ...(unexplained.length > 0
          ? [
              `The fit does not match ${listed(unexplained)}, but the other targets fit no better without it. Either the model cannot match it, or the others have much more weight.`,
            ]
          : []),
      ];
  return {
    heading: 'Leave one out',
    despiteMisfit: disagreements,
    sentences: [
      ...disagreements,
      ...byShift
        .slice(0, 1)
        .filter((row) => row !== assumed[0])
        .map(
          (row) =>
            `The profile${ofName(profile)} moves most without ${row.label}: by ${significant(row.shift, 2)} in lg σ at ${significant(row.shiftKm)} km.`,
        ),
      ...assumed
        .slice(0, 1)
        .filter(({ shift }) => shift !== undefined)
        .map(
          (row) =>
            `With only the measured targets, lg σ${ofName(profile)} moves by up to ${significant(Math.abs(row.shift ?? 0), 2)}, at ${significant(row.shiftKm)} km, and its error grows by up to ×${significant(row.growth, 2)}, at ${significant(row.growthKm)} km.`,
        ),
      narrowing.length > 0
        ? `The error of lg σ${ofName(profile)} grows most without ${listed(narrowing.slice(0, 4).map((row) => `${row.label} (×${significant(row.growth, 2)} at ${significant(row.growthKm)} km)`))}.`
        : `Leaving out any one item increases the error of lg σ${ofName(profile)} by less than 50% at every height.`,
    ],
    method:
      'Each row is a new fit without one item: a target, a prior or a group of targets. An item of n independent points conflicts with the rest if removing it lowers the total χ² by more than n + 3√(2n), and the χ² of the rest by more than 1. Errors are linearised. The priors of a smooth curve are never left out.',
    table: {
      columns: ['left out', 'χ² falls by', 'lg σ moves', 'at km', 'error grows', 'at km', 'note'],
      rows: rows.map((row) => [
        row.label,
        row.chi2_drop?.toFixed(2) ?? '–',
        row.shift?.toFixed(2) ?? '–',
        significant(row.shiftKm),
        row.growth === undefined ? '–' : `×${row.growth.toFixed(1)}`,
        significant(row.growthKm),
        [
          row.members && `group of ${row.members.length}`,
          row.conflicts && 'conflicts',
          row.unexplained && 'not matched',
          statusText(row) !== 'ok' && statusText(row),
        ]
          .filter(Boolean)
          .join(', '),
      ]),
      textColumns: [0, 6],
    },
    figures: () => [
      heightFigure(
        'leave-one-out-shift',
        'The change of the profile when one item is left out, for the items with the largest effect.',
        { title: 'Change in lg σ', key: 'lg_sigma_shift' },
        [
          upright(0, height_km),
          ...byShift
            .slice(0, MOST_DRAWN)
            .map((row) => line(row.legend, row.lg_sigma_shift ?? [], height_km, BY_NAME)),
        ],
      ),
      heightFigure(
        'leave-one-out-error',
        'The error of lg σ when one item is left out, for the items with the largest effect.',
        { title: 'Standard deviation of lg σ', key: 'lg_sigma_sd' },
        [
          line('with all', lg_sigma_sd, height_km, COLOUR.observed),
          ...narrowing
            .slice(0, MOST_DRAWN)
            .map((row) => line(row.legend, row.lg_sigma_sd ?? [], height_km, BY_NAME)),
        ],
      ),
      ...(isFirst
        ? [
            {
              id: 'leave-one-out-chi2',
              caption: 'How far the total χ² falls without each item.',
              panels: [
                barPanel(names, { title: 'Fall in χ²', key: 'chi2_drop' }, [
                  { name: 'fall', x: rows.map(({ chi2_drop }) => chi2_drop ?? null), colour: COLOUR.fit },
                ]),
              ],
            },
          ]
        : []),
    ],
    csv: csvOf(rows, {
      left_out: (r) => r.left_out,
      what: (r) => r.what,
      status: (r) => r.status,
      independent_points: (r) => r.independent_points,
      chi2_drop: (r) => r.chi2_drop,
      conflicts: (r) => r.conflicts,
      unexplained: (r) => r.unexplained,
      relieves: (r) => r.relieves,
      own_chi2: (r) => r.own_chi2,
      lg_sigma_shift: (r) => r.shift,
      shift_at_km: (r) => r.shiftKm,
      error_growth: (r) => r.growth,
      growth_at_km: (r) => r.growthKm,
      reason: (r) => r.reason,
      missed_targets: (r) => r.missed_targets?.join('; '),
      ...(hasGroups && { assumed: (r) => r.assumed ?? false, members: (r) => r.members?.join('; ') }),
    }),
  };
}
