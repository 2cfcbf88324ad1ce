import { memoize } from '../../base/memo.ts';
import { hashText, mixSeed, Random } from '../../base/random.ts';
import { convertScalar } from '../../core/codecs/coerce.ts';
import { uuid } from '../../core/generate/format-text.ts';
import { getOutline, type Outline } from '../../core/schema/outline.ts';
import { ALL_FIELDS, fits, generate } from './present.ts';
import type { Resource } from './resource.ts';

const MAX_ATTEMPTS = 50;

/** Lists the schemas that an id has in bodies and in paths. It must satisfy them all. */
const getIdOutlines = memoize(({ idKey = '', views, bindings }: Resource): Outline[] => {
  const outlines = views
    .filter((view) => view.propertyNames.has(idKey))
    .map((view) => view.property(idKey));
  for (const { operation, idParameter } of bindings) {
    for (const { name, in: location, schema } of operation.details().parameters) {
      if (location === 'path' && name === idParameter && schema) outlines.push(getOutline(schema));
    }
  }
  return outlines;
});

/** Converts an id, such as one from a path, to the type that it has in a row. */
export function convertId(resource: Resource, id: unknown): unknown {
  const [outline] = getIdOutlines(resource);
  return outline ? convertScalar(id, outline) : id;
}

function isValidId(resource: Resource, id: unknown): boolean {
  const isPathSegment = /^[^/\s]+$/.test(String(id));
  const outlines = getIdOutlines(resource);
  return isPathSegment && outlines.every((outline) => fits(outline, convertScalar(id, outline)));
}

/** Each attempt uses the next of the id's schemas. */
function generateCandidate(resource: Resource, seed: number, attempt: number): unknown {
  const outlines = getIdOutlines(resource);
  const outline = outlines[attempt % outlines.length];
  if (!outline) return undefined;
  const value = generate(outline, ALL_FIELDS, mixSeed(seed, attempt), undefined, resource.idKey);
  return convertId(resource, typeof value === 'string' ? value.replace(/[/\s]+/g, '-') : value);
}

/**
 * Makes the id for a row's number: the number itself where the schemas allow it, or else a value
 * that the number seeds. Returns undefined if it finds no unused id.
 */
export function generateId(
  resource: Resource,
  number: number,
  isTaken: (key: string) => boolean,
): unknown {
  const { name, idKey = '' } = resource;
  const seed = hashText(name, number);
  const isUsable = (id: unknown): boolean => isValidId(resource, id) && !isTaken(String(id));
  const isUuid = /uuid|guid/i.test(idKey);
  const simpleId = convertId(resource, isUuid ? uuid(new Random(seed)) : number);
  // A key such as `slug` or `name` should look like one, and not like "7".
  const prefersSimpleId = /id$|^(number|no|pk)$/i.test(idKey) || typeof simpleId !== 'string';
  if (prefersSimpleId && isUsable(simpleId)) return simpleId;
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    const id = generateCandidate(resource, seed, attempt);
    if (isUsable(id)) return id;
  }
  // The schemas contradict each other, or have no value left.
  return isTaken(String(simpleId)) ? undefined : simpleId;
}
