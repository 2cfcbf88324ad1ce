// Inference improves, and may then name or key a collection differently. Rows that are stored in
// the layout of version 1 keep that layout, so that they stay at their paths.
import type { Contract } from '../../../core/contract/load.ts';
import type { Row } from '../collection.ts';
import { getSelfLinks } from '../infer/derived.ts';
import type { Entities } from '../infer/entities.ts';
import { listKeys, listPropertyNames, listScopes, type Resource, type Scope } from '../resource.ts';
import { getSavedLayout, type SavedCollection, type SavedScope } from './layout.ts';

/** The stored rows, by the name of their collection. */
export type StoredRows = ReadonlyMap<string, readonly Row[]>;

/** Tells whether rows have a key that only version 1 gives them, or lack today's id. */
function hasOldKeys(saved: SavedCollection, today: Resource, rows: readonly Row[]): boolean {
  const current = new Set([
    ...listKeys(today),
    ...listPropertyNames(today),
    ...listScopes(today).flatMap(({ key, savedKey }) => [key, savedKey]),
  ]);
  const scopeKeys = saved.bindings.flatMap(({ scopes }) => scopes.map(({ key }) => key));
  const oldKeys = [saved.idKey ?? [], scopeKeys].flat().filter((key) => !current.has(key));
  const { idKey } = today;
  const lacksId = (row: Row): boolean =>
    idKey !== undefined && idKey !== saved.idKey && !Object.hasOwn(row, idKey);
  // Where `id` is a row's whole path today, version 1 has the last segment of that path in it.
  const isIdLink = saved.idKey === 'id' && getSelfLinks(today).some((path) => path.join() === 'id');
  const hasPlainId = ({ id }: Row): boolean =>
    isIdLink && id !== undefined && !String(id).includes('/');
  return rows.some(
    (row) => lacksId(row) || hasPlainId(row) || oldKeys.some((key) => Object.hasOwn(row, key)),
  );
}

/** Lists the stored collections that today's resources would not serve where version 1 did. */
export function listOutdated(
  contract: Contract,
  stored: StoredRows,
  resources: readonly Resource[],
): SavedCollection[] {
  if (stored.size === 0) return [];
  return getSavedLayout(contract).filter((saved) => {
    const rows = stored.get(saved.name);
    if (!rows) return false;
    const today = resources.find(({ name }) => name === saved.name);
    const isSavedOperation = ({ operation }: Resource['bindings'][number]): boolean =>
      saved.bindings.some((binding) => binding.operation === operation);
    return !today?.bindings.some(isSavedOperation) || hasOldKeys(saved, today, rows);
  });
}

/** Adds a resource in the layout of version 1. Bind it once all resources have been added. */
export function addSavedResource(saved: SavedCollection, entities: Entities): Resource {
  const resource = { ...saved, views: [...saved.views], aliases: [], bindings: [], entities };
  entities.all.push(resource);
  return resource;
}

export function bindSavedResource(saved: SavedCollection, resource: Resource): void {
  const toScope = ({ parameter, key, parent }: SavedScope): Scope => {
    const owner = parent && resource.entities.findByName(parent.name);
    const scope = { parameter, key, savedKey: key };
    if (!owner || owner.idKey !== parent.idKey) return scope;
    const locator = { resource: owner, scopes: [], idParameter: parameter, idField: owner.idKey };
    return { ...scope, parent: locator };
  };
  for (const binding of saved.bindings) {
    const idField = binding.idParameter && resource.idKey;
    resource.bindings.push({ ...binding, resource, idField, scopes: binding.scopes.map(toScope) });
  }
}
