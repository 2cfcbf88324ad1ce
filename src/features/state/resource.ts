import type { Operation } from '../../core/contract/model.ts';
import type { Outline } from '../../core/schema/outline.ts';
import type { Row } from './collection.ts';
import type { Entities } from './infer/entities.ts';

/** `act` is a verb on one row, such as `/cancel`. */
export const ACTIONS = ['list', 'create', 'read', 'replace', 'patch', 'delete', 'act'] as const;
export type Action = (typeof ACTIONS)[number];

/** The fields of `x-apimock-resource`, with which a spec overrides what would be inferred. */
export interface Overrides {
  name?: string;
  id?: string;
  /** The property that this path's parameter names, if that is not the id. */
  key?: string;
  parentKey?: string;
  /** Where the list is in the body, such as `data.rows`. */
  items?: string;
  /** Where the single item is in the body. */
  item?: string;
  action?: Action;
  singleton?: boolean;
  /** The values that an action gives to the fields of its row. */
  sets?: Row;
  /** For each field, the collection that it refers to. False says that it refers to none. */
  references?: Record<string, string | false>;
  /** For each field, the collection whose rows it counts. False says that it counts none. */
  counts?: Record<string, string | false>;
  /** The field that links to the row itself. False says that there is none. */
  selfLink?: string | false;
  /** For each field, who gives it its value. */
  setBy?: Record<string, 'client' | 'server'>;
}

/** A path parameter before the collection's name, such as the user in `/users/{id}/posts`. */
export interface Scope {
  parameter: string;
  /** The field in which a row holds its link to the parent, or else the parameter's value. */
  key: string;
  /** How the path names the parent. There is none if the spec has no collection for it. */
  parent?: Locator;
  /** The field in which version 1 of saved data has the parameter's value, where that differs. */
  savedKey?: string;
}

/** How a path leads to the rows of a resource. */
export interface Locator {
  resource: Resource;
  scopes: Scope[];
  /** The path parameter that identifies one item, if there is one. */
  idParameter?: string;
  /** The property that `idParameter` names. It may be another than the id, such as `number`. */
  idField?: string;
  /** Other properties that the parameter may name, as `{idOrName}` does. */
  otherFields?: string[];
}

/** What one operation does to a resource. */
export interface Binding extends Locator {
  operation: Operation;
  overrides: Overrides;
  action: Action;
  /** The segment that names the rows, such as `subtasks`, or the verb of an action. */
  word: string;
  /** Set where the row is the one that this field of the parent refers to. */
  parentField?: string;
}

/** An entity: a collection or a singleton that the operations of a spec work on. */
export interface Resource {
  name: string;
  /** The names of other paths that lead to the same rows, such as `findByStatus`. */
  aliases: string[];
  noun: string;
  /** A singleton has none, unless it is nested: `/users/{id}/settings` uses the parent's id. */
  idKey: string | undefined;
  isSingleton: boolean;
  /** Whether any key names a row, because the API has no way to list or to create them. */
  isOpen?: boolean;
  /** Set where the id is a row's whole path, as in `projects/demo/secrets/a`, to `secrets`. */
  pathWord?: string;
  /** The schemas with which operations show a row, the most detailed first. */
  views: Outline[];
  bindings: Binding[];
  /** All the resources of the contract. */
  entities: Entities;
}

export const getId = (row: Row, { idKey }: Resource): unknown => row[idKey ?? ''];

export const listPropertyNames = ({ views }: Resource): string[] =>
  views.flatMap(({ propertyNames }) => [...propertyNames]);

/** Finds a property in the first view that has it. */
export const findProperty = ({ views }: Resource, name: string): Outline | undefined =>
  views.find(({ propertyNames }) => propertyNames.has(name))?.property(name);

export const listScopes = ({ bindings }: Resource): Scope[] =>
  bindings.flatMap(({ scopes }) => scopes);

export const hasAction = ({ bindings }: Resource, action: Action): boolean =>
  bindings.some((binding) => binding.action === action);

/** Lists the properties by which paths name a row, the id first. */
export function listKeys({ idKey, bindings }: Resource): string[] {
  const keys = [idKey, ...bindings.map(({ idField }) => idField)];
  return [...new Set(keys.filter((key) => key !== undefined))];
}

/** Joins one kind of override from all operations of a resource. */
export function getOverrides<Kind extends 'references' | 'counts' | 'setBy'>(
  { bindings }: Resource,
  kind: Kind,
): Map<string, NonNullable<Overrides[Kind]>[string]> {
  const entries = bindings.flatMap(({ overrides }) => Object.entries(overrides[kind] ?? {}));
  return new Map(entries as [string, NonNullable<Overrides[Kind]>[string]][]);
}
