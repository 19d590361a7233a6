// For code that runs at every frequency of every step. There, complex.js spends most of its time on parsing its arguments.

export interface PlainComplex {
  re: number;
  im: number;
}

export const plus = (a: PlainComplex, b: PlainComplex): PlainComplex => ({
  re: a.re + b.re,
  im: a.im + b.im,
});

export const times = (a: PlainComplex, b: PlainComplex): PlainComplex => ({
  re: a.re * b.re - a.im * b.im,
  im: a.re * b.im + a.im * b.re,
});

export function over(a: PlainComplex, b: PlainComplex): PlainComplex {
  const scale = 1 / (b.re * b.re + b.im * b.im);
  return { re: scale * (a.re * b.re + a.im * b.im), im: scale * (a.im * b.re - a.re * b.im) };
}

/** factor·z + offset. */
export const affine = (z: PlainComplex, factor: number, offset = 0): PlainComplex => ({
  re: factor * z.re + offset,
  im: factor * z.im,
});

/** The root whose real part is not negative. */
export function root({ re, im }: PlainComplex): PlainComplex {
  const larger = Math.sqrt((Math.sqrt(re * re + im * im) + Math.abs(re)) / 2);
  return re >= 0
    ? { re: larger, im: im / (2 * larger) }
    : { re: Math.abs(im) / (2 * larger), im: im < 0 ? -larger : larger };
}
