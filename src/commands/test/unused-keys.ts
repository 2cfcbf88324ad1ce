import { isObject, type JsonObject } from '../../base/json.ts';
import { normalizeName } from '../../base/names.ts';
import { DIGITS, LOWER_CASE, type Random, UPPER_CASE } from '../../base/random.ts';
import { uuid } from '../../core/generate/format-text.ts';
import { getOutline, type Outline } from '../../core/schema/outline.ts';
import type { Schema } from '../../core/schema/schema.ts';
import { accepts } from '../../core/schema/validator.ts';
import { segmentNoun } from './path-templates.ts';
import { fitsRequest, toTypedValue } from './typed-values.ts';

/** Fields by which servers commonly look for an item before they make one. */
const USUAL_KEY =
  /^(name|slug|key|code|sku|username|login|email|title|label|handle|domain|hostname)$/;

export const isUsualKey = (plainName: string, noun: string): boolean =>
  plainName === noun || USUAL_KEY.test(plainName.replace(new RegExp(`^(new)?(${noun})?`), ''));

export interface KeySettings {
  noun: string;
  /** The path parameters that address an item of the collection. */
  parameters: string[];
  /** The key of the run's own item, where the request changes that item. */
  ownKey?: unknown;
  random: Random;
}

export const isUnusedName = (name: string): boolean => /^apimock\d+$/.test(name);

/** Values that are most unlikely to be the key of anything, in the forms that schemas ask for. */
export function unusedValues(example: unknown, random: Random): unknown[] {
  const number = random.int(2_000_000_000, 2_100_000_000);
  if (typeof example !== 'string') return [number];
  const scrambled = [DIGITS, LOWER_CASE, UPPER_CASE].reduce(
    (text, alphabet) =>
      text.replace(new RegExp(`[${alphabet}]`, 'g'), () => random.chars(alphabet, 1)),
    example,
  );
  const marked = example.includes('@') ? `apimock${number}@example.com` : `apimock${number}`;
  return [
    marked,
    uuid(random),
    String(number),
    scrambled,
    `a${random.chars(LOWER_CASE, 7)}`,
  ].filter((value) => value !== example);
}

/**
 * Many servers return or overwrite the item whose id or name a body gives, and that of an example
 * may well exist. So ids are left out where they may be, and keys get unused values. A key that can
 * have none is removed, which makes a request that needs it invalid, and so skipped.
 */
export function withUnusedKeys(
  body: unknown,
  schema: Schema | undefined,
  { noun, parameters, ownKey, random }: KeySettings,
): unknown {
  const ids = ['id', 'uuid', `${noun}id`];
  const keys = parameters.map(normalizeName).flatMap((name) => [name, name.replace(noun, '')]);

  function change(value: unknown, outline: Outline, keepsIds: boolean): unknown {
    if (Array.isArray(value)) return value.map((item) => change(item, outline.item(), keepsIds));
    if (!isObject(value)) return value;
    const changed: JsonObject = { ...value };
    for (const [field, example] of Object.entries(value)) {
      const name = normalizeName(field);
      const property = outline.property(field);
      if (typeof example === 'object') {
        if (field === 'data' || segmentNoun(field) === noun) {
          changed[field] = change(example, property, keepsIds);
        }
        continue;
      }
      // A new default would take the place of the one that there is.
      if (example === true && /^(is)?(default|primary)$/.test(name)) changed[field] = false;
      const isKey = ids.includes(name) || keys.includes(name);
      const isName = name === noun ? ownKey === undefined : isUsualKey(name, noun);
      if (!isKey && !(isName && typeof example === 'string' && !property.find('enum'))) continue;
      const own = isKey && ownKey !== undefined ? [toTypedValue(property, ownKey)] : [];
      const candidates =
        ids.includes(name) && !keepsIds ? [] : [...own, ...unusedValues(example, random)];
      const unused = candidates.find((one) => one !== undefined && fitsRequest(property, one));
      if (unused !== undefined) changed[field] = unused;
      else if (isKey) delete changed[field];
    }
    return changed;
  }

  const bodies = [false, true].map((keepsIds) => change(body, getOutline(schema), keepsIds));
  return bodies.find((candidate) => !schema || accepts(schema, candidate, 'request')) ?? bodies[0];
}
