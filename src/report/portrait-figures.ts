import { significant } from '../common/numbers.js';
import type { BandCurves, Portrait } from '../physics/portrait.js';
import {
  COLOUR,
  FREQUENCY_AXIS,
  HEIGHT_AXIS,
  line,
  SIGMA_AXIS,
  type Axis,
  type Figure,
  type Series,
} from './content.js';

/** The figures that set profiles side by side. They are those of the paper. */

function colourOf(portraits: readonly Portrait[], i: number): number {
  if (portraits[i].name === 'hybrid') return COLOUR.hybrid;
  const rank = portraits.slice(0, i).filter(({ name }) => name !== 'hybrid').length;
  return rank === 0 ? COLOUR.fit : COLOUR.others + rank - 1;
}

function lines(
  portraits: readonly Portrait[],
  points: (portrait: Portrait) => [x: number[], y: number[]],
): Series[] {
  return portraits.map((portrait, i) => line(portrait.name, ...points(portrait), colourOf(portraits, i)));
}

export function profilesFigure(portraits: readonly Portrait[], id: string, caption: string): Figure {
  return {
    id,
    caption,
    panels: [
      {
        x: SIGMA_AXIS,
        y: HEIGHT_AXIS,
        heightPx: 340,
        series: lines(portraits, ({ profile }) => [profile.lg_sigma, profile.height_km]),
      },
    ],
  };
}

const BAND_QUANTITIES = {
  re: { axis: { title: 'Re ν', key: 'nu_re' }, values: (band: BandCurves) => band.nu_re },
  im: {
    axis: { title: '−Im ν', key: 'minus_nu_im' },
    values: (band: BandCurves) => band.nu_im.map((im) => -im),
  },
  power: {
    axis: { title: 'Power of E_r (arbitrary units)', key: 'power' },
    values: (band: BandCurves) => band.power.map((power) => 1000 * power),
  },
} satisfies Record<string, { axis: Axis; values: (band: BandCurves) => number[] }>;

export function bandFigure(
  portraits: readonly Portrait[],
  ishaqJones: BandCurves,
  quantity: keyof typeof BAND_QUANTITIES,
  id: string,
  caption: string,
): Figure {
  const { axis, values } = BAND_QUANTITIES[quantity];
  const series = [
    line('Ishaq-Jones', ishaqJones.frequency_Hz, values(ishaqJones), COLOUR.observed),
    ...lines(portraits, ({ band }) => [band.frequency_Hz, values(band)]),
  ];
  const panels: Figure['panels'] = [{ x: FREQUENCY_AXIS, y: axis, series }];
  if (quantity !== 'power') {
    // The curves nearly coincide, so their differences get a panel of their own.
    const reference = values(ishaqJones);
    const departures = lines(portraits, ({ band }) => [
      band.frequency_Hz,
      values(band).map((value, i) => 100 * (value / reference[i] - 1)),
    ]);
    const zero = line(
      'Ishaq-Jones',
      ishaqJones.frequency_Hz,
      reference.map(() => 0),
      COLOUR.observed,
    );
    panels.push({
      x: FREQUENCY_AXIS,
      y: { title: 'Difference (%)', key: 'difference_percent' },
      series: [zero, ...departures],
      heightPx: 110,
    });
  }
  return { id, caption, panels };
}

export function resistivityFigure(portraits: readonly Portrait[], id: string, caption: string): Figure {
  const series = lines(portraits, ({ dc }) => [dc.resistivity_ohm_m, dc.height_km]);
  return {
    id,
    caption,
    panels: [
      { x: { title: 'Resistivity ρ (Ω·m)', key: 'resistivity_ohm_m', scale: 'log' }, y: HEIGHT_AXIS, series },
    ],
  };
}

export function fieldFigure(portraits: readonly Portrait[], id: string, caption: string): Figure {
  const series = lines(portraits, ({ dc }) => [dc.field_V_per_m, dc.height_km]).map((one, i) => ({
    ...one,
    name: `${one.name}, V_I = ${significant(portraits[i].potential_kV, 3)} kV`,
  }));
  return {
    id,
    caption,
    panels: [
      {
        x: { title: 'Fair-weather field E (V/m)', key: 'field_V_per_m', scale: 'log' },
        y: HEIGHT_AXIS,
        series,
      },
    ],
  };
}
