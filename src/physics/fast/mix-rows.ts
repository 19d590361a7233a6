/**
 * Two rows of a complex matrix product: out[row] = factor · Σⱼ weight[j] · rows[j], for the rows `first` and
 * `second` with their own real weights and complex factors. Rows hold `columns` complex numbers, re then im.
 * It takes two columns at a time, so that eight sums stay in registers; an odd one out is done twice.
 */
// prettier-ignore
export function mixRows(
  rows: Float64Array, rowCount: number, columns: number, weights: Float64Array, factors: Float64Array,
  out: Float64Array, first: number, second: number,
): void {
  const size = 2 * columns;
  const fr = factors[0], fi = factors[1], gr = factors[2], gi = factors[3];
  for (let left = 0; left < size; left += 4) {
    const gap = left + 2 < size ? 2 : 0;
    let ar = 0, ai = 0, br = 0, bi = 0, cr = 0, ci = 0, dr = 0, di = 0;
    for (let j = 0, at = left; j < rowCount; j++, at = (at + size) | 0) {
      const v = weights[j], w = weights[(rowCount + j) | 0];
      const xr = rows[at], xi = rows[(at + 1) | 0], yr = rows[(at + gap) | 0], yi = rows[(at + gap + 1) | 0];
      ar += v * xr; ai += v * xi; br += v * yr; bi += v * yi;
      cr += w * xr; ci += w * xi; dr += w * yr; di += w * yi;
    }
    const a = first * size + left, c = second * size + left;
    out[a] = fr * ar - fi * ai; out[a + 1] = fr * ai + fi * ar;
    out[a + gap] = fr * br - fi * bi; out[a + gap + 1] = fr * bi + fi * br;
    out[c] = gr * cr - gi * ci; out[c + 1] = gr * ci + gi * cr;
    out[c + gap] = gr * dr - gi * di; out[c + gap + 1] = gr * di + gi * dr;
  }
}
