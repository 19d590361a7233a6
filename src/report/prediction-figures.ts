import { significant } from '../common/numbers.js';
import type { BandCurves, CavityPredictions, Predictions } from '../model/predictions.js';
import {
  COLOUR,
  FREQUENCY_AXIS,
  HEIGHT_AXIS,
  line,
  MINUS_IM_NU_AXIS,
  profileColour,
  profilePanel,
  RE_NU_AXIS,
  type Axis,
  type Panel,
  type Series,
} from './content.js';

/** The panels that set profiles side by side. They are those of the paper's figures. */

export const SPECTRUM_CAPTION =
  'Spectrum of the vertical electric field for lightning that is uniform over the globe.';

function lines<One extends { name: string; isReference?: boolean }>(
  all: readonly One[],
  points: (one: One) => [x: number[], y: number[]],
): Series[] {
  const reference =
    all.findLast(({ isReference }) => isReference) ?? all.find(({ name }) => name === 'hybrid');
  const others = all.filter((one) => one !== reference);
  return all.map((one) =>
    line(one.name, ...points(one), one === reference ? COLOUR.hybrid : profileColour(others.indexOf(one))),
  );
}

export function sigmaPanel(predictions: readonly Predictions[]): Panel {
  return profilePanel(lines(predictions, ({ profile }) => [profile.lg_sigma, profile.height_km]));
}

const BAND_QUANTITIES = {
  re: { axis: RE_NU_AXIS, values: (band: BandCurves) => band.nu_re },
  im: { axis: MINUS_IM_NU_AXIS, values: (band: BandCurves) => band.nu_im.map((im) => -im) },
  power: {
    axis: { title: 'Power of E_r (arbitrary units)', key: 'power' },
    values: (band: BandCurves) => band.power.map((power) => 1000 * power),
  },
} satisfies Record<string, { axis: Axis; values: (band: BandCurves) => number[] }>;

/** @param ishaqJones is drawn beside them, on Earth */
export function bandPanels(
  predictions: readonly CavityPredictions[],
  ishaqJones: BandCurves | undefined,
  quantity: keyof typeof BAND_QUANTITIES,
): Panel[] {
  const { axis, values } = BAND_QUANTITIES[quantity];
  const panel = (y: Axis, shown: (band: BandCurves) => number[]): Panel => ({
    x: FREQUENCY_AXIS,
    y,
    series: [
      ...(ishaqJones
        ? [line('Ishaq-Jones', ishaqJones.frequency_Hz, shown(ishaqJones), COLOUR.observed)]
        : []),
      ...lines(predictions, ({ band }) => [band.frequency_Hz, shown(band)]),
    ],
  });
  if (!ishaqJones || quantity === 'power') return [panel(axis, values)];
  // The curves nearly coincide, so their differences get a panel of their own.
  const reference = values(ishaqJones);
  const differences = panel({ title: 'Difference (%)', key: 'difference_percent' }, (band) =>
    values(band).map((value, i) => 100 * (value / reference[i] - 1)),
  );
  return [panel(axis, values), { ...differences, heightPx: 110 }];
}

export function resistivityPanel(predictions: readonly Predictions[]): Panel {
  return {
    x: { title: 'Resistivity ρ (Ω·m)', key: 'resistivity_ohm_m', scale: 'log' },
    y: HEIGHT_AXIS,
    series: lines(predictions, ({ dc }) => [dc.resistivity_ohm_m, dc.height_km]),
  };
}

export function fieldPanel(predictions: readonly Predictions[]): Panel {
  return {
    x: { title: 'Fair-weather field E (V/m)', key: 'field_V_per_m', scale: 'log' },
    y: HEIGHT_AXIS,
    series: lines(predictions, ({ dc }) => [dc.field_V_per_m, dc.height_km]).map((one, i) => ({
      ...one,
      name: `${one.name}, V_I = ${significant(predictions[i].potential_kV, 3)} kV`,
    })),
  };
}
