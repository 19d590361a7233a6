import { Complex } from 'complex.js';
import { wavenumberPerKm } from '../common/constants.js';
import { nuFromLambda } from './propagation.js';

type HeightsKm = { electric: Complex; magnetic: Complex };

/** Eqs. (11) to (14) of Kudintseva et al. (2016), where α is in dB/Mm. */
function ishaqJonesS2(f: number): Complex {
  const lnF = Math.log(f);
  const alpha = 0.063 * f ** 0.64;
  const s = new Complex(1.64 - 0.1759 * lnF + 0.01791 * lnF ** 2, (-5.49 * alpha) / f);
  return s.mul(s);
}

// The constants of the next three are those that the schupy package uses.

function mushtakWilliams(f: number): HeightsKm {
  const zeta = 4 + 6.5 * (1 / f - 1 / 8);
  return {
    electric: new Complex(
      55 + 2.9 * Math.log(f / 10) - 2.7 * Math.log(1 + (10 / f) ** 2),
      1.45 * Math.PI + 5.4 * Math.atan(10 / f),
    ),
    magnetic: new Complex(96.5 - zeta * Math.log(f / 8), (-Math.PI * zeta) / 2),
  };
}

function kulakMlynarczykNight(f: number): HeightsKm {
  const L = Math.log(f / 7.7);
  const x = (7.7 / f) ** 0.813;
  return {
    electric: new Complex(67.5 + 2 * L - 2.54 * x - 2.72 * x * x, 3.14 + 8.7 * x - 1.92 * x * x),
    magnetic: new Complex(114.7 - 8.4 * L, -(13.2 - 2 * L)),
  };
}

function kulakMlynarczykDay(f: number): HeightsKm {
  const L = Math.log(f / 7.7);
  const y = 1.7 / f;
  return {
    electric: new Complex(
      51.1 - 1.9 * Math.log(y) - 2.45 * y ** 0.822 - 2.84 * y ** 1.645,
      2.98 + 8.8 * y ** 0.822 - 1.86 * y ** 1.645,
    ),
    magnetic: new Complex(101.5 - 3.1 * L, -(7 - 0.9 * L)),
  };
}

/** S² = h_m/h_e, of the mean heights where there are several. */
function heightRatio(...models: ((f: number) => HeightsKm)[]): (f: number) => Complex {
  return (f) => {
    const heights = models.map((model) => model(f));
    const total = (key: keyof HeightsKm): Complex =>
      heights.reduce((sum, h) => sum.add(h[key]), Complex.ZERO);
    return total('magnetic').div(total('electric'));
  };
}

const S2_OF_MODEL = {
  'ishaq-jones': ishaqJonesS2,
  'mushtak-williams': heightRatio(mushtakWilliams),
  'kulak-mlynarczyk': heightRatio(kulakMlynarczykDay, kulakMlynarczykNight),
  'kulak-mlynarczyk-day': heightRatio(kulakMlynarczykDay),
  'kulak-mlynarczyk-night': heightRatio(kulakMlynarczykNight),
};

export type PublishedModel = keyof typeof S2_OF_MODEL;
export const PUBLISHED_MODELS = Object.keys(S2_OF_MODEL) as PublishedModel[];

/** ν of a published heuristic model, with λ = (kaS)². */
export function publishedNu(model: PublishedModel, frequencyHz: number, radiusKm: number): Complex {
  return nuFromLambda(S2_OF_MODEL[model](frequencyHz).mul((wavenumberPerKm(frequencyHz) * radiusKm) ** 2));
}
