import { Complex } from 'complex.js';
import { riccatiWaves } from '../../src/physics/readable/riccati.js';
import { AnalyticCurve, analyticBand, bandFrequenciesHz } from '../../src/physics/analytic-curve.js';
import { nuFromLambda } from '../../src/physics/propagation.js';

/** P_ν(−cos θ) and its derivative by θ, from the hypergeometric series: nothing like the zonal sum that fits use. */
export function legendre(nu, theta) {
  const x = Math.cos(theta / 2) ** 2;
  let [term, value, perX] = [Complex.ONE, Complex.ONE, Complex.ZERO];
  for (let k = 1; k < 12 || term.abs() * k > 1e-13; k++) {
    term = term
      .mul(nu.neg().add(k - 1))
      .mul(nu.add(k))
      .mul(x / (k * k));
    value = value.add(term);
    perX = perX.add(term.mul(k / x));
  }
  return { value, perTheta: perX.mul(-Math.sin(theta) / 2) };
}

export function pointSourcePower(field, nu, frequencyHz, theta) {
  const { value, perTheta } = legendre(nu, theta);
  const amplitude = field === 'magnetic' ? perTheta : value.mul(nu).mul(nu.add(1)).div(frequencyHz);
  return amplitude.mul(Math.PI).div(nu.mul(Math.PI).sin()).abs() ** 2;
}

/** ν(f) of a profile from 4 to 45 Hz, by the readable solver. */
export function readableNu(profile) {
  const band = analyticBand(4, 45);
  const waves = riccatiWaves(profile, bandFrequenciesHz(band), 6371);
  const curve = new AnalyticCurve(band, {
    re: waves.map(({ nu }) => nu.re),
    im: waves.map(({ nu }) => nu.im),
  });
  return (f) => nuFromLambda(curve.lambdaAt(f));
}

/** A station's power spectrum: storms at distances that lie on no default ring, a floor, 2% noise and two lines. */
export function noisySpectrum(nuAt, field, frequenciesHz, random) {
  const storms = [
    [4.2, 0.5],
    [8.1, 1],
    [10.9, 0.8],
    [13.8, 0.6],
  ];
  const clean = frequenciesHz.map(
    (f) =>
      storms.reduce(
        (total, [distanceMm, strength]) =>
          total + strength * pointSourcePower(field, nuAt(f), f, distanceMm / 6.371),
        0,
      ) *
      (f / 14) ** -0.6,
  );
  const floor = 0.15 * Math.min(...clean);
  const lines = (f) =>
    1 + 3 * Math.exp(-(((f - 16.7) / 0.12) ** 2)) + 0.8 * Math.exp(-(((f - 25) / 0.15) ** 2));
  return frequenciesHz.map((f, i) => (clean[i] + floor) * lines(f) * Math.exp(0.02 * random.normal()));
}
