import { asObject, canonicalJson, getOwn, isObject, setOwn } from '../../base/json.ts';
import { convertScalar } from '../../core/codecs/coerce.ts';
import type { Exchange } from '../../core/exchange/exchange.ts';
import { getHeader } from '../../core/http/message.ts';
import { Problem } from '../../core/http/problem.ts';
import { percentDecode } from '../../core/http/url-encoding.ts';
import { getOutline, type Outline } from '../../core/schema/outline.ts';
import type { Draft, State } from '../../core/store/store.ts';
import { buildNewRow, buildUpdatedRow, getReadOnlyNames, isUpdatedAt } from './changes.ts';
import { type Row, Rows } from './collection.ts';
import { guessItem, unwrap } from './envelope.ts';
import { convertId, generateId } from './ids.ts';
import { type Listing, listRows } from './listing.ts';
import type { Model } from './model.ts';
import { listSuccessStatuses } from './operations.ts';
import type { RowFilter } from './page.ts';
import { applyJsonPatch, applyMergePatch, assertValidPatchResult } from './patch.ts';
import {
  type Binding,
  findProperty,
  getId,
  hasAction,
  type Resource,
  type Scope,
} from './resource.ts';

export interface CrudResult {
  row: Row;
  isNew?: boolean;
}

/** Performs one request on one resource. A method that throws has not changed any row. */
export class Crud {
  /** The parents' ids from the path, each under the field in which a row holds it. */
  readonly scopeValues: Row = {};
  readonly #scopeFilters: RowFilter[] = [];
  readonly #binding: Binding;
  readonly #resource: Resource;
  readonly #exchange: Exchange;
  readonly #model: Model;
  readonly #state: State;
  readonly #rows: Rows;

  /** Throws a Problem if a parent in the path does not exist. */
  constructor(binding: Binding, exchange: Exchange, model: Model, state: State) {
    this.#binding = binding;
    this.#resource = binding.resource;
    this.#exchange = exchange;
    this.#model = model;
    this.#state = state;
    this.#rows = this.#getRows(binding.resource);
    for (const scope of binding.scopes) this.#applyScope(scope);
  }

  list(): Listing {
    return listRows(this.#rows, this.#binding, this.#scopeFilters, this.#exchange);
  }

  read(): CrudResult {
    const row = this.#findRow();
    if (row) return { row };
    throw new Problem('NOT_FOUND', `${this.#resource.name} has no item ${this.#getRowKey()}.`);
  }

  create(draft: Draft, idFromPath?: string): CrudResult {
    const resource = this.#resource;
    const { fields, outline } = this.#readBody();
    const clientId = idFromPath ?? this.#findClientId(fields);
    const number = this.#rows.nextNumber(draft);
    const id = this.#chooseId(clientId, number);
    if (id === undefined) throw new Problem('CONFLICT', `${resource.name} has no unused id left.`);
    if (this.#hasRow(id)) {
      throw new Problem('CONFLICT', `${resource.name} already has an item ${id}.`);
    }
    const keys = this.#createKeys(id);
    const row = buildNewRow(resource, fields, outline, keys, this.#generateRow(keys));
    this.#rows.add(draft, String(id), row, clientId ? 0 : number);
    return { row, isNew: true };
  }

  replace(draft: Draft): CrudResult {
    const { operation, resource } = this.#binding;
    // A PUT creates a missing item if it documents a 201, or if nothing else could create one.
    const canCreate =
      listSuccessStatuses(operation).includes(201) || !hasAction(resource, 'create');
    if (canCreate && !this.#findRow()) return this.create(draft, this.#getRowKey());

    const { fields, outline } = this.#readBody();
    const old = this.read().row;
    const keys = this.#createKeys(getId(old, resource));
    const row = buildUpdatedRow(resource, old, fields, outline, keys);
    this.#rows.set(draft, this.#getRowKey(), row);
    return { row };
  }

  patch(draft: Draft): CrudResult {
    const resource = this.#resource;
    const old = this.read().row;
    const { fields, outline } = this.#readBody();
    const patched = this.#applyPatch(old, fields);
    assertValidPatchResult(resource, old, patched, outline);

    const keys = this.#createKeys(getId(old, resource));
    const row = buildUpdatedRow(resource, old, patched, undefined, keys);
    // A field that the patch does not touch stays as it is, even if the contract disallows it.
    for (const name of Object.keys(old)) {
      const isUntouched = canonicalJson(getOwn(patched, name)) === canonicalJson(old[name]);
      if (isUntouched && !isUpdatedAt(name)) setOwn(row, name, old[name]);
    }
    this.#rows.set(draft, this.#getRowKey(), row);
    return { row };
  }

  delete(draft: Draft): CrudResult {
    const { row } = this.read();
    this.#deleteWithChildren(draft, this.#resource, this.#getRowKey());
    return { row };
  }

  /** Finds the id that the client chose for a new row, if the client may choose one. */
  #findClientId(fields: Row): unknown {
    const { idKey } = this.#resource;
    if (idKey === undefined || getReadOnlyNames(this.#resource).has(idKey)) return undefined;
    const id = getOwn(fields, idKey);
    // Generated clients send 0 or "" when they have no id.
    if (!id) return undefined;
    // Many specs forget to mark an auto-incremented id as readOnly. So unless the operation
    // documents a conflict, the server replaces a number that is taken.
    const { responses } = this.#binding.operation.details();
    const documentsConflict = responses.some(({ status }) => status === '409');
    return typeof id === 'number' && !documentsConflict && this.#hasRow(id) ? undefined : id;
  }

  #chooseId(clientId: unknown, number: number): unknown {
    const resource = this.#resource;
    if (resource.idKey === undefined) return '';
    return convertId(resource, clientId) ?? generateId(resource, number, (id) => this.#hasRow(id));
  }

  /** Returns the fields that the path decides: the row's id and its parents' ids. */
  #createKeys(id: unknown): Row {
    const { idKey } = this.#resource;
    return idKey === undefined ? { ...this.scopeValues } : { ...this.scopeValues, [idKey]: id };
  }

  /** Generates a complete row, whose foreign keys refer to rows that exist. */
  #generateRow(keys: Row): Row {
    const row = this.#model.seeds.generateRow(this.#resource, keys);
    for (const [key, target] of this.#resource.references) {
      const [first] = this.#getRows(target);
      if (first && Object.hasOwn(row, key) && !Array.isArray(row[key])) {
        setOwn(row, key, getId(first, target));
      }
    }
    return row;
  }

  #applyPatch(row: Row, fields: Row): Row {
    const { input, request } = this.#exchange;
    if (Array.isArray(input.body)) return applyJsonPatch(row, input.body);
    const view = this.#resource.views[0] as Outline;
    // In plain JSON, a client that sends null usually means to store it.
    const keepsNull = !/merge-patch/.test(getHeader(request.headers, 'content-type') ?? '');
    return asObject(applyMergePatch(row, fields, view, keepsNull));
  }

  /** Deletes a row, and all rows that are nested under its path. */
  #deleteWithChildren(draft: Draft, resource: Resource, key: string): void {
    this.#getRows(resource).delete(draft, key);
    for (const child of this.#model.resources) {
      const nearestScopes = child.bindings.map(({ scopes }) => scopes.at(-1));
      const scope = nearestScopes.find((nearest) => nearest?.parent === resource);
      if (!scope) continue;
      const entries = [...this.#getRows(child).entries()];
      const orphans = entries.filter(([, row]) => String(row[scope.key]) === key);
      for (const [orphanKey] of orphans) this.#deleteWithChildren(draft, child, orphanKey);
    }
  }

  #getRows(resource: Resource): Rows {
    return new Rows(this.#model.getCollection(resource), this.#state);
  }

  #hasRow(id: unknown): boolean {
    return Boolean(this.#rows.get(String(id)));
  }

  #getPathValue(parameter: string): string {
    return percentDecode(this.#exchange.route?.pathValues.get(parameter) ?? '');
  }

  /** Limits the request to the rows of one parent in its path. */
  #applyScope(scope: Scope): void {
    const { parameter, key, parent } = scope;
    const value = this.#getPathValue(parameter);
    let parentId: unknown = value;
    if (parent) {
      const parentRow = this.#getRows(parent).get(value);
      if (!parentRow) throw new Problem('NOT_FOUND', `${parent.name} has no item ${value}.`);
      parentId = getId(parentRow, parent) ?? value;
    }
    const property = findProperty(this.#resource, key);
    setOwn(this.scopeValues, key, property ? convertScalar(value, property) : parentId);

    // A row belongs to its nearest parent. The parents above that one only have to exist.
    const { scopes } = this.#binding;
    const laterScopes = scopes.slice(scopes.indexOf(scope) + 1);
    if (laterScopes.some((later) => later.parent)) return;
    // If the spec has no collection for the parent, a row without the key belongs to every parent.
    this.#scopeFilters.push((row) =>
      row[key] === undefined ? !parent : String(row[key]) === value,
    );
  }

  /** Returns the key of the row that the request addresses. */
  #getRowKey(): string {
    const { idParameter, scopes } = this.#binding;
    const { isSingleton, idKey = '' } = this.#resource;
    if (isSingleton) return scopes[0] ? this.#getPathValue(scopes[0].parameter) : '';
    if (idParameter !== undefined) return this.#getPathValue(idParameter);
    return String(getOwn(this.#readBody().fields, idKey));
  }

  #findRow(): Row | undefined {
    const { isSingleton, idKey } = this.#resource;
    let row = this.#rows.get(this.#getRowKey());
    // Every parent has its nested singleton, even before anything is stored for it.
    if (isSingleton && idKey) {
      row ??= this.#model.seeds.generateRow(this.#resource, this.scopeValues);
    }
    return row && this.#scopeFilters.every((matches) => matches(row)) ? row : undefined;
  }

  /** Returns the fields of the request's body without any envelope, and their outline. */
  #readBody(): { fields: Row; outline: Outline } {
    const { body, media } = this.#exchange.input;
    const bodyOutline = getOutline(media?.schema);
    const { path, outline } = guessItem(bodyOutline, this.#resource.noun);
    const item = unwrap(body, path);
    // What looks like an envelope may be one of the row's own fields.
    const isOwnField = findProperty(this.#resource, path[0] ?? '') !== undefined;
    if (isOwnField || !isObject(item)) return { fields: asObject(body), outline: bodyOutline };
    return { fields: item, outline };
  }
}
