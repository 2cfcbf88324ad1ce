import { getOwn, isObject } from '../../base/json.ts';
import { getOrCreate, memoize } from '../../base/memo.ts';
import { type Discriminator, type Schema, withAllOf } from './schema.ts';

/** The values of the discriminating property that name a schema: its mapping, else its own enum, else its name. */
export function schemaTags(schema: Schema, { mapping, propertyName }: Discriminator): string[] {
  const members = withAllOf([schema]);
  const mappedTo = (target: Schema): string[] =>
    [...mapping].flatMap(([tag, to]) => (to === target ? [tag] : []));
  const named = members.find((member) => member.name !== undefined);
  const mapped = mappedTo(named ?? schema);
  if (mapped.length > 0) return mapped;
  const property = withAllOf(
    members.flatMap(({ rules }) => rules.properties?.get(propertyName) ?? []),
  );
  const lists = property.flatMap(({ rules }) =>
    rules.const === undefined ? (rules.enum ? [rules.enum] : []) : [[rules.const]],
  );
  const values = lists.sort((a, b) => a.length - b.length)[0]?.map(String);
  if (named?.name !== undefined && (!values || values.includes(named.name))) return [named.name];
  // An enum shared by all branches, such as `[cat, dog]`, still names `Cat`.
  const alike = values?.filter((value) => value.toLowerCase() === named?.name?.toLowerCase()) ?? [];
  return alike.length > 0 ? alike : (values ?? []);
}

/** The schemas among which a discriminator chooses. */
export function unionBranches({ rules }: Schema): Schema[] {
  return rules.oneOf ?? rules.anyOf ?? rules.discriminator?.subtypes ?? [];
}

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
  for (const [tag, target] of discriminator.mapping)
    if (!tagged.has(tag) && target !== schema) tagged.set(tag, [target]);
  return { tagged, untagged };
});

/**
 * The branches of which the value must match one: none if its tag is unknown.
 * Undefined if there is nothing to choose, as when a parent schema is used for itself.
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
