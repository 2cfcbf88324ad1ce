import { getOwn, isObject } from '../../base/json.ts';
import { getOrCreate, memoize } from '../../base/memo.ts';
import { type Discriminator, type Schema, withAllOf } from './schema.ts';

/** Returns the shortest list of values that `const` or `enum` allows for a property. */
function findAllowedValues(members: Schema[], propertyName: string): string[] | undefined {
  const declarations = members.flatMap(({ rules }) => rules.properties?.get(propertyName) ?? []);
  let shortest: unknown[] | undefined;
  for (const { rules } of withAllOf(declarations)) {
    const values = rules.const === undefined ? rules.enum : [rules.const];
    if (values && (!shortest || values.length < shortest.length)) shortest = values;
  }
  return shortest?.map(String);
}

/**
 * Returns the tags of a schema: the values of the discriminator property that select it. They come
 * from the mapping, or else from the schema's name and its own enum.
 */
export function schemaTags(schema: Schema, { mapping, propertyName }: Discriminator): string[] {
  const members = withAllOf([schema]);
  const named = members.find((member) => member.name !== undefined);
  const target = named ?? schema;
  const mapped = [...mapping.keys()].filter((tag) => mapping.get(tag) === target);
  if (mapped.length > 0) return mapped;

  const name = named?.name;
  const values = findAllowedValues(members, propertyName);
  if (name === undefined) return values ?? [];
  if (!values || values.includes(name)) return [name];
  // In an enum that all branches share, such as `[cat, dog]`, only `cat` selects `Cat`.
  const sameName = values.filter((value) => value.toLowerCase() === name.toLowerCase());
  return sameName.length > 0 ? sameName : values;
}

/** The schemas among which a discriminator chooses. */
export function unionBranches({ rules }: Schema): Schema[] {
  return rules.oneOf ?? rules.anyOf ?? rules.discriminator?.subtypes ?? [];
}

/** Groups the branches of a discriminated union by their tags. */
export const tagTable = memoize((schema: Schema) => {
  const { discriminator } = schema.rules;
  const tagged = new Map<string, Schema[]>();
  const untagged: Schema[] = [];
  if (!discriminator) return { tagged, untagged };
  for (const branch of unionBranches(schema)) {
    const tags = schemaTags(branch, discriminator);
    if (tags.length === 0) untagged.push(branch);
    for (const tag of tags) getOrCreate(tagged, tag, () => []).push(branch);
  }
  for (const [tag, target] of discriminator.mapping) {
    if (!tagged.has(tag) && target !== schema) tagged.set(tag, [target]);
  }
  return { tagged, untagged };
});

/**
 * Returns the branches of which the value must match one. The list is empty for an unknown tag.
 * It is undefined if there is nothing to choose, as when a parent schema is used by itself.
 */
export function selectBranches(schema: Schema, value: unknown): Schema[] | undefined {
  const { discriminator, oneOf, anyOf } = schema.rules;
  const union = oneOf ?? anyOf;
  if (!discriminator || !(union ?? discriminator.subtypes)) return union;
  const fallback = discriminator.defaultMapping && [discriminator.defaultMapping];
  const tag = isObject(value) ? getOwn(value, discriminator.propertyName) : undefined;
  if (tag === undefined || typeof tag === 'object') return fallback ?? union;
  const { tagged, untagged } = tagTable(schema);
  return tagged.get(String(tag)) ?? fallback ?? (union && untagged);
}
