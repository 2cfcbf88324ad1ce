// Writes a user into the body of a reply.
import { asObject, getOwn, isObject, type JsonObject } from '../../../base/json.ts';
import { normalizeName } from '../../../base/names.ts';
import { convertScalar } from '../../../core/codecs/coerce.ts';
import { type Caller, getPersonValue, PERSON_FIELDS } from '../../../core/exchange/caller.ts';
import type { Outline } from '../../../core/schema/outline.ts';
import { type EditableBody, fits, getValueAt, listProperties, withValueAt } from './json-body.ts';

const MAX_DEPTH = 2;
const WRAPPER_NAME =
  /^(data|item|result|payload|response|attributes|session|me|\w*(user|account|profile|customer|member))$/;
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
  const isNamedUser =
    /user$/i.test(path.at(-1) ?? '') && names.some((name) => /^name$/i.test(name));
  if (isNamedUser || names.some(namesPerson)) return path;
  if (path.length >= MAX_DEPTH) return undefined;
  return names
    .filter((name) => WRAPPER_NAME.test(normalizeName(name)))
    .map((name) =>
      findPersonPath(outline.property(name), getOwn(asObject(value), name), [...path, name]),
    )
    .find(Boolean);
}

/** What is known of a user beyond their names. */
export interface PersonRecord {
  fields: JsonObject;
  /** A row is all that there is, so a field that it lacks has no value. */
  isRow: boolean;
}

/** The record wins over what the user's account says. */
export function withPerson(
  body: EditableBody,
  caller: Caller,
  record: PersonRecord,
  isAboutSelf: boolean,
): EditableBody {
  const found = findPersonPath(body.outline, body.value);
  const path = found ?? [];
  const outline = path.reduce((inner, key) => inner.property(key), body.outline);
  const object = getValueAt(body.value, path);
  if (!isObject(object)) return body;
  const known = new Map(
    Object.entries({ ...caller.claims, ...record.fields }).map(([name, value]) => [
      normalizeName(name),
      value,
    ]),
  );
  const findOwnValue = (name: string): unknown => {
    const plainName = normalizeName(name);
    // An answer that is no person may still say whose it is, but its own `id` is something else.
    if (!found && !isAboutSelf && !/^(user|account|customer)id$/.test(plainName)) return undefined;
    const property = outline.property(name);
    const id = ID_NAME.test(plainName) ? caller.id : undefined;
    return [known.get(plainName), getPersonValue(caller, plainName), id]
      .map((value) => (typeof value === 'object' ? value : convertScalar(value, property)))
      .find((value) => value !== undefined && fits(property, value));
  };
  // At the top of a body, the other fields belong to the session, such as `success`.
  const showsRow = record.isRow && /user|account|profile|customer|member/i.test(path.at(-1) ?? '');
  const entries = listProperties(outline, object).flatMap((name) => {
    const own = findOwnValue(name);
    if (own !== undefined) return [[name, own]];
    const isEchoedPassword = /password/i.test(name) && !outline.propertyNames.has(name);
    const stays =
      Object.hasOwn(object, name) && !isEchoedPassword && (!showsRow || outline.requires(name));
    return stays ? [[name, object[name]]] : [];
  });
  return { ...body, value: withValueAt(body.value, path, Object.fromEntries(entries)) };
}
