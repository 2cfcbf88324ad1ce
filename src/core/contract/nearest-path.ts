import { distance } from 'fastest-levenshtein';
import type { Operation } from './model.ts';
import { pathTemplate } from './router.ts';

const MAX_EDITS = 4;

function editsBetween(segments: string[], template: string): number {
  const wanted = template.split('/');
  if (Math.abs(wanted.length - segments.length) > 1) return Infinity;
  let edits = wanted.length === segments.length ? 0 : 2;
  for (let i = 0; i < Math.min(wanted.length, segments.length) && edits <= MAX_EDITS; i++) {
    const piece = wanted[i] as string;
    edits += piece.includes('{') ? 0.4 : distance(piece.toLowerCase(), segments[i] as string);
  }
  return edits;
}

/** The documented path that a path with no match most likely means. */
export function nearestPath(operations: readonly Operation[], path: string): string | undefined {
  const segments = path.slice(0, 500).toLowerCase().split('/');
  let best: string | undefined;
  let bestEdits = MAX_EDITS;
  for (const operation of operations) {
    const template = pathTemplate(operation);
    for (const basePath of ['', ...operation.basePaths]) {
      // Leaving out the first segment finds the path behind a wrong prefix, such as `/api`.
      const withoutPrefix =
        segments.length > 2
          ? 1.5 + editsBetween(segments.toSpliced(1, 1), basePath + template)
          : Infinity;
      const edits = Math.min(editsBetween(segments, basePath + template), withoutPrefix);
      if (edits < bestEdits) [best, bestEdits] = [basePath + template, edits];
    }
  }
  return best;
}
