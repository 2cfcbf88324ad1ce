import { normalizeName, singular } from '../../base/names.ts';
import type { Operation, Parameter } from '../../core/contract/model.ts';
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

const SAFE_METHODS = new Set(['GET', 'HEAD', 'OPTIONS', 'QUERY']);

export const isSafe = ({ method }: Operation): boolean => SAFE_METHODS.has(method);

/** Returns the segments up to the last parameter, which name the item that a path is about. */
export const toItemTemplate = (segments: readonly string[]): string[] =>
  segments.slice(0, segments.findLastIndex((segment) => segment.includes('{')) + 1);

export const endsWithParameter = (operation: Operation): boolean =>
  templateSegments(operation).at(-1)?.includes('{') === true;

/** Returns the segments of a path's collection, without the parameters at its end. */
export const toCollection = (segments: readonly string[]): string[] =>
  segments.slice(0, segments.findLastIndex((segment) => !segment.includes('{')) + 1);

export const listPathParameters = (operation: Operation): Parameter[] =>
  operation.details().parameters.filter((parameter) => parameter.in === 'path');

/** Counts the parameters of a path. */
export const getDepth = ({ path }: Operation): number => path.split('{').length - 1;

/** The HTTP client writes these itself, whatever a spec says of them. */
export const isFramingHeader = ({ name, in: place }: Pick<Parameter, 'name' | 'in'>): boolean =>
  place === 'header' &&
  /^(content-length|content-encoding|transfer-encoding|connection|host|expect|upgrade)$/i.test(
    name,
  );

/** Returns the noun of the items that an operation's path is about. */
export const getNoun = (operation: Operation): string =>
  segmentNoun(toCollection(templateSegments(operation)).at(-1));
