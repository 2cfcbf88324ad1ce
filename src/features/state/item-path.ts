import { isObject } from '../../base/json.ts';
import { memoize } from '../../base/memo.ts';
import { percentEncode } from '../../core/codecs/write-styles.ts';
import { getPathTemplate } from '../../core/contract/router.ts';
import { isAdoptable } from './ambient.ts';
import type { Row } from './collection.ts';
import { LABEL_KEYS } from './fields.ts';
import { getScopeRelation } from './infer/relations.ts';
import { listReferences } from './references.ts';
import type { Binding, Locator, Resource } from './resource.ts';
import type { World } from './world.ts';

const toLabel = (value: unknown): unknown =>
  isObject(value) ? [...LABEL_KEYS, 'id'].map((key) => value[key]).find(Boolean) : value;

/** Finds the values of the path parameters that lead to a row, from the row and its parents. */
export function findPathValues(world: World, locator: Locator, row: Row): Map<string, unknown> {
  const { resource, scopes, idParameter, idField = '' } = locator;
  const values = new Map<string, unknown>();
  for (const scope of scopes) {
    const relation = getScopeRelation(resource, scope);
    const [reference] = relation ? listReferences(row, relation) : [];
    const parent = relation && world.resolve(reference, relation);
    const found = scope.parent && parent ? findPathValues(world, scope.parent, parent) : undefined;
    const own = relation ? reference : row[scope.key];
    for (const [name, value] of found ?? [[scope.parameter, toLabel(own)] as const]) {
      if (value !== undefined && value !== null) values.set(name, value);
    }
  }
  if (idParameter !== undefined) values.set(idParameter, row[idField]);
  return values;
}

/**
 * Lists the operations at whose path a row lives: first those that read it, by its id, near the
 * root.
 */
const listItemBindings = memoize(({ bindings, idKey }: Resource): Binding[] => {
  const rank = ({ action, scopes, idField }: Binding): number =>
    (action === 'read' ? 0 : 100) + scopes.length + (idField === idKey ? 0 : 0.5);
  return bindings
    .filter(({ action, idParameter }) => idParameter !== undefined && action !== 'act')
    .sort((a, b) => rank(a) - rank(b));
});

/** Lists the same, with those first that lie right under the path at which rows are created. */
export function listItemBindingsNear({ resource, operation }: Binding): Binding[] {
  const prefix = `${operation.path.replace(/(\.json|\/)$/, '')}/{`;
  const all = listItemBindings(resource);
  const isNear = ({ operation: { path }, action }: Binding): boolean =>
    action === 'read' && path.startsWith(prefix);
  return [...all.filter(isNear), ...all];
}

/**
 * Builds the path at which a row can be read, without the base path. If the request was about this
 * row, its own parameters name the parents. Otherwise only those count that name an account or
 * such.
 */
export function buildItemPath(
  world: World,
  resource: Resource,
  row: Row,
  requested: ReadonlyMap<string, string>,
  isRequested: boolean,
  bindings = listItemBindings(resource),
): string | undefined {
  for (const binding of bindings) {
    const values = findPathValues(world, binding, row);
    for (const { parameter, parent } of binding.scopes) {
      const isAmbient = !parent || isAdoptable(parent);
      // A name such as `id` may stand for another parent in the request's path.
      const isShared =
        requested.has(parameter) && (isAmbient || (isRequested && !values.has(parameter)));
      if (isShared && (parameter !== 'id' || !values.has(parameter)))
        values.set(parameter, requested.get(parameter));
    }
    const template = getPathTemplate(binding.operation);
    const names = [...template.matchAll(/\{([^}]+)\}/g)].map(([, name = '']) => name);
    if (!names.every((name) => (values.get(name) ?? requested.get(name)) !== undefined)) continue;
    const encode = (text: string): string => (resource.pathWord ? text : percentEncode(text));
    return template.replace(/\{([^}]+)\}/g, (_, name) =>
      encode(String(values.get(name) ?? requested.get(name))),
    );
  }
  return undefined;
}
