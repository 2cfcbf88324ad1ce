import { distance } from 'fastest-levenshtein';

/** The known name that a mistyped one most likely means, if any is close. */
function nearest(typed: string, known: Iterable<string>): string | undefined {
  const wanted = typed.toLowerCase().slice(0, 200);
  let best: string | undefined;
  let bestDistance = Math.max(2, wanted.length / 3) + 0.5;
  for (const name of known) {
    const candidate = name.toLowerCase();
    const edits =
      wanted.length > 3 && candidate.startsWith(wanted) ? 2 : distance(wanted, candidate);
    if (edits < bestDistance) [best, bestDistance] = [name, edits];
  }
  return best;
}

/** A sentence to put after an error, or nothing. */
export function didYouMean(typed: string, known: Iterable<string>, prefix = ''): string {
  const name = nearest(typed, known);
  return name === undefined ? '' : ` Did you mean ${prefix}${name}?`;
}
