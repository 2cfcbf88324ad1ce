import { getOrCreate, memoize } from '../../base/memo.ts';
import { hashText, mixSeed, Random } from '../../base/random.ts';
import { convertScalar } from '../../core/codecs/coerce.ts';
import { uuid } from '../../core/generate/format-text.ts';
import { getOutline, type Outline } from '../../core/schema/outline.ts';
import { ALL_FIELDS, fits, generate } from './present.ts';
import type { Resource } from './resource.ts';

const MAX_ATTEMPTS = 50;
const VARIED_LENGTH = 6;
const CHARACTER_CLASSES = [
  '0123456789',
  'abcdef',
  'ghijklmnopqrstuvwxyz',
  'ABCDEF',
  'GHIJKLMNOPQRSTUVWXYZ',
];

/** Lists the schemas that a key has in bodies and in paths. It must satisfy them all. */
function listKeyOutlines({ views, bindings }: Resource, key: string): Outline[] {
  const outlines = views
    .filter((view) => view.propertyNames.has(key))
    .map((view) => view.property(key));
  for (const { operation, idParameter, idField } of bindings) {
    if (idField !== key) continue;
    for (const { name, in: location, schema } of operation.details().parameters) {
      if (location === 'path' && name === idParameter && schema) outlines.push(getOutline(schema));
    }
  }
  return outlines;
}

const getOutlinesByKey = memoize((_: Resource) => new Map<string, Outline[]>());

const getKeyOutlines = (resource: Resource, key: string): Outline[] =>
  getOrCreate(getOutlinesByKey(resource), key, () => listKeyOutlines(resource, key));

/** Converts a key, such as one from a path, to the type that it has in a row. */
export function convertKey(resource: Resource, key: string, value: unknown): unknown {
  const [outline] = getKeyOutlines(resource, key);
  return outline ? convertScalar(value, outline) : value;
}

/** Whether people choose this key, as they do a slug or a name. */
export const isNaturalKey = (resource: Resource, key: string): boolean =>
  !/id$|^(number|no|pk)$/i.test(key) && typeof convertKey(resource, key, 1) === 'string';

function isValidKey(resource: Resource, key: string, value: unknown): boolean {
  const isPathSegment = value !== undefined && value !== null && /^[^/\s]+$/.test(String(value));
  if (!isPathSegment || resource.pathWord) return isPathSegment;
  return getKeyOutlines(resource, key).every((outline) =>
    fits(outline, convertScalar(value, outline)),
  );
}

/** An example may have a key that the path's own enum lacks, and then no request could reach it. */
export const isListedKey = (resource: Resource, key: string, value: unknown): boolean =>
  getKeyOutlines(resource, key).every((outline) => !outline.find('enum') || fits(outline, value));

const toPathSegment = (value: unknown): unknown =>
  typeof value === 'string' ? value.replace(/[/\s]+/g, '-') : value;

/** A pattern may allow many more values than the variations of its example. */
function varyEnding(value: unknown, random: Random): unknown {
  if (typeof value !== 'string') return value;
  const vary = (character: string): string => {
    const kin = CHARACTER_CLASSES.find((characters) => characters.includes(character));
    return kin ? random.pick([...kin]) : character;
  };
  return value.slice(0, -VARIED_LENGTH) + [...value.slice(-VARIED_LENGTH)].map(vary).join('');
}

export interface KeyRequest {
  key: string;
  /** The row's number, which is the key itself where the schemas allow that. */
  number: number;
  /** A value that suits the rest of the row, such as the slug of its title. */
  preferred?: unknown;
  isTaken(value: string): boolean;
}

/** Makes an unused value for one of a row's keys. Returns undefined if it finds none. */
export function generateKey(
  resource: Resource,
  { key, number, preferred, isTaken }: KeyRequest,
): unknown {
  const seed = hashText(resource.name, number);
  const isUsable = (value: unknown): boolean =>
    isValidKey(resource, key, value) && !isTaken(String(value));
  const outlines = getKeyOutlines(resource, key);
  const isUuid = /uuid|guid/i.test(key) || outlines[0]?.find('format') === 'guid';
  const simple = convertKey(resource, key, isUuid ? uuid(new Random(seed)) : number);
  const segment = toPathSegment(preferred);
  const numbered = typeof segment === 'string' ? `${segment}-${number}` : undefined;
  // A key such as `slug` or `name` should look like one, and not like "7".
  const first = (isNaturalKey(resource, key) ? [segment, numbered] : [simple]).find(isUsable);
  if (first !== undefined) return first;

  for (let attempt = 0; attempt < MAX_ATTEMPTS && outlines.length > 0; attempt++) {
    const outline = outlines[attempt % outlines.length] as Outline;
    const generated = generate(outline, ALL_FIELDS, mixSeed(seed, attempt), undefined, key);
    const value = convertKey(resource, key, toPathSegment(generated));
    const usable = [value, varyEnding(value, new Random(mixSeed(seed, attempt)))].find(isUsable);
    if (usable !== undefined) return usable;
  }
  // The schemas contradict each other, or have no value left.
  return isTaken(String(simple)) ? undefined : simple;
}
