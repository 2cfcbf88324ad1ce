// Writes a user into the body of a reply.
import { asObject, getOwn, type JsonObject } from '../../../base/json.ts';
import { normalizeName } from '../../../base/names.ts';
import { convertScalar } from '../../../core/codecs/coerce.ts';
import { type Caller, getPersonValue, PERSON_FIELDS } from '../../../core/exchange/caller.ts';
import type { Outline } from '../../../core/schema/outline.ts';
import { type EditableBody, fits, listProperties, withValueAt } from './json-body.ts';

const MAX_DEPTH = 2;
const WRAPPER_NAME =
  /^(data|result|payload|response|attributes|session|me|\w*(user|account|profile|customer|member))$/;
const ID_NAME = /^(user|account|customer|member)?id$|^sub$/;

const namesPerson = (name: string): boolean =>
  [PERSON_FIELDS.email, PERSON_FIELDS.username, PERSON_FIELDS.firstName].some((names) =>
    names.test(normalizeName(name)),
  );

/** Finds the object that is a person: the body itself, or one such as `user` in it. */
export function findPersonPath(
  outline: Outline,
  value: unknown,
  path: string[] = [],
): string[] | undefined {
  const names = listProperties(outline, value);
  if (names.some(namesPerson)) return path;
  if (path.length >= MAX_DEPTH) return undefined;
  return names
    .filter((name) => WRAPPER_NAME.test(normalizeName(name)))
    .map((name) =>
      findPersonPath(outline.property(name), getOwn(asObject(value), name), [...path, name]),
    )
    .find(Boolean);
}

/** `stored` is the user's row, if there is one. It wins over what their account says. */
export function withPerson(
  body: EditableBody,
  caller: Caller,
  stored: JsonObject,
  isAboutSelf: boolean,
): EditableBody {
  const found = findPersonPath(body.outline, body.value);
  const path = found ?? [];
  const outline = path.reduce((inner, key) => inner.property(key), body.outline);
  const object = path.reduce((inner, key) => getOwn(asObject(inner), key), body.value);
  if (object === undefined || typeof object !== 'object' || Array.isArray(object)) return body;
  const known = new Map(
    Object.entries({ ...caller.claims, ...stored }).map(([name, value]) => [
      normalizeName(name),
      value,
    ]),
  );
  let { value } = body;
  for (const name of listProperties(outline, object)) {
    const plainName = normalizeName(name);
    // An answer that is no person may still say whose it is, but its own `id` is something else.
    if (!found && !isAboutSelf && !/^(user|account|customer)id$/.test(plainName)) continue;
    const property = outline.property(name);
    const id = ID_NAME.test(plainName) ? caller.id : undefined;
    const candidates = [known.get(plainName), getPersonValue(caller, plainName), id];
    const own = candidates
      .map((candidate) =>
        typeof candidate === 'object' ? candidate : convertScalar(candidate, property),
      )
      .find((candidate) => candidate !== undefined && fits(property, candidate));
    if (own !== undefined) value = withValueAt(value, [...path, name], own);
  }
  return { ...body, value };
}
