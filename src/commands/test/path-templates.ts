import { normalizeName, singular } from '../../base/names.ts';
import type { Operation } from '../../core/contract/model.ts';
import { getPathTemplate } from '../../core/contract/router.ts';

/** `/books/{id}/` gives `['', 'books', '{id}']`. */
export const templateSegments = (operation: Operation): string[] =>
  getPathTemplate(operation).replace(/\/$/, '').split('/');

export const parameterNames = (segment: string): string[] =>
  [...segment.matchAll(/\{([^}]*)\}/g)].map(([, name = '']) => name);

/** The same for `/books/{id}` and `/books/{bookId}`. */
export const templateShape = (segments: readonly string[]): string =>
  segments.join('/').replace(/\{[^}]*\}/g, '{}');

/** `book` for `books`, `Books` and `books.json`. */
export const segmentNoun = (segment = ''): string =>
  singular(normalizeName(segment.replace(/\.\w+$/, '')));

/** Whether two paths name one collection, as `/books` and `/book` do. */
export function isSameCollection(one: readonly string[], other: readonly string[]): boolean {
  return (
    templateShape(one.slice(0, -1)) === templateShape(other.slice(0, -1)) &&
    segmentNoun(one.at(-1)) === segmentNoun(other.at(-1))
  );
}
