import type { Outline } from './outline.ts';
import type { Path } from './schema-error.ts';
import { looksSecret, marksSecret } from './secrets.ts';

/** A value and its place in a message. */
export interface ValueAtPath {
  value: unknown;
  path: Path;
  /** What all schemas together say about this place. Any one of them can mark it as secret. */
  outline: Outline;
  isSecret: boolean;
}

export function locateValue(
  value: unknown,
  path: Path,
  outline: Outline,
  isInsideSecret: boolean,
): ValueAtPath {
  const isSecret =
    isInsideSecret || looksSecret(path.at(-1) ?? '') || outline.members.some(marksSecret);
  return { value, path, outline, isSecret };
}

export function locateChild(
  parent: ValueAtPath,
  key: string | number,
  value: unknown,
): ValueAtPath {
  const outline = typeof key === 'number' ? parent.outline.item(key) : parent.outline.property(key);
  return locateValue(value, [...parent.path, key], outline, parent.isSecret);
}
