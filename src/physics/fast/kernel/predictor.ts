import { List } from './memory';
import { Complex } from './complex';
import { both } from './pair';

export const POINTS: i32 = 5;

// The latest roots S², newest first, as Newton's divided differences in ln f.
const knownLnF = changetype<List<f64>>(memory.data(POINTS * sizeof<f64>(), 16));
const differences = changetype<List<Complex>>(memory.data(POINTS * sizeof<Complex>(), 16));
let known: i32 = 0;

export function forgetRoots(): void {
  known = 0;
}

/** Roots closer than `spacing` in ln f would feed the predictor rounding noise, and are left out. */
export function addRoot(lnF: f64, s2: Complex, spacing: f64): void {
  if (known > 0 && lnF - knownLnF[0] < spacing) return;
  if (known < POINTS) known++;
  let x = lnF;
  let difference = s2;
  for (let i = 0; i < known; i++) {
    const olderX = knownLnF[i];
    const next = (difference - differences[i]) / both(lnF - olderX);
    knownLnF[i] = x;
    differences[i] = difference;
    x = olderX;
    difference = next;
  }
}

/** From the latest so many roots. */
export function predictedS2(lnF: f64, roots: i32): Complex {
  let s2 = both(0);
  for (let i = (roots < known ? roots : known) - 1; i >= 0; i--)
    s2 = differences[i] + both(lnF - knownLnF[i]) * s2;
  return s2;
}
