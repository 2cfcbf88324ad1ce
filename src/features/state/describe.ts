// Says what was inferred, for the start-up message and for `apimock routes`.
import { stringifyJson } from '../../base/json.ts';
import { listFields, toDotted } from './fields.ts';
import { getCounts, getSelfLinks } from './infer/derived.ts';
import { type Effect, getEffects } from './infer/effects.ts';
import { getRelations } from './infer/relations.ts';
import { isWrittenByClient } from './infer/written.ts';
import { ACTIONS, type Binding, hasAction, listKeys, type Resource } from './resource.ts';

/** Describes a resource in one line, such as `posts (by id, under users): list, create`. */
export function describeResource(resource: Resource): string {
  const { name, isSingleton, bindings } = resource;
  const actions = ACTIONS.filter((action) => action !== 'act' && hasAction(resource, action));
  const verbs = new Set(bindings.filter(({ action }) => action === 'act').map(({ word }) => word));
  const parents = new Set(
    bindings.flatMap(({ scopes }) => scopes.at(-1)?.parent?.resource.name ?? []),
  );
  const traits = [isSingleton ? 'a singleton' : `by ${listKeys(resource).join(' or ')}`];
  for (const parent of parents) traits.push(`under ${parent}`);
  return `${name} (${traits.join(', ')}): ${[...actions, ...verbs].join(', ')}`;
}

export interface EntityDescription {
  name: string;
  keys: string[];
  /** For each field, the collection that it refers to. */
  references: Record<string, string>;
  /** For each field, what it counts. */
  counts: Record<string, string>;
  selfLinks: string[];
  /** The fields that a client writes. The server sets the others. */
  clientFields: string[];
}

export function describeEntity(resource: Resource): EntityDescription {
  const counts = getCounts(resource).map((count) => [
    count.name,
    'list' in count ? count.list.name : count.children.name,
  ]);
  const clientFields = listFields(resource).filter((field) => isWrittenByClient(resource, field));
  return {
    name: resource.name,
    keys: listKeys(resource),
    references: Object.fromEntries(
      getRelations(resource).map(({ name, target }) => [name, target.name]),
    ),
    counts: Object.fromEntries(counts),
    selfLinks: getSelfLinks(resource).map(toDotted),
    clientFields: clientFields.map(({ name }) => name),
  };
}

function describeEffect(effect: Effect): string {
  const { name } = effect.field;
  if (effect.kind === 'set') return `sets ${name} to ${stringifyJson(effect.value)}`;
  if (effect.kind === 'flag') return `sets ${name} to ${effect.isOn}`;
  if (effect.kind === 'time') return effect.isOn ? `sets ${name} to now` : `clears ${name}`;
  if (effect.kind === 'assign') return `sets ${name}`;
  return effect.kind === 'add' ? `adds to ${name}` : `removes from ${name}`;
}

export const describeEffects = (binding: Binding): string[] =>
  binding.action === 'act' ? getEffects(binding).map(describeEffect) : [];
