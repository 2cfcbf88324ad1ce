import { getOrCreate, memoize } from '../../../base/memo.ts';
import { didYouMean } from '../../../base/nearest.ts';
import type { Warn } from '../../../base/source.ts';
import type { Contract } from '../../../core/contract/load.ts';
import type { Operation } from '../../../core/contract/model.ts';
import { toNoun } from '../envelope.ts';
import { findField } from '../fields.ts';
import type { Binding, Resource, Scope } from '../resource.ts';
import type { SavedCollection } from '../version-1/layout.ts';
import {
  addSavedResource,
  bindSavedResource,
  listOutdated,
  type StoredRows,
} from '../version-1/saved-resources.ts';
import { attach } from './attach.ts';
import {
  addResource,
  adoptNumberedNames,
  type Candidate,
  findAliased,
  findOrAddResource,
  toCandidate,
} from './collections.ts';
import { Entities } from './entities.ts';
import { type Group, groupOperations } from './groups.ts';
import { inferIdField, inferIdKey, inferOtherFields, inferScopes } from './keys.ts';
import { mergeLists } from './merge.ts';
import { hasSharedItemPath } from './resource-names.ts';

export interface Inference {
  resources: Resource[];
  bindings: Map<Operation, Binding>;
}

/**
 * Parents come before their children, and declared actions last, to join what was inferred. The
 * order also decides which collection gets a plain name, and data files depend on those names.
 */
function rankGroup({ members, key, hasCompoundKey }: Group): number {
  if (members.some(({ overrides }) => overrides.action)) return 2000;
  return key.split('/').length + (hasCompoundKey ? 1000 : 0);
}

/** An item that can only be read needs rows after all, if it is embedded or has an action. */
function addOpenResources(candidates: Candidate[], entities: Entities): void {
  const embedded = new Set(
    entities.all
      .flatMap(({ views }) => views.flatMap(({ members }) => members))
      .flatMap(({ rules }) => [...(rules.properties?.values() ?? [])]),
  );
  const unbound = candidates
    .filter(({ resource }) => !resource)
    .flatMap(({ group }) => group.members);
  const writes = unbound.filter(
    ({ operation, idParameter }) => operation.method !== 'GET' && !idParameter,
  );
  const actedOn = new Set(writes.map(({ parents }) => parents.at(-1)?.groupKey));
  for (const candidate of candidates) {
    const { group, actions, views } = candidate;
    if (
      candidate.resource ||
      [...actions.values()].join() !== 'read' ||
      !/^[a-z]{3}/i.test(group.word)
    )
      continue;
    candidate.resource = findAliased(candidate, entities);
    const isNeeded =
      actedOn.has(group.key) || views[0]?.schemas.some((schema) => embedded.has(schema));
    const idKey = inferIdKey(group, toNoun(group.word), views);
    if (candidate.resource || !isNeeded || !views[0]?.propertyNames.has(idKey ?? '')) continue;
    candidate.resource = Object.assign(addResource(candidate, idKey, entities), { isOpen: true });
  }
}

/** Two lists under one parent, such as its followers and its friends, need links of their own. */
function withOwnLink(scopes: Scope[], { word }: Group, resource: Resource): Scope[] {
  const last = scopes.at(-1);
  if (!last?.parent) return scopes;
  const hasOwnNoun = toNoun(word) === resource.noun && last.parent.resource !== resource;
  if (hasOwnNoun || resource.isSingleton || resource.views[0]?.propertyNames.has(last.key))
    return scopes;
  const parentField = findField(resource, 'parent', 'parentId');
  const isTree = last.parent.resource === resource && parentField && /^sub|child|repl/i.test(word);
  return scopes.with(-1, { ...last, key: isTree ? parentField.name : `${word}Of` });
}

function bindCrud(
  { group, actions, resource }: Candidate,
  resourcesByGroup: Map<string, Resource>,
): void {
  if (!resource) return;
  for (const [member, action] of actions) {
    const { operation, overrides, idParameter, verb } = member;
    const inferred = inferScopes(member, resource, resourcesByGroup);
    const scopes = overrides.parentKey ? inferred : withOwnLink(inferred, group, resource);
    if (resource.isSingleton) resource.idKey = scopes[0]?.key;
    const isIdDeclared = overrides.id !== undefined || overrides.action !== undefined;
    const inferredField =
      idParameter && !isIdDeclared ? inferIdField(resource, idParameter, member) : resource.idKey;
    const idField = idParameter && (overrides.key ?? inferredField);
    resource.bindings.push({
      operation,
      overrides,
      resource,
      action,
      scopes,
      idParameter,
      idField,
      otherFields: idParameter ? inferOtherFields(resource, idParameter, member) : [],
      word: verb ?? group.word,
    });
  }
}

function warnOfUnknownNames({ operation, overrides, resource }: Binding, warn: Warn): void {
  const { entities } = resource;
  const { references = {}, counts = {}, setBy = {}, sets = {}, selfLink, key } = overrides;
  const report = (message: string): void =>
    warn(operation.source, `x-apimock-resource names ${message}`);
  for (const name of [...Object.values(references), ...Object.values(counts)]) {
    if (name === false || entities.findByName(name)) continue;
    report(
      `the collection "${name}", which does not exist.${didYouMean(
        name,
        entities.all.map((other) => other.name),
      )}`,
    );
  }
  for (const name of [...[references, counts, setBy, sets].flatMap(Object.keys), selfLink, key]) {
    if (name && !findField(resource, name))
      report(`the field "${name}", which ${resource.name} does not have.`);
  }
}

/** Takes out what a saved resource serves. Returns that resource if nothing else is left. */
function takeSavedOperations(
  { actions }: Candidate,
  savedByOperation: ReadonlyMap<Operation, Resource>,
): Resource | undefined {
  let saved: Resource | undefined;
  for (const member of actions.keys()) {
    if (!savedByOperation.has(member.operation)) continue;
    saved = savedByOperation.get(member.operation);
    actions.delete(member);
  }
  return actions.size === 0 ? saved : undefined;
}

function infer(
  { apis, warn }: Contract,
  keptNames: ReadonlySet<string>,
  outdated: readonly SavedCollection[],
): Inference {
  const entities = new Entities();
  const savedResources = new Map(
    outdated.map((saved) => [saved, addSavedResource(saved, entities)]),
  );
  const savedByOperation = new Map(
    [...savedResources].flatMap(([saved, resource]) =>
      saved.bindings.map(({ operation }) => [operation, resource] as const),
    ),
  );
  const candidatesByApi = apis.map((api) => {
    const groups = groupOperations(api, warn).sort((a, b) => rankGroup(a) - rankGroup(b));
    const sharesItemPath = hasSharedItemPath(groups);
    const candidates = groups.map((group) => toCandidate(group, sharesItemPath));
    for (const candidate of candidates) {
      candidate.resource =
        takeSavedOperations(candidate, savedByOperation) ??
        findOrAddResource(candidate, entities, keptNames);
    }
    return candidates;
  });
  for (const candidates of candidatesByApi) addOpenResources(candidates, entities);
  adoptNumberedNames(entities, keptNames);
  mergeLists(candidatesByApi.flat(), entities, keptNames);

  for (const [saved, resource] of savedResources) bindSavedResource(saved, resource);
  const contexts = candidatesByApi.map((candidates) => {
    const resourcesByGroup = new Map<string, Resource>();
    for (const { group, resource } of candidates)
      if (resource) resourcesByGroup.set(group.key, resource);
    for (const candidate of candidates) bindCrud(candidate, resourcesByGroup);
    return { candidates, entities, resourcesByGroup };
  });

  const bindings = new Map<Operation, Binding>();
  for (const binding of entities.all.flatMap((resource) => resource.bindings)) {
    bindings.set(binding.operation, binding);
  }
  for (const context of contexts) {
    for (const { group } of context.candidates) {
      for (const member of group.members) {
        const { operation, overrides } = member;
        const attachment = bindings.has(operation) ? undefined : attach(group, member, context);
        if (!attachment) continue;
        const binding = { ...attachment, operation, overrides };
        bindings.set(operation, binding);
        // A row that is only pointed at does not belong to the parent in the path.
        if (binding.parentField === undefined) binding.resource.bindings.push(binding);
      }
    }
  }
  for (const binding of bindings.values()) warnOfUnknownNames(binding, warn);
  return { resources: entities.all, bindings };
}

const getInferences = memoize((_: Contract) => new Map<string, Inference>());

/**
 * Finds the entities of a contract, and what each operation does to them. Collections that have
 * stored rows keep their names and keys, and are not joined to others.
 */
export function inferResources(contract: Contract, stored: StoredRows): Inference {
  const keptNames = new Set(stored.keys());
  const inferWith = (outdated: SavedCollection[]): Inference => {
    const key = JSON.stringify([[...keptNames], outdated.map(({ name }) => name)]);
    return getOrCreate(getInferences(contract), key, () => infer(contract, keptNames, outdated));
  };
  return inferWith(listOutdated(contract, stored, inferWith([]).resources));
}
