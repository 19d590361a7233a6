/** The colours of Okabe and Ito, which colour-blind readers can tell apart. Dashes and shapes carry the same distinction in print. */
const COLOURS = ['#0072B2', '#D55E00', '#009E73', '#CC79A7', '#E69F00', '#56B4E9', '#6B6B6B'];
const DASHES = [
  [1, 0],
  [7, 3],
  [2, 2],
  [9, 3, 2, 3],
  [4, 4],
  [12, 3],
  [1, 3],
];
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
  dash: number[];
  shape: string;
}

/** A negative place is for observations. */
export function styleAt(place: number): Style {
  if (place < 0) return { colour: '#222222', dash: [1, 0], shape: 'circle' };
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
