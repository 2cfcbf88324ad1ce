import { memoize } from '../../base/memo.ts';
import { hashText, mix, Random } from '../../base/random.ts';
import { convertScalar } from '../../core/codecs/coerce.ts';
import { uuid } from '../../core/generate/format-text.ts';
import { getOutline, type Outline } from '../../core/schema/outline.ts';
import type { Resource } from './infer.ts';
import { fits, generate, IN_FULL } from './present.ts';

const ATTEMPTS = 50;

/** Each place where an id stands, in bodies and in paths. It must suit them all. */
const placesOf = memoize(({ idKey = '', views, bindings }: Resource): Outline[] => [
  ...views.filter((view) => view.propertyNames.has(idKey)).map((view) => view.property(idKey)),
  ...bindings.flatMap(({ operation, idParameter }) =>
    operation
      .details()
      .parameters.flatMap(({ name, in: place, schema }) =>
        place === 'path' && name === idParameter && schema ? [getOutline(schema)] : [],
      ),
  ),
]);

/** An id from a path, with the type that it has in a row. */
export function typedId(resource: Resource, id: unknown): unknown {
  const [place] = placesOf(resource);
  return place ? convertScalar(id, place) : id;
}

/** The id for a number: the number itself where the schemas allow it, else a value that the number seeds. */
export function makeId(
  resource: Resource,
  number: number,
  isTaken: (key: string) => boolean,
): unknown {
  const places = placesOf(resource);
  const seed = hashText(resource.name, number);
  const suits = (id: unknown): boolean =>
    /^[^/\s]+$/.test(String(id)) && places.every((place) => fits(place, convertScalar(id, place)));
  const plain = typedId(
    resource,
    /uuid|guid/i.test(resource.idKey ?? '') ? uuid(new Random(seed)) : number,
  );
  const inventFor = (attempt: number): unknown => {
    const place = places[attempt % places.length];
    const value =
      place && generate(place, IN_FULL, mix(seed, attempt), undefined, `${resource.idKey}`);
    return typedId(resource, typeof value === 'string' ? value.replace(/[/\s]+/g, '-') : value);
  };
  const isCounted = /id$|^(number|no|pk)$/i.test(resource.idKey ?? '') || typeof plain !== 'string';
  if (isCounted && suits(plain) && !isTaken(String(plain))) return plain;
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const id = inventFor(attempt);
    if (suits(id) && !isTaken(String(id))) return id;
  }
  // The schemas contradict each other, or have no value left.
  return isTaken(String(plain)) ? undefined : plain;
}
