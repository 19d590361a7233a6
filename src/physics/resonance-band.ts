import { SolveError } from '../common/errors.js';
import { AnalyticCurve, analyticBand, bandFrequenciesHz } from './analytic-curve.js';
import type { ChebyshevBand } from './chebyshev.js';
import type { Dispersion } from './dispersion.js';
import { crossingHz, eigenfrequencyHz, peakHz, qualityFactor, roughResonanceHz } from './resonances.js';

export type ResonanceQuantity = 'crossing' | 'peak' | 'eigenfrequency' | 'q' | 'width' | 'half-width';

/** The band reaches this factor beyond the resonances of a cavity with c/v = 1.3. */
const MARGIN = 1.5;

/** Resonances from one solve at fixed frequencies, for fits and studies that need them by the million. */
export class ResonanceBand {
  private readonly band: ChebyshevBand;
  /** Where ν is needed. */
  readonly frequenciesHz: number[];

  /** @param scale where the resonances are expected, against those of that cavity */
  constructor(
    modes: readonly number[],
    private readonly radiusKm: number,
    private readonly scale = 1,
  ) {
    this.band = analyticBand(
      (Math.min(1, scale) * roughResonanceHz(Math.min(...modes), radiusKm)) / MARGIN,
      Math.max(1, scale) * roughResonanceHz(Math.max(...modes), radiusKm) * MARGIN,
    );
    this.frequenciesHz = bandFrequenciesHz(this.band);
  }

  /** A function that gives any quantity of any of the modes, or throws a SolveError. Widths are 2 Im f and Im f. */
  reader(nu: Dispersion): (mode: number, quantity: ResonanceQuantity) => number {
    const curve = new AnalyticCurve(this.band, nu);
    const lambdaAt = (f: number): ReturnType<AnalyticCurve['lambdaAt']> => {
      if (!(f > 0.85 * this.band.lowHz && f < 1.15 * this.band.highHz))
        throw new SolveError(`A resonance lies more than a factor of ${MARGIN} from where it was expected.`);
      return curve.lambdaAt(f);
    };
    const crossings: number[] = [];
    return (mode, quantity) => {
      const crossing = (crossings[mode] ??= crossingHz(
        lambdaAt,
        mode,
        this.scale * roughResonanceHz(mode, this.radiusKm),
      ));
      if (quantity === 'crossing') return crossing;
      if (quantity === 'peak') return peakHz(lambdaAt, mode, crossing);
      const f = eigenfrequencyHz(curve, mode, crossing);
      return { eigenfrequency: f.re, q: qualityFactor(f), width: 2 * f.im, 'half-width': f.im }[quantity];
    };
  }
}
