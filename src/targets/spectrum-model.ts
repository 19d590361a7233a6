import { wavenumberPerKm } from '../common/constants.js';
import { median, significant, sum } from '../common/numbers.js';
import { listed } from '../common/wording.js';
import type { Dispersion } from '../physics/dispersion.js';
import { PointSources, type WaveField } from '../physics/point-source.js';
import { robustResidual, runningMedian, SourceFit, type MeasuredPower } from './source-fit.js';
import type { Target } from './target.js';
import type { Whitening } from './whitening.js';

/** The source spectrum is a power of f over this. */
const PIVOT_HZ = 14;
/** A bin this many standard deviations above the model is reported as interference. */
const LINE_DEVIATIONS = 4;
/** So is one that far above the running median, and at least this far in ln power: more than a resonance's peak stands out. */
const LEAST_LINE = 0.2;
const MEDIAN_REACH_HZ = 0.6;
const COARSE_BIN_HZ = 0.21;
/** A relative error that leaves a bin no weight. */
const IGNORED = 1e3;
const NU_STEP = 1e-6;

export interface MeasuredSpectrum {
  field: WaveField;
  /** In rising order. */
  frequenciesHz: number[];
  observed: number[];
  error: number[];
  /** For the errors of these bins, if they are correlated. */
  whitening: (bins: readonly number[]) => Whitening | undefined;
  /** Power is `observed` to this exponent: 1, or 2 for an amplitude. */
  exponent: number;
  distancesMm: number[];
}

/** How a cavity predicts a measured spectrum, with the sources solved for anew each time. */
export function spectrumPrediction(
  { field, frequenciesHz, observed, error, whitening, exponent, distancesMm }: MeasuredSpectrum,
  radiusKm: number,
): Required<Pick<Target, 'predict' | 'rough' | 'derivative' | 'residual' | 'details'>> &
  Pick<Target, 'whiten'> {
  const count = distancesMm.length;
  const sources = new PointSources(
    field,
    distancesMm.map((distance) => (1000 * distance) / radiusKm),
    wavenumberPerKm(frequenciesHz[frequenciesHz.length - 1]) * radiusKm,
  );
  // In units of its median, so that nothing depends on the unit of the file.
  const unit = median(observed);
  const power = observed.map((value) => (value / unit) ** exponent);
  const binHz = median(frequenciesHz.slice(1).map((f, i) => f - frequenciesHz[i]));
  // In coarse bins a line cannot be told from a resonance, so they are not smoothed.
  const smoothed = runningMedian(
    power,
    binHz > COARSE_BIN_HZ ? 0 : Math.min(200, Math.ceil(MEDIAN_REACH_HZ / binHz)),
  );
  const stated = error.map((sd, i) => sd / observed[i]);
  // The robust loss alone would withstand an evident line, but would count it as misfit.
  const relativeError = stated.map((sd, i) =>
    Math.log(power[i] / smoothed[i]) > Math.max(LEAST_LINE, LINE_DEVIATIONS * exponent * sd) ? IGNORED : sd,
  );
  // A bin that is ignored must tell nothing about the errors of its neighbours.
  const whiten = whitening([...power.keys()].filter((i) => relativeError[i] !== IGNORED));
  const data: MeasuredPower = {
    lnFrequency: frequenciesHz.map((f) => Math.log(f / PIVOT_HZ)),
    power,
    lnError: relativeError.map((sd) => exponent * sd),
    smoothed,
    whiten,
  };

  function powers(re: number, im: number, i: number, out: Float64Array, offset: number): void {
    sources.powers(re * (re + 1) - im * im, im * (2 * re + 1), frequenciesHz[i], out, offset);
  }
  // A Jacobian follows the residuals at the same point, and would repeat their fit.
  let latest: { nu: Dispersion; fit: SourceFit } | undefined;
  function fitSources(nu: Dispersion): SourceFit {
    if (latest?.nu.re.every((re, i) => re === nu.re[i] && latest?.nu.im[i] === nu.im[i])) return latest.fit;
    const basis = new Float64Array(power.length * count);
    for (let i = 0; i < power.length; i++) powers(nu.re[i], nu.im[i], i, basis, i * count);
    latest = { nu, fit: new SourceFit(data, basis) };
    return latest.fit;
  }
  const asObserved = (fit: SourceFit): number[] => fit.model.map((value) => unit * value ** (1 / exponent));

  return {
    whiten,
    predict: (cavity) => asObserved(fitSources(cavity.nu(frequenciesHz))),
    residual(i, predicted) {
      const [residual, slope] = robustResidual(Math.log(predicted / observed[i]) / relativeError[i]);
      return [residual, slope / (relativeError[i] * predicted)];
    },
    rough: true,
    derivative(cavity, rows) {
      const { re, im } = cavity.nu(frequenciesHz);
      const fit = fitSources({ re, im });
      const moved = new Float64Array(count);
      const lnSlope = (i: number, dRe: number, dIm: number): number => {
        powers(re[i] + dRe, im[i] + dIm, i, moved, 0);
        return (fit.modelAt(i, moved, 0) / fit.model[i] - 1) / NU_STEP;
      };
      frequenciesHz.forEach((f, i) =>
        cavity.addNu(rows[i], f, lnSlope(i, NU_STEP, 0), lnSlope(i, 0, NU_STEP)),
      );
      fit.project(rows);
      asObserved(fit).forEach((predicted, i) =>
        rows[i].forEach((value, j) => (rows[i][j] = (value * predicted) / exponent)),
      );
    },
    details(cavity) {
      const fit = fitSources(cavity.nu(frequenciesHz));
      const predicted = asObserved(fit);
      const strengths = fit.strengths.slice(0, count);
      const total = sum(strengths) || 1;
      const excess = observed.map((value, i) => Math.log(value / predicted[i]) / stated[i]);
      const linesHz = frequenciesHz.filter(
        (_, i) =>
          excess[i] >
          Math.max(LINE_DEVIATIONS, ...excess.slice(Math.max(0, i - 2), i), ...excess.slice(i + 1, i + 3)),
      );
      return {
        median_misfit_percent: median(predicted.map((value, i) => 100 * Math.abs(value / observed[i] - 1))),
        source_slope: fit.slope,
        noise_floor: unit * fit.strengths[count] ** (1 / exponent),
        total_source_strength: unit ** exponent * sum(strengths),
        ignored_bins: relativeError.filter((sd) => sd === IGNORED).length,
        lines_Hz:
          listed(
            linesHz.map((f) => significant(f)),
            12,
          ) || 'none',
        distance_Mm: distancesMm,
        source_share: strengths.map((strength) => strength / total),
      };
    },
  };
}
