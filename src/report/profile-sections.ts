import { SDS_IN_95 } from '../common/constants.js';
import { significant } from '../common/numbers.js';
import { atHeights, listed } from '../common/wording.js';
import type { BandedProfile, FitResult } from '../inverse/result.js';
import { eachProfile } from '../model/model.js';
import {
  bandAbout,
  line,
  profileColour,
  profileLine,
  profilePanel,
  type Axis,
  type Figure,
  type Section,
  type Series,
} from './content.js';
import { kneesYaml } from './fit-files.js';
import { assumedSentences, kneeSentences, minimaSentence } from './fit-sentences.js';
import { BY_NAME } from './palette.js';
import { referenceLines, storedReference } from './reference.js';

const RIVALS_DRAWN = 4;

function bandSeries(name: string, { band }: BandedProfile, colour: number, sds = SDS_IN_95): Series {
  const [low, high] = [-sds, sds].map((by) => band.lg_sigma.map((lg, i) => lg + by * band.lg_sigma_sd[i]));
  return bandAbout(profileLine(name, band, colour), low, high, sds > 1 ? undefined : 0.3);
}

/** @param key the name of the profile that it shows, if it is one of several */
export function sigmaFigure(
  id: string,
  key: string | undefined,
  caption: string,
  series: Series[],
  x?: Axis,
): Figure {
  return {
    id: key ? `${id}-of-${key}` : id,
    caption: key ? `${key}: ${caption}` : caption,
    panels: [profilePanel(series, x)],
  };
}

export function profilesSection(result: FitResult): Section {
  const profiles = eachProfile(result);
  const beside = referenceLines(storedReference(result));
  const several = profiles.length > 1;
  const linearised =
    'The bands are linearised about this one minimum; “kneefit sample” gives the full posterior.';
  const together = sigmaFigure('profile', undefined, `The fitted profiles. ${linearised}`, [
    ...profiles.map(({ key = '', profile }, k) => profileLine(key, profile, profileColour(k))),
    ...beside,
    ...profiles.map((one, k) => bandSeries(`${one.key}, 95% band`, one, profileColour(k))),
  ]);
  const singly = profiles.map((one, k) =>
    sigmaFigure('profile', several ? one.key : undefined, `The fitted profile. ${linearised}`, [
      profileLine(one.key ?? 'fit', one.profile, profileColour(k)),
      ...beside,
      bandSeries('68% band', one, profileColour(k), 1),
      bandSeries('95% band', one, profileColour(k)),
    ]),
  );
  const widest = Math.max(...profiles.flatMap(({ band }) => band.lg_sigma_sd));
  const errors = sigmaFigure(
    'profile-error',
    undefined,
    'The linearised error of lg σ. An error of 0.3 is a factor of 2 in σ.',
    profiles.map(({ key = 'fit', band }, k) => line(key, band.lg_sigma_sd, band.height_km, profileColour(k))),
    { title: 'Standard deviation of lg σ', key: 'lg_sigma_sd', domain: [0, 1.05 * widest || 1] },
  );
  return {
    heading: several ? 'The profiles' : 'The profile',
    figures: [...(several ? [together] : []), ...singly, errors],
  };
}

export function assumedSections(result: FitResult): Section[] {
  const { without_assumed: without, targets } = result;
  if (!without) return [];
  const [fitted, refitted] = [eachProfile(result), eachProfile(without)];
  const where = refitted.map(({ key, band: after }, k) => {
    const { height_km, lg_sigma, lg_sigma_sd } = fitted[k].band;
    const left = atHeights(
      height_km,
      (i) => Math.abs(after.lg_sigma[i] - lg_sigma[i]) > SDS_IN_95 * lg_sigma_sd[i],
    );
    return `${key ?? 'The profile'} ${left === 'nowhere' ? 'lies inside the fit’s 95% band' : `lies outside the fit’s 95% band ${left}`}.`;
  });
  const names = targets.filter(({ assumed }) => assumed).map(({ name }) => name);
  return [
    {
      heading: 'Without the assumed targets',
      paragraphs: [
        `A second fit leaves out ${listed(names)}. It starts from the best minima of the first fit and from new random values. It keeps the priors, j and the form of the profile. Its total χ² is ${significant(without.chi2, 3)}.`,
        ...assumedSentences(result, true).map((sentence, k) => `${sentence} ${where[k]}`),
      ],
      figures: refitted.map((one, k) =>
        sigmaFigure(
          'without-assumed',
          one.key,
          'The fit with and without the assumed targets, each with its linearised 95% band.',
          [
            profileLine('all targets', fitted[k].profile, profileColour(k)),
            profileLine('measured targets', one.profile, profileColour(fitted.length + 1)),
            bandSeries('all targets, 95% band', fitted[k], profileColour(k)),
            bandSeries('measured targets, 95% band', one, profileColour(fitted.length + 1)),
          ],
        ),
      ),
    },
  ];
}

export function kneeSections(result: FitResult): Section[] {
  if (!result.knee_model) return [];
  const [fitted, models] = [eachProfile(result), eachProfile(result.knee_model)];
  return [
    {
      heading: 'The knee model that approximates the fit',
      paragraphs: [
        ...kneeSentences(result),
        'This model is fitted to the profile, and not to the targets. Heights where the band is narrow have more weight. The block below can be pasted into a config. It is also in the run folder, as a YAML file that any command accepts as a PROFILE.',
      ],
      figures: models.map(({ key, profile }, k) =>
        sigmaFigure('knees', key, 'The fit, and the knee model that best approximates it.', [
          profileLine(key ?? 'fit', fitted[k].profile, profileColour(k)),
          profileLine('knee model', profile, profileColour(fitted.length + 2)),
          bandSeries('95% band', fitted[k], profileColour(k)),
        ]),
      ),
      command: models
        .map((model) => `${model.key ? `# ${model.key}\n` : ''}${kneesYaml(model)}`)
        .join('\n\n'),
    },
  ];
}

export function minimaSection(result: FitResult): Section {
  const { minima, chi2 } = result;
  const rows = minima.map((minimum, i) => [
    `${i + 1}${minimum.converged === false ? ' (not converged)' : ''}`,
    significant(minimum.chi2),
    significant(Math.max(0, minimum.chi2 - chi2.total), 3),
    String(minimum.starts),
    minimum.lg_sigma_distance.toFixed(2),
  ]);
  const drawn = minima.length > 1 ? minima.slice(0, RIVALS_DRAWN) : [];
  const caption =
    'The profiles of the best minima. A minimum whose χ² is within about 4 of the lowest fits equally well.';
  return {
    heading: 'Competing minima',
    paragraphs: [minimaSentence(result)],
    tables:
      rows.length > 0
        ? [{ columns: ['minimum', 'total χ²', 'Δχ²', 'starts', 'greatest difference in lg σ'], rows }]
        : [],
    figures: (drawn.length > 0 ? eachProfile(result) : []).map(({ key }, k) =>
      sigmaFigure(
        'minima',
        key,
        caption,
        drawn.map((minimum, i) =>
          profileLine(
            `${i + 1}: χ² = ${significant(minimum.chi2)}`,
            eachProfile(minimum)[k].profile,
            // The first minimum is the fit.
            i === 0 ? profileColour(k) : BY_NAME,
          ),
        ),
      ),
    ),
  };
}
