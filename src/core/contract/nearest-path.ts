import { distance } from 'fastest-levenshtein';
import type { Operation } from './model.ts';
import { getPathTemplate } from './router.ts';

const MAX_EDITS = 4;

// These costs are in edits, where one wrong character costs 1.
const EXTRA_SEGMENT_COST = 2;
const WRONG_PREFIX_COST = 1.5;
const PARAMETER_COST = 0.4;

function countEdits(segments: string[], template: string): number {
  const wanted = template.split('/');
  if (Math.abs(wanted.length - segments.length) > 1) return Infinity;
  let edits = wanted.length === segments.length ? 0 : EXTRA_SEGMENT_COST;
  for (let i = 0; i < Math.min(wanted.length, segments.length) && edits <= MAX_EDITS; i++) {
    const piece = wanted[i] as string;
    if (piece.includes('{')) edits += PARAMETER_COST;
    else edits += distance(piece.toLowerCase(), segments[i] as string);
  }
  return edits;
}

/** Finds the documented path that an unmatched path most likely means. */
export function findNearestPath(
  operations: readonly Operation[],
  path: string,
): string | undefined {
  const segments = path.slice(0, 500).toLowerCase().split('/');
  let best: string | undefined;
  let bestEdits = MAX_EDITS;
  for (const operation of operations) {
    const template = getPathTemplate(operation);
    for (const basePath of ['', ...operation.basePaths]) {
      const candidate = basePath + template;
      let edits = countEdits(segments, candidate);
      if (segments.length > 2) {
        // Leaving out the first segment finds the path behind a wrong prefix, such as `/api`.
        const withoutPrefix = segments.toSpliced(1, 1);
        edits = Math.min(edits, WRONG_PREFIX_COST + countEdits(withoutPrefix, candidate));
      }
      if (edits < bestEdits) {
        best = candidate;
        bestEdits = edits;
      }
    }
  }
  return best;
}
