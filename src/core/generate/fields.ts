import { lazy } from '../../base/memo.ts';
import { hashText } from '../../base/random.ts';
import { schemaTags, unionBranches } from '../schema/discriminator.ts';
import { getOutline } from '../schema/outline.ts';
import { type Discriminator, propertySchemas, type Schema, withAllOf } from '../schema/schema.ts';
import { accepts } from '../schema/validator.ts';
import { hiddenProperties } from '../schema/visibility.ts';
import type { Plan } from './plan.ts';

/** A property that an object may have. */
export interface Field {
  name: string;
  /** This is mixed into the object's seed, so that a value does not depend on its siblings. */
  salt: number;
  isRequired: boolean;
  /** If this is a discriminator's property, the values that select this object's schema. */
  tags?: string[];
  /** The properties that `dependentRequired` demands beside this one. */
  dependencies: string[];
  /** Whether the value can only be an object or an array. */
  isStructured(): boolean;
  plan(): Plan;
}

/** Names such as `data` do not say what an object is. */
const GENERIC_NAME =
  /^(|data|item|result|value|record|entry|node|object|attribute|content|element|row)$/i;

/** Returns the words that tell the vocabulary what an object is, such as `owner User`. */
function describeObject({ members, task }: Plan): string {
  const namedBranch = members.findLast((member) => task.branches.includes(member) && member.name);
  const namedSchema = namedBranch ?? members.find(({ name }) => name);
  const ownName = GENERIC_NAME.test(task.name) ? undefined : task.name;
  return [ownName, namedSchema?.name].filter(Boolean).join(' ') || task.parent;
}

export function getPropertySchemas(plan: Plan, name: string): Schema[] {
  const schemas = plan.members.flatMap(({ rules }) => propertySchemas(rules, name));
  return schemas.length > 0 ? schemas : plan.all('unevaluatedProperties');
}

export function allowsProperty(plan: Plan, name: string): boolean {
  if (getPropertySchemas(plan, name).some(({ rules }) => rules.never)) return false;
  return plan.all('propertyNames').every((schema) => accepts(schema, name, plan.task.side));
}

/**
 * `not: {required: [a, b]}` says that properties exclude each other. This returns one optional
 * property from each such set, to be left out.
 */
function findExcludedNames(plan: Plan, required: Set<string>): string[] {
  const negated = withAllOf(plan.all('not').flatMap((not) => [not, ...(not.rules.anyOf ?? [])]));
  return negated.flatMap(
    ({ rules }) => rules.required?.findLast((name) => !required.has(name)) ?? [],
  );
}

/** Returns the values of one discriminator's property that select the most specific schema. */
function findTags(plan: Plan, holder: Schema, discriminator: Discriminator): string[] | undefined {
  const mostSpecificFirst = [...plan.task.branches.toReversed(), ...plan.task.schemas];
  const mapped = new Set(discriminator.mapping.values());
  const choices = new Set(unionBranches(holder));
  // In nested unions, a leaf's name means nothing to a discriminator further out.
  const isChoice = (schema: Schema): boolean => mapped.has(schema) || choices.has(schema);
  return [...mostSpecificFirst.filter(isChoice), ...mostSpecificFirst]
    .map((schema) => schemaTags(schema, discriminator))
    .find((tags) => tags.length > 0);
}

/** Maps each discriminator's property to its values. An inner discriminator wins over an outer. */
function findDiscriminatorTags(plan: Plan): Map<string, string[]> {
  const tagsByProperty = new Map<string, string[]>();
  const mappedProperties = new Set<string>();
  for (const member of plan.members) {
    const { discriminator } = member.rules;
    const tags = discriminator && findTags(plan, member, discriminator);
    if (!discriminator || !tags) continue;
    const { propertyName, mapping } = discriminator;
    // A child inherits its parent's discriminator, which may lack the union's mapping.
    const isMapped = tags.some((tag) => mapping.has(tag));
    const isInherited = unionBranches(member).length === 0;
    if (mappedProperties.has(propertyName) && isInherited) continue;
    if (isMapped) mappedProperties.add(propertyName);
    tagsByProperty.set(propertyName, tags);
  }
  return tagsByProperty;
}

/** The properties of a base schema come before those of the schema that extends it. */
function listDeclaredNames(plan: Plan): string[] {
  const bases = plan.members.filter(({ rules }) => !rules.allOf);
  const extensions = plan.members.filter(({ rules }) => rules.allOf);
  return [...bases, ...extensions].flatMap(({ rules }) => [...(rules.properties?.keys() ?? [])]);
}

/** Lists the properties to generate, in the order of the spec. */
export function listFields(plan: Plan): Field[] {
  const { schemas, branches, side, omittedNames } = plan.task;
  const hidden = new Set(
    [...schemas, ...branches].flatMap((schema) => [...hiddenProperties(schema, side)]),
  );
  const getDependencies = (name: string): string[] =>
    plan
      .all('dependentRequired')
      .flatMap((dependencies) => dependencies.get(name) ?? [])
      .filter((dependency) => !hidden.has(dependency));
  const withDependencies = (initial: string[]): Set<string> => {
    const names = new Set(initial);
    // The loop also visits the names that it adds, so it follows chains of dependencies.
    for (const name of names) {
      for (const dependency of getDependencies(name)) names.add(dependency);
    }
    return names;
  };

  const tags = findDiscriminatorTags(plan);
  const tagNames = [...tags.keys()].filter((name) => allowsProperty(plan, name));
  const required = withDependencies([...plan.all('required').flat(), ...tagNames]);
  const names = withDependencies([...listDeclaredNames(plan), ...required]);
  const omitted = new Set([...omittedNames, ...findExcludedNames(plan, required)]);
  const isIncluded = (name: string): boolean => {
    if (hidden.has(name)) return false;
    return required.has(name) || (!omitted.has(name) && allowsProperty(plan, name));
  };

  const objectName = describeObject(plan);
  return [...names].filter(isIncluded).map((name) => ({
    name,
    salt: hashText(name),
    isRequired: required.has(name),
    tags: tags.get(name),
    dependencies: getDependencies(name),
    isStructured: lazy(() =>
      getPropertySchemas(plan, name).some((schema) => getOutline(schema).isStructured),
    ),
    plan: lazy(() => plan.child(getPropertySchemas(plan, name), name, objectName, true)),
  }));
}
