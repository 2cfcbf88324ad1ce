import type { Operation } from '../../core/contract/model.ts';
import type { Outline } from '../../core/schema/outline.ts';
import type { Row } from './collection.ts';

export const ACTIONS = ['list', 'create', 'read', 'replace', 'patch', 'delete'] as const;
export type Action = (typeof ACTIONS)[number];

/** The fields of `x-apimock-resource`, with which a spec overrides what would be inferred. */
export interface Overrides {
  name?: string;
  id?: string;
  parentKey?: string;
  /** Where the list is in the body, such as `data.rows`. */
  items?: string;
  /** Where the single item is in the body. */
  item?: string;
  action?: Action;
  singleton?: boolean;
}

/** A path parameter before the collection's name, such as the user in `/users/{id}/posts`. */
export interface Scope {
  parameter: string;
  /** The field in which a row holds the parameter's value. */
  key: string;
  parent?: Resource;
}

/** What one operation does to a resource. */
export interface Binding {
  operation: Operation;
  overrides: Overrides;
  /** The path parameter that identifies one item, if there is one. */
  idParameter?: string;
  resource: Resource;
  action: Action;
  scopes: Scope[];
}

/** A collection or a singleton that the operations of a spec work on. */
export interface Resource {
  name: string;
  noun: string;
  /** A singleton has none, unless it is nested: `/users/{id}/settings` uses the parent's id. */
  idKey: string | undefined;
  isSingleton: boolean;
  /** The schemas with which operations show a row, the most detailed first. */
  views: Outline[];
  bindings: Binding[];
  /** Maps each foreign key to the resource that it refers to. */
  references: Map<string, Resource>;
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
