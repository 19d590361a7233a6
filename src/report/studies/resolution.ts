import { SDS_IN_95 } from '../../common/constants.js';
import { argMax, significant, sum } from '../../common/numbers.js';
import { atHeights, counted, listed } from '../../common/wording.js';
import { KNOWN_FACTOR, knownSentence, POOR_FACTOR } from '../../inverse/errors/known-by.js';
import type { ProfileResolution, ResolutionResult } from '../../studies/resolution.js';
import { barPanel, COLOUR, line } from '../content.js';
import { parameterTitle } from '../symbols.js';
import { heightFigure, percent, targetLabel, viewsByProfile, type StudyView } from './view.js';

/** The shares of the prior's spread, taken away by the targets, that count as much and as little. */
const SHRINKAGE = { much: 0.9, little: 0.5 };

export function resolutionViews(study: ResolutionResult): StudyView[] {
  return viewsByProfile<ProfileResolution>(study, (part, name, isFirst) =>
    profileView(study, part, name, isFirst),
  );
}

function countSentence({ determined_parameters: total, parameters, targets }: ResolutionResult): string {
  const curves = parameters.filter(({ nodes }) => nodes).length;
  const free = listed([
    ...(curves < parameters.length ? [counted(parameters.length - curves, 'free parameter')] : []),
    ...(curves > 0 ? [counted(curves, 'smooth curve')] : []),
  ]);
  const top = targets[argMax(targets.map((target) => target.determined_parameters))];
  const assumed = targets.filter((target) => target.assumed).map((target) => target.determined_parameters);
  const split =
    assumed.length > 0
      ? ` Measured targets give ${(total - sum(assumed)).toFixed(1)} of them, and assumed targets ${sum(assumed).toFixed(1)}.`
      : '';
  return `The targets determine ${total.toFixed(1)} independent combinations of the model's ${free}; the priors and bounds determine the rest.${split} The largest part, ${top.determined_parameters.toFixed(1)}, comes from ${targetLabel(top)}.`;
}

function heightSentences(part: ProfileResolution, profile: string | undefined): string[] {
  const { height_km, posterior_sd, shrinkage, known_by, rival_distance = [] } = part;
  const factors = posterior_sd.map((sd) => 10 ** (SDS_IN_95 * sd));
  const where = (holds: (share: number, factor: number) => boolean): string =>
    atHeights(height_km, (i) => shrinkage[i] !== null && holds(shrinkage[i], factors[i]));
  const worst = argMax(factors);
  const misleading = where((share, factor) => share > SHRINKAGE.much && factor > KNOWN_FACTOR);
  const rivalled = atHeights(height_km, (i) => rival_distance[i] > Math.log10(factors[i]) + 1e-6);
  return [
    `Linearised at the best fit, ${known_by ? knownSentence(known_by, profile) : `the 95% band of σ is within a factor of ${KNOWN_FACTOR} ${where((_, factor) => factor <= KNOWN_FACTOR)}. This rests on the targets, the priors and the form of the profile together.`}`,
    `The band is wider than a factor of ${POOR_FACTOR} ${where((_, factor) => factor > POOR_FACTOR)}. It is widest at ${significant(height_km[worst])} km: a factor of ${significant(factors[worst], 2)}.`,
    `The targets narrow the prior's spread of lg σ by more than ${percent(SHRINKAGE.much)} ${where((share) => share > SHRINKAGE.much)}, and by less than ${percent(SHRINKAGE.little)} ${where((share) => share < SHRINKAGE.little)}. That is a comparison with the prior, and not the width of a band${misleading === 'nowhere' ? '' : `: ${misleading} the prior is so wide that σ is still uncertain by more than a factor of ${KNOWN_FACTOR}`}.`,
    ...(rivalled === 'nowhere'
      ? []
      : [
          `Another minimum fits about as well, and lies outside this band ${rivalled}. So the band is too narrow there.`,
        ]),
    'The band of "kneefit sample" can be wider, because it includes competing minima, or narrower, because it respects the bounds and is not linearised. Where the two differ, quote the band of "kneefit sample".',
  ];
}

/** The counts belong to no one profile, so only the first view gives them. */
function profileView(
  study: ResolutionResult,
  part: ProfileResolution,
  profile: string | undefined,
  isFirst: boolean,
): StudyView {
  const { height_km, prior_sd, posterior_sd, shrinkage } = part;
  const parameters = study.parameters.filter(({ nodes }) => !nodes);
  return {
    heading: 'Resolution',
    sentences: [...(isFirst ? [countSentence(study)] : []), ...heightSentences(part, profile)],
    method:
      'This study is linearised about the best fit, and takes each prior as a normal distribution of the same spread. The form of the profile links the heights, so the spread also shrinks at heights to which no target is sensitive. The kernels show the heights to which they are sensitive.',
    table: isFirst
      ? {
          columns: ['', 'resolution, in parameters'],
          rows: [
            ...study.targets.map((target) => [
              `by ${targetLabel(target)}`,
              target.determined_parameters.toFixed(2),
            ]),
            ...study.parameters.map(({ name, resolution, nodes }) => [
              `of ${name}${nodes ? ' (a curve)' : ''}`,
              resolution.toFixed(2),
            ]),
          ],
        }
      : undefined,
    figures: () => [
      heightFigure(
        'resolution-spread',
        'The spread of lg σ with the priors alone, and with the targets too.',
        { title: 'Standard deviation of lg σ', key: 'lg_sigma_sd' },
        [
          line('posterior', posterior_sd, height_km, COLOUR.fit),
          line('prior', prior_sd, height_km, COLOUR.others),
        ],
      ),
      heightFigure(
        'resolution-shrinkage',
        'The fraction by which the targets reduce the spread of the prior.',
        { title: '1 − posterior sd / prior sd', key: 'shrinkage', domain: [0, 1] },
        [line('shrinkage', shrinkage, height_km, COLOUR.fit)],
      ),
      ...(isFirst && parameters.length > 0
        ? [
            {
              id: 'resolution-parameters',
              caption: 'How much of each parameter is determined by the targets, and not by its prior.',
              panels: [
                barPanel(
                  parameters.map(({ name }) => parameterTitle(name, '')),
                  { title: 'Resolution', key: 'resolution', domain: [0, 1] },
                  [
                    {
                      name: 'resolution',
                      x: parameters.map(({ resolution }) => resolution),
                      colour: COLOUR.fit,
                    },
                  ],
                ),
              ],
            },
          ]
        : []),
    ],
    csv: {
      columns: ['height_km', 'prior_sd', 'posterior_sd', 'shrinkage', 'factor_95', 'known_by'],
      rows: height_km.map((h, i) => [
        h,
        prior_sd[i],
        posterior_sd[i],
        shrinkage[i],
        10 ** (SDS_IN_95 * posterior_sd[i]),
        part.known_by?.by[i],
      ]),
    },
  };
}
