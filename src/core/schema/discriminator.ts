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

  const values = findAllowedValues(members, propertyName);
  if (!named) return values ?? [];
  const names = named.names.filter((name) => !values || values.includes(name));
  if (!values || names.length > 0) return names.slice(0, 1);
  // In an enum that all branches share, such as `[cat, dog]`, only `cat` selects `Cat`.
  const lowerCaseNames = named.names.map((name) => name.toLowerCase());
  const sameName = values.filter((value) => lowerCaseNames.includes(value.toLowerCase()));
  return sameName.length > 0 ? sameName : values;
}

/** The schemas among which a discriminator chooses. */
export function unionBranches({ rules }: Schema): Schema[] {
  return rules.oneOf ?? rules.anyOf ?? rules.discriminator?.subtypes ?? [];
}

/**
 * A branch may be a union or a parent itself. It is then also selected by the tags of its leaves.
 */
function listNestedTags(branch: Schema, outer: Discriminator): string[] {
  const tags: string[] = [];
  const unions = new Set([branch]);
  // The loop also visits the unions that it adds.
  for (const union of unions) {
    for (const member of withAllOf([union])) {
      const inner = member.rules.discriminator ?? outer;
      for (const leaf of unionBranches(member)) {
        unions.add(leaf);
        const leafTags =
          inner.propertyName === outer.propertyName
            ? schemaTags(leaf, inner)
            : findAllowedValues(withAllOf([leaf]), outer.propertyName);
        tags.push(...(leafTags ?? []));
      }
    }
  }
  return tags;
}

/** Groups the branches of a discriminated union by their tags. */
export const tagTable = memoize((schema: Schema) => {
  const { discriminator } = schema.rules;
  const tagged = new Map<string, Schema[]>();
  const untagged: Schema[] = [];
  if (!discriminator) return { tagged, untagged };
  const branches = unionBranches(schema);
  for (const branch of branches) {
    const tags = schemaTags(branch, discriminator);
    if (tags.length === 0) untagged.push(branch);
    for (const tag of tags) getOrCreate(tagged, tag, () => []).push(branch);
  }
  for (const [tag, target] of discriminator.mapping) {
    if (!tagged.has(tag) && target !== schema) tagged.set(tag, [target]);
  }
  const directTags = new Set(tagged.keys());
  const mapped = new Set(discriminator.mapping.values());
  for (const branch of branches) {
    const aliases = mapped.has(branch) ? [] : branch.names.slice(1);
    for (const tag of new Set([...aliases, ...listNestedTags(branch, discriminator)])) {
      if (!directTags.has(tag)) getOrCreate(tagged, tag, () => []).push(branch);
    }
  }
  return { tagged, untagged };
});

/** Whether a tag stands for a parent schema itself, and so for none of those that extend it. */
function namesParent(parent: Schema, discriminator: Discriminator, tag: string): boolean {
  if (parent.names.includes(tag) || discriminator.mapping.get(tag) === parent) return true;
  return findAllowedValues(withAllOf([parent]), discriminator.propertyName)?.includes(tag) ?? false;
}

/**
 * Returns the branches of which the value must match one. The list is empty for an unknown tag.
 * It is undefined if there is nothing to choose, as when a parent schema is used by itself.
 */
export function selectBranches(schema: Schema, value: unknown): Schema[] | undefined {
  const { discriminator, oneOf, anyOf } = schema.rules;
  const union = oneOf ?? anyOf;
  if (!discriminator || !(union ?? discriminator.subtypes?.length)) return union;
  const fallback = discriminator.defaultMapping && [discriminator.defaultMapping];
  const tag = isObject(value) ? getOwn(value, discriminator.propertyName) : undefined;
  if (tag === undefined || typeof tag === 'object') return fallback ?? union;
  const { tagged, untagged } = tagTable(schema);
  const selected = tagged.get(String(tag)) ?? fallback;
  if (selected) return selected;
  if (discriminator.allowsUnknownTag) return union;
  if (union) return untagged;
  return namesParent(schema, discriminator, String(tag)) ? undefined : [];
}
