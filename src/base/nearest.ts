import { distance } from 'fastest-levenshtein';

/** Finds the known name that a mistyped one most likely means, if any is close. */
function findNearest(typed: string, known: Iterable<string>): string | undefined {
  const wanted = typed.toLowerCase().slice(0, 200);
  let best: string | undefined;
  let bestDistance = Math.max(2, wanted.length / 3) + 0.5;
  for (const name of known) {
    const candidate = name.toLowerCase();
    const isAbbreviation = wanted.length > 3 && candidate.startsWith(wanted);
    const edits = isAbbreviation ? 2 : distance(wanted, candidate);
    if (edits < bestDistance) {
      best = name;
      bestDistance = edits;
    }
  }
  return best;
}

/** Returns a suggestion to append to an error message, or an empty string. */
export function didYouMean(typed: string, known: Iterable<string>, prefix = ''): string {
  const name = findNearest(typed, known);
  return name === undefined ? '' : ` Did you mean ${prefix}${name}?`;
}
