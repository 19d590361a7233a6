import { COLOUR, type Figure, type Series } from './content.js';

/** The colours of Okabe and Ito, which colour-blind readers can tell apart. Dashes and shapes carry the same distinction in print. */
const COLOURS = ['#0072B2', '#D55E00', '#009E73', '#CC79A7', '#E69F00', '#56B4E9', '#6B6B6B'];
const DASHES = [[], [7, 3], [2, 2], [9, 3, 2, 3], [4, 4], [12, 3], [1, 3]];
const SHAPES = [
  'square',
  'triangle-up',
  'diamond',
  'triangle-down',
  'cross',
  'triangle-left',
  'triangle-right',
];

export interface Style {
  colour: string;
  /** Empty for a solid line. */
  dash: number[];
  shape: string;
}

/** A negative place is for observations. */
export function styleAt(place: number): Style {
  if (place < 0) return { colour: '#222222', dash: [], shape: 'circle' };
  const round = Math.floor(place / COLOURS.length);
  return {
    colour: COLOURS[place % COLOURS.length],
    dash: DASHES[(place + round) % DASHES.length],
    shape: SHAPES[(place + round) % SHAPES.length],
  };
}

export function powerOfTen(exponent: number): string {
  return `10${[...String(exponent)].map((digit) => (digit === '-' ? '⁻' : '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(digit)])).join('')}`;
}

/** In place of a colour: the series gets one that it keeps in every figure of the report. */
export const BY_NAME = Infinity;

/** The place of any series of these figures. Each such item gets the first that nothing beside it has, in any of its figures. */
export function coloursByName(figures: readonly Figure[]): (series: Series) => number {
  const itemOf = ({ item, name }: Series): string => item ?? name;
  const drawn = figures.map(({ panels }) => panels.flatMap(({ series }) => series));
  const places = new Map<string, number>();
  const placeOf = (one: Series): number =>
    one.colour === BY_NAME ? (places.get(itemOf(one)) ?? BY_NAME) : one.colour;
  for (const one of drawn.flat()) {
    if (placeOf(one) !== BY_NAME) continue;
    const beside = drawn.filter((series) => series.some((other) => itemOf(other) === itemOf(one)));
    const taken = new Set(beside.flat().map(placeOf));
    let place: number = COLOUR.others;
    // After one round of the palette, only the reference keeps its colour to itself.
    while (taken.has(place) || place % COLOURS.length === COLOUR.hybrid) place++;
    places.set(itemOf(one), place);
  }
  return placeOf;
}
