import { SDS_IN_95 } from '../../common/constants.js';
import { unlessUnsolvable } from '../../common/errors.js';
import { subsetVariance } from '../../common/normal-equations.js';
import { addScaled } from '../../common/numbers.js';
import { atHeights } from '../../common/wording.js';
import { priorSpread } from '../../model/priors.js';
import type { Problem } from '../problem.js';
import type { KnownBy } from '../result.js';
import { freedoms, ownCurves, type Freedom } from './freedoms.js';
import { lgSigmaJacobian } from './uncertainty.js';

/** σ is known where its 95% band lies within this factor. */
export const KNOWN_FACTOR = 2;
/** σ counts as poorly known where its 95% band reaches further than this factor. */
export const POOR_FACTOR = 5;

/** Half the width of the 95% band of lg σ at each height. */
export interface HalfWidths {
  heightsKm: readonly number[];
  lgSigma: readonly number[];
}

type Basis = NonNullable<KnownBy['by'][0]>;

/** The lower triangle of JᵀJ for these rows, flat. */
function gramOf(rows: readonly Float64Array[], size: number): Float64Array {
  const gram = new Float64Array(size * size);
  for (const row of rows)
    for (let j = 0; j < size; j++) for (let k = 0; k <= j; k++) gram[j * size + k] += row[j] * row[k];
  return gram;
}

/** The variance of a quantity from its gradient, given data with these JᵀJ and priors with these spreads. A spread of 0 fixes an unknown. */
function varianceGiven(
  grams: readonly Float64Array[],
  spreads: readonly number[],
): (gradient: Float64Array) => number {
  const size = spreads.length;
  const precision = new Float64Array(size * size);
  for (const gram of grams) addScaled(precision, gram, 1);
  const free = [...spreads.keys()].filter((j) => spreads[j] > 0);
  for (const j of free) precision[j * size + j] += spreads[j] ** -2;
  return subsetVariance(precision, size, free);
}

/** A function that says on what σ of the k-th profile rests at the i-th height of its band. */
function judgeOf(
  problem: Problem,
  values: readonly number[],
  bands: readonly HalfWidths[],
): (k: number, i: number) => Basis {
  const { model, parameters } = problem;
  const added = freedoms(problem, values);
  const rows = problem
    .dataJacobian(values)
    .map((row, i) => Float64Array.of(...row, ...added.map(({ residuals }) => residuals[i])));
  const [measured, assumed] = [false, true].map((isAssumed) =>
    gramOf(
      problem.terms
        .filter(({ target }) => Boolean(target.assumed) === isAssumed)
        .flatMap(({ first, target }) => rows.slice(first, first + target.observed.length)),
      values.length + added.length,
    ),
  );
  const freeOf = (...dropped: Freedom['undoes'][]): number[] => [
    ...parameters.map((parameter, j) => priorSpread(parameter, values[j])),
    ...added.map(({ undoes, spread }) => (dropped.includes(undoes) ? spread : 0)),
  ];
  const asGiven = varianceGiven([measured, assumed], freeOf());
  const fromMeasurements = varianceGiven([measured], freeOf('form', 'priors', 'current'));
  const withAssumptions = varianceGiven([measured, assumed], freeOf('form', 'priors'));
  const withPriors = varianceGiven([measured, assumed], freeOf('form'));
  const priorsAlone = varianceGiven([], freeOf());
  const hasPriors = parameters.some(({ prior }) => prior);
  const slopes = bands.map(({ heightsKm }, k) =>
    lgSigmaJacobian(problem, model.profiles[k], values, heightsKm),
  );

  return (k, i) => {
    const { heightsKm, lgSigma } = bands[k];
    const gradient = Float64Array.of(
      ...slopes[k][i],
      ...added.map((one) => (one.place === k ? one.lgSigma(heightsKm[i]) : 0)),
    );
    // Each test adds its further variance to that of the given band, which need not be the linearised one.
    const allowed = asGiven(gradient) + (Math.log10(KNOWN_FACTOR) ** 2 - lgSigma[i] ** 2) / SDS_IN_95 ** 2;
    if (fromMeasurements(gradient) <= allowed) return 'measurements';
    if (withAssumptions(gradient) <= allowed) return 'assumptions';
    const prior = priorsAlone(gradient);
    // Where no parameter moves σ, the form fixes it. A smooth curve has no form but its prior.
    if (prior < 1e-12) return 'form';
    const isCurve = ownCurves(model, k).length > 0;
    return isCurve || prior <= allowed || (hasPriors && withPriors(gradient) <= allowed) ? 'priors' : 'form';
  };
}

/** For each profile: by what σ is known, at the heights where the given band is narrow enough. All tests are linearised at the values. */
export function knownBy(
  problem: Problem,
  values: readonly number[],
  bands: readonly HalfWidths[],
): KnownBy[] {
  const isKnown = (halfWidth: number): boolean => halfWidth <= Math.log10(KNOWN_FACTOR);
  const judge = bands.some(({ lgSigma }) => lgSigma.some(isKnown))
    ? unlessUnsolvable(() => judgeOf(problem, values, bands))
    : undefined;
  return bands.map(({ heightsKm, lgSigma }, k) => ({
    factor: KNOWN_FACTOR,
    height_km: [...heightsKm],
    by: lgSigma.map((halfWidth, i) => (isKnown(halfWidth) ? (judge?.(k, i) ?? 'untested') : null)),
  }));
}

const BASES = {
  measurements: 'on measurements',
  assumptions: 'on assumptions',
  priors: 'on priors',
  form: 'on the profile’s form',
  untested: 'on grounds that could not be tested',
};

/** Where σ is known, and by what. */
export function knownSentence({ factor, height_km, by }: KnownBy, profileName?: string): string {
  const subject = `σ${profileName ? ` of ${profileName}` : ''} is known within a factor of ${factor} (95%)`;
  if (by.every((basis) => basis === null)) return `${subject} at no height.`;
  const parts = Object.entries(BASES)
    .filter(([basis]) => by.some((one) => one === basis))
    .map(([basis, words]) => `${words} ${atHeights(height_km, (i) => by[i] === basis)}`);
  const unmeasured = by.includes('measurements') ? '' : ' Measurements alone do not suffice.';
  return `${subject} ${atHeights(height_km, (i) => by[i] !== null)}. This rests ${parts.join('; ')}.${unmeasured}`;
}
