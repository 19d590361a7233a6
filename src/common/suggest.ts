import { distance } from 'fastest-levenshtein';

/** The candidate that `word` is most likely a misspelling of, if any is close. */
export function closest(word: string, candidates: readonly string[]): string | undefined {
  const typed = word.toLowerCase();
  let best: string | undefined;
  let fewestEdits = Math.max(2, Math.floor(typed.length / 3)) + 1;
  for (const candidate of candidates) {
    const known = candidate.toLowerCase();
    // A name without its unit ("top" for "top_km") counts as one slip.
    const edits = known.startsWith(`${typed}_`) ? 1 : distance(typed, known);
    if (edits < fewestEdits && edits < known.length) [best, fewestEdits] = [candidate, edits];
  }
  return best;
}

/** A remedy for an unknown word: the likely one, or else the choices. */
export function suggest(word: string, candidates: readonly string[]): string {
  const likely = closest(word, candidates);
  return likely === undefined ? `Use one of: ${candidates.join(', ')}.` : `Did you mean "${likely}"?`;
}
