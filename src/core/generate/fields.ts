import { lazy } from '../../base/memo.ts';
import { hashText } from '../../base/random.ts';
import { schemaTags } from '../schema/discriminator.ts';
import { getOutline } from '../schema/outline.ts';
import { propertySchemas, type Schema, withAllOf } from '../schema/schema.ts';
import { accepts } from '../schema/validator.ts';
import { hiddenProperties } from '../schema/visibility.ts';
import type { Plan } from './plan.ts';

/** A property that an object may have. */
export interface Field {
  name: string;
  salt: number;
  isRequired: boolean;
  /** The values by which a discriminator knows this object. */
  tags?: string[];
  /** The properties that must come with it. */
  needs: string[];
  /** Whether it can only be an object or a list. */
  isStructured(): boolean;
  plan(): Plan;
}

/** Names such as `data` say nothing of what an object is. */
const VAGUE_NAME =
  /^(|data|item|result|value|record|entry|node|object|attribute|content|element|row)$/i;

function isOnlyStructured(schema: Schema): boolean {
  const types = [...getOutline(schema).types].filter((type) => type !== 'null');
  return types.length > 0 && types.every((type) => type === 'object' || type === 'array');
}

function subjectOf({ members, task }: Plan): string {
  const schemaName =
    members.findLast((member) => task.taken.includes(member) && member.name)?.name ??
    members.find(({ name }) => name)?.name;
  return (
    [VAGUE_NAME.test(task.name) ? '' : task.name, schemaName ?? ''].filter(Boolean).join(' ') ||
    task.parent
  );
}

export function schemasFor(plan: Plan, name: string): Schema[] {
  const schemas = plan.members.flatMap(({ rules }) => propertySchemas(rules, name));
  return schemas.length > 0 ? schemas : plan.all('unevaluatedProperties');
}

export function allowsName(plan: Plan, name: string): boolean {
  const isForbidden = schemasFor(plan, name).some(({ rules }) => rules.never);
  return (
    !isForbidden &&
    plan.all('propertyNames').every((schema) => accepts(schema, name, plan.task.side))
  );
}

/** `not: {required: [a, b]}` is how a schema says that properties exclude each other. One of each such set must go. */
function excludedNames(plan: Plan, required: Set<string>): string[] {
  const forbidden = withAllOf(plan.all('not').flatMap((not) => [not, ...(not.rules.anyOf ?? [])]));
  return forbidden.flatMap(
    ({ rules }) => rules.required?.findLast((name) => !required.has(name)) ?? [],
  );
}

function tagsByProperty(plan: Plan): Map<string, string[]> {
  const { schemas, taken } = plan.task;
  const entries = plan.all('discriminator').flatMap((discriminator) => {
    const tags = [...taken.toReversed(), ...schemas]
      .map((schema) => schemaTags(schema, discriminator))
      .find((found) => found.length > 0);
    return tags ? [[discriminator.propertyName, tags] as const] : [];
  });
  return new Map(entries);
}

/** The properties to make, in the order of the spec. `isImpossible` is set if a required one is forbidden. */
export function fieldsOf(plan: Plan): { fields: Field[]; isImpossible: boolean } {
  const { schemas, taken, side, avoided } = plan.task;
  const hidden = new Set(
    [...schemas, ...taken].flatMap((schema) => [...hiddenProperties(schema, side)]),
  );
  const needsOf = (name: string): string[] =>
    plan
      .all('dependentRequired')
      .flatMap((dependencies) => dependencies.get(name) ?? [])
      .filter((needed) => !hidden.has(needed));
  const tags = tagsByProperty(plan);
  const required = new Set([
    ...plan.all('required').flat(),
    ...[...tags.keys()].filter((name) => allowsName(plan, name)),
  ]);
  for (const name of required) for (const needed of needsOf(name)) required.add(needed);
  // What a schema extends comes before what it adds.
  const ordered = plan.members.toSorted(
    (a, b) => Number(Boolean(a.rules.allOf)) - Number(Boolean(b.rules.allOf)),
  );
  const names = new Set([
    ...ordered.flatMap(({ rules }) => [...(rules.properties?.keys() ?? [])]),
    ...required,
  ]);
  for (const name of names) for (const needed of needsOf(name)) names.add(needed);
  const unwanted = new Set([...avoided, ...excludedNames(plan, required)]);
  const subject = subjectOf(plan);
  const fields = [...names]
    .filter(
      (name) =>
        !hidden.has(name) &&
        (required.has(name) || (!unwanted.has(name) && allowsName(plan, name))),
    )
    .map((name) => ({
      name,
      salt: hashText(name),
      isRequired: required.has(name),
      tags: tags.get(name),
      needs: needsOf(name),
      isStructured: lazy(() => schemasFor(plan, name).some(isOnlyStructured)),
      plan: lazy(() => plan.child(schemasFor(plan, name), name, subject)),
    }));
  return {
    fields,
    isImpossible: fields.some(({ name, isRequired }) => isRequired && !allowsName(plan, name)),
  };
}
