import { getOrCreate, lazy, memoize } from '../../../base/memo.ts';
import { snakeCase } from '../../../base/names.ts';
import type { Outline } from '../../../core/schema/outline.ts';
import type { Schema } from '../../../core/schema/schema.ts';
import { toNoun } from '../envelope.ts';
import { listPropertyNames, listScopes, type Resource } from '../resource.ts';

/** These words tell one view of an entity from another, as in `NestedTenant` or `UserCompact`. */
const VIEW_WORD =
  /^(nullable|simple|nested|compact|summary|brief|full|minimal|mini|base|basic|short|slim|lite|public|private|dto|model|response|resource|read|out|output|ref|reference|details?|detailed|info|view|list|object|entity|schema|serializer|v\d+)$/;

const PERSON_NOUN =
  /^(owner|author|creator|assignee|reporter|reviewer|sender|recipient|member|follower|watcher|(created|updated|modified|completed|closed|approved)by)$/;

export const isPersonNoun = (noun: string): boolean => PERSON_NOUN.test(noun);

/** Lists the named schemas that a value is an instance of, without the bases that those extend. */
export const listNamedSchemas = memoize(({ schemas }: Outline): Schema[] => {
  const found = new Set(schemas);
  // The loop also visits the schemas that it adds.
  for (const { name, rules } of found) {
    const isWrapper = name === undefined;
    const inner = isWrapper ? [rules.allOf, rules.anyOf, rules.oneOf].flat() : [];
    for (const schema of inner) if (schema) found.add(schema);
  }
  return [...found].filter(({ name }) => name !== undefined);
});

/** Turns `api.v1.NestedTenant` into `tenant`. */
function toSchemaNoun({ name = '' }: Schema): string {
  const words = snakeCase(name.slice(name.lastIndexOf('.') + 1)).split('_');
  const telling = words.filter((word) => !VIEW_WORD.test(word));
  return toNoun((telling.length > 0 ? telling : words).join(''));
}

export const listSchemaNouns = memoize((outline: Outline): string[] =>
  listNamedSchemas(outline).map(toSchemaNoun),
);

/** The share of these names that are properties of the resource, from 0 to 1. */
export function measureOverlap(names: ReadonlySet<string>, resource: Resource): number {
  const known = new Set(listPropertyNames(resource));
  return [...names].filter((name) => known.has(name)).length / (names.size || 1);
}

/**
 * A collection whose items have paths of their own, and few parents, is the likeliest to be meant.
 */
function rank({ bindings }: Resource): number {
  const hasItems = bindings.some(({ idParameter }) => idParameter !== undefined);
  return Math.min(9, ...bindings.map(({ scopes }) => scopes.length)) + (hasItems ? 0 : 10);
}

/** Finds the resource that a name or a schema stands for. Ask only after all have been added. */
export class Entities {
  readonly all: Resource[] = [];
  readonly #getCollections = lazy(() =>
    this.all.filter(({ isSingleton }) => !isSingleton).sort((a, b) => rank(a) - rank(b)),
  );
  readonly #getByNoun = lazy(() => {
    const byNoun = new Map<string, Resource[]>();
    const add = (noun: string, resource: Resource): unknown =>
      getOrCreate(byNoun, noun, () => []).push(resource);
    for (const resource of this.#getCollections()) add(resource.noun, resource);
    for (const resource of this.#getCollections()) {
      for (const noun of new Set(resource.views.flatMap(listSchemaNouns))) add(noun, resource);
    }
    return byNoun;
  });

  findByName(name: string): Resource | undefined {
    return this.all.find((resource) => resource.name === name || resource.aliases.includes(name));
  }

  listByNoun(noun: string): Resource[] {
    return this.#getByNoun().get(noun) ?? [];
  }

  /** Where several collections have the noun, one of `near`'s parents wins. */
  findByNoun(noun: string, near?: Resource): Resource | undefined {
    if (noun === 'parent' && !near?.isSingleton) return near;
    const candidates = this.listByNoun(noun);
    if (candidates.length === 0) return isPersonNoun(noun) ? this.findUsers() : undefined;
    const parents = near ? listScopes(near).map(({ parent }) => parent?.resource) : [];
    return candidates.find((candidate) => parents.includes(candidate)) ?? candidates[0];
  }

  findUsers(): Resource | undefined {
    return ['user', 'person', 'profile', 'member'].flatMap((noun) => this.listByNoun(noun))[0];
  }

  /** Finds the entity that a schema shows, in full or in short. */
  findBySchema(outline: Outline): Resource | undefined {
    const named = listNamedSchemas(outline);
    const showsSchema = ({ views }: Resource): boolean =>
      views.some((view) => listNamedSchemas(view).some((schema) => named.includes(schema)));
    const candidates = listSchemaNouns(outline).flatMap((noun) => this.listByNoun(noun));
    return (
      candidates.find(showsSchema) ??
      candidates.find((candidate) => measureOverlap(outline.propertyNames, candidate) >= 0.5)
    );
  }
}
