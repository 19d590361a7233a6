import { isEarth } from '../../common/constants.js';
import { counted, listed } from '../../common/wording.js';
import { placeText } from '../../physics/globe/validity.js';
import { hybrid } from '../../profile/hybrid.js';
import type { CompareResult } from '../../studies/compare.js';
import type { FieldResult, PlacePair } from '../../studies/field/result.js';
import type { ReproduceResult } from '../../studies/reproduce.js';
import type { Credits } from './credits.js';
import { CIRCUIT, fieldWords, hybridWords, terminatorWords, waveguideSentences } from './model.js';
import { allNamed, figure, named, paragraph, places } from './prose.js';
import { publishedModel } from './targets.js';

// The commands that predict from given profiles, and have no config.

export function comparisonParagraph(result: CompareResult | ReproduceResult, credits: Credits): string {
  const { profiles, radius_km, current_density_pA_per_m2 } = result;
  const names = profiles.map(({ name, profile, lg_sigma_rms_from_hybrid }) =>
    lg_sigma_rms_from_hybrid === 0 && profile.height_km.length === hybrid.heightsKm.length
      ? hybridWords(credits)
      : `the profile ${named(name)}`,
  );
  const agreeing =
    result.command === 'reproduce' &&
    result.claims.filter(({ agrees, by_rounding }) => agrees || by_rounding).length;
  return paragraph(
    `We computed the ELF propagation, the Schumann resonances and the DC circuit for ${listed(names, Infinity)}, with lg σ linear in height between the nodes.`,
    waveguideSentences(
      profiles.map(({ name, profile }) => ({ name, geomagnetic: profile.geomagnetic })),
      radius_km,
      credits,
    ),
    isEarth(radius_km) && `The results were compared with ${publishedModel('ishaq-jones', credits)}.`,
    CIRCUIT,
    `We took j = ${figure(current_density_pA_per_m2)} pA/m² for every profile.`,
    profiles.map(
      ({ name, band_95 }) =>
        band_95 &&
        `The 95% band of ${named(name)} is ${band_95.kind === 'linearised' ? 'linearised about its fit' : 'that of its posterior'}.`,
    ),
    result.command === 'reproduce' && [
      `Of ${result.claims.length} comparisons with numbers that ${credits.inText('kudintseva2016')} state for the hybrid profile, ${agreeing} agreed to within rounding.`,
      `The profile “fit” is the result of kneefit’s default config${result.seed === undefined ? '' : ` (random seed ${result.seed})`}, which assumes some of that paper’s values.`,
    ],
  );
}

const place = ([latitudeDeg, longitudeDeg]: PlacePair): string => placeText({ latitudeDeg, longitudeDeg });

export function fieldParagraph(result: FieldResult, credits: Credits): string {
  const {
    name,
    cavity,
    station,
    source,
    sources = [],
    spectra,
    fields = [],
    times,
    time,
    subsolar,
    draws,
    measured = [],
  } = result;
  const frequenciesHz = spectra?.frequency_Hz ?? fields.map(({ frequency_Hz }) => frequency_Hz);
  const heights =
    publishedModel(name, credits) ??
    `a full-wave solution for ${name === 'hybrid' ? hybridWords(credits) : `the conductivity of ${named(name)}`}`;
  const placeCount = new Set(sources.map((row) => [row.latitude_deg, row.longitude_deg].join())).size;
  return paragraph(
    `We computed the ${source ? 'field' : 'power spectra'} at ${place(station)}, at ${places(frequenciesHz)} Hz, from the two-dimensional telegraph equation (${credits.inBrackets('madden1965', 'kirillov2002')}) on a sphere of radius ${figure(result.radius_km)} km. This equation describes only the zeroth mode.`,
    `The electric and magnetic heights came from ${heights}.`,
    Boolean(draws) &&
      `They are the means over ${draws} draws of the posterior${result.bands ? ', and the bands come from the single draws' : ''}.`,
    (result.geomagnetic ?? []).map(
      ({ side, field }) =>
        `The conductivity${side === 'uniform' ? '' : ` by ${side}`} was that along ${fieldWords(field)}.`,
    ),
    result.geomagnetic && 'As an approximation, this field entered only through the magnetic height.',
    cavity.kind === 'uniform'
      ? 'The cavity was uniform.'
      : `The cavity had a day side and a night side, with ${terminatorWords(cavity)}.`,
    times
      ? `The calculation was made for ${times.length} times from ${times[0].time} to ${times[times.length - 1].time}.`
      : subsolar && `The Sun was over ${place(subsolar)}${time ? `, as at ${time}` : ''}.`,
    source
      ? `The source was a vertical current moment of 1 A·m at ${place(source)}.`
      : `The lightning was assumed to lie in ${counted(placeCount, 'place')} with given intensities, and its strokes were added in power. The spectra are two-sided, so a one-sided spectrum is twice as large.`,
    result.warnings.some((warning) => warning.includes('are illustrative')) &&
      '**These sources are illustrative, and are not observations of lightning.**',
    measured.length > 0 &&
      `The one-sided prediction was compared with the measured spectra in ${allNamed([...new Set(measured.map(({ file }) => file))])}, with a constant factor taken out.`,
  );
}
