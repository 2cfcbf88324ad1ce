import { hashText } from '../../base/random.ts';
import { convertScalar } from '../../core/codecs/coerce.ts';
import { Problem } from '../../core/http/problem.ts';
import { isAdoptable, sparingInitialRows } from './ambient.ts';
import { type Row, wasDeleted } from './collection.ts';
import { isNamedBy, LABEL_KEYS, withValueAt } from './fields.ts';
import { convertKey, generateKey, isNaturalKey } from './ids.ts';
import { getScopeRelation, type Relation } from './infer/relations.ts';
import { createLoanFilter, createOwnerFilter } from './ownership.ts';
import type { RowFilter } from './page.ts';
import { findPersonRow } from './people/person-rows.ts';
import { toOnlyReference } from './references.ts';
import { findProperty, getId, type Locator, type Scope } from './resource.ts';
import type { World } from './world.ts';

export interface Entry {
  /**
   * The key under which the row is stored. It is its id, unless that repeats under another parent.
   */
  key: string;
  row: Row;
}

/** Many APIs take such a word in place of the id of the caller, or of their usual parent. */
const OWN_ALIAS = /^@?(me|self|current|primary|default|root)$|^[~-]$/;

/** The rows that a path leads to: those of one resource, under the parents that the path names. */
export class Address {
  /** Each passes the rows that are under this path. */
  readonly filters: RowFilter[] = [];
  /** The row that the last parent in the path names. */
  parent: Row | undefined;
  readonly #world: World;
  readonly #locator: Locator;
  readonly #pathValues: ReadonlyMap<string, string>;
  /** The fields that link a new row to its parents. */
  readonly #links = new Map<readonly string[], unknown>();
  /** The links to parents that have no row. Initial rows are shown with them. */
  readonly #borrowed = new Map<readonly string[], unknown>();

  /** Throws a Problem if a parent in the path does not exist. */
  constructor(world: World, locator: Locator, pathValues: ReadonlyMap<string, string>) {
    this.#world = world;
    this.#locator = locator;
    this.#pathValues = pathValues;
    try {
      this.#enterScopes();
    } catch (error) {
      // The generated parents of saved rows may have other ids today.
      const isSaved = this.#createSavedFilter();
      if (!(error instanceof Problem) || !world.getRows(locator.resource).some(isSaved))
        throw error;
      this.filters.splice(0, Infinity, isSaved);
      for (const { key, savedKey = key, parameter } of locator.scopes)
        this.#links.set([savedKey], this.#toFieldValue(savedKey, pathValues.get(parameter) ?? ''));
      return;
    }
    if (locator.scopes.some(({ savedKey }) => savedKey !== undefined)) this.#admitSavedRows();
  }

  /** The value of the parameter that names one item, if there is one. */
  get id(): string | undefined {
    const { idParameter } = this.#locator;
    return idParameter === undefined ? undefined : this.#pathValues.get(idParameter);
  }

  contains(row: Row): boolean {
    return this.filters.every((matches) => matches(row));
  }

  /** Finds the row that a value in the path names. */
  find(value: string): Entry | undefined {
    const { resource, idField = resource.idKey ?? '', otherFields = [] } = this.#locator;
    // Where a path takes a name, the id works as well.
    const ids = isNaturalKey(resource, idField) ? [resource.idKey ?? ''] : [];
    for (const field of new Set([idField, ...otherFields, ...ids])) {
      const entry = this.findBy(field, value);
      if (entry) return entry;
    }
    return undefined;
  }

  /** Finds the row under this path that has a value for one of its keys. */
  findBy(field: string, value: string): Entry | undefined {
    const { resource, scopes } = this.#locator;
    const rows = this.#world.getRows(resource);
    const isId = field === resource.idKey;
    // An initial row of a collection with resource names is stored under its last segment.
    const keys = resource.pathWord ? [value, value.slice(value.lastIndexOf('/') + 1)] : [value];
    for (const key of isId ? keys : []) {
      const row = rows.get(key);
      if (row && this.contains(row)) return { key, row };
    }
    if (isId && scopes.length === 0) return undefined;
    for (const [key, row] of rows.entries()) {
      // A row from a data file may lack a key that only paths have.
      const own = row[field] ?? (findProperty(resource, field) ? undefined : getId(row, resource));
      if (String(own) === value && this.contains(row)) return { key, row };
    }
    return undefined;
  }

  /** Finds the row that a word such as `me` stands for: the caller's, or else the first one. */
  findOwn(value: string): Entry | undefined {
    if (!OWN_ALIAS.test(value)) return undefined;
    const { resource } = this.#locator;
    const person =
      resource === resource.entities.findUsers() ? this.#world.identity?.person : undefined;
    const own = findPersonRow(this.#world, resource, person);
    if (own) return own;
    for (const [key, row] of this.#world.getRows(resource).entries()) {
      if (this.contains(row)) return { key, row };
    }
    return undefined;
  }

  /** Makes up the row for a key that exists because a client has named it. */
  invent(value: string): Row | undefined {
    const { resource, idField = '', scopes } = this.#locator;
    const { idKey = '' } = resource;
    if (wasDeleted(this.#world.model.getCollection(resource), this.#world.state, value))
      return undefined;
    const path = [...scopes.map(({ parameter }) => this.#pathValues.get(parameter)), value].join(
      '/',
    );
    const number = 1_000_000 + (Math.abs(hashText(path)) % 1_000_000_000);
    const id = generateKey(resource, { key: idKey, number, isTaken: () => false });
    const keys = { [idKey]: id, [idField]: convertKey(resource, idField, value) };
    return this.link(this.#world.model.seeds.generateRow(resource, keys));
  }

  /** Puts a row under this path. */
  link(row: Row): Row {
    return applyValues(row, this.#links);
  }

  /** Shows an initial row as belonging to the parents in this path. */
  lend(row: Row): Row {
    const name = String(row.name);
    if (!this.#locator.resource.pathWord || name.includes('/'))
      return applyValues(row, this.#borrowed);
    return { ...row, name: this.id ?? this.toResourceName(name) };
  }

  /** Turns `a` into `projects/demo/secrets/a`. */
  toResourceName(id: string): string {
    const { scopes, resource } = this.#locator;
    const parent = this.#pathValues.get(scopes.at(-1)?.parameter ?? '');
    return [parent, resource.pathWord, id].filter(Boolean).join('/');
  }

  #enterScopes(): void {
    const { resource, scopes } = this.#locator;
    // A row belongs to its nearest parent. Those above only have to hold that one.
    const nearest = scopes.findLastIndex(({ parent }) => parent);
    for (const [i, scope] of scopes.entries()) {
      if (resource.pathWord) this.#enterResourceName(scope);
      else if (scope.parent) this.#enterParent(scope, scope.parent, i === nearest);
      else this.#enterValue(scope, i > nearest);
    }
  }

  /**
   * Version 1 of saved data has the path's own values in a row, in place of links to its parents.
   */
  #createSavedFilter(): RowFilter {
    const { scopes } = this.#locator;
    return (row) =>
      scopes.every(
        ({ key, savedKey = key, parameter }) =>
          String(row[savedKey]) === this.#pathValues.get(parameter),
      );
  }

  #admitSavedRows(): void {
    const isSaved = this.#createSavedFilter();
    const filters = this.filters.splice(0);
    this.filters.push((row) => isSaved(row) || filters.every((matches) => matches(row)));
  }

  #enterResourceName({ parameter }: Scope): void {
    const prefix = `${this.#pathValues.get(parameter)}/`;
    this.filters.push(({ name }) => String(name).startsWith(prefix) || !String(name).includes('/'));
  }

  /** The spec has no collection for this parameter, so a row only holds its value. */
  #enterValue({ parameter, key }: Scope, isFilter: boolean): void {
    const { resource } = this.#locator;
    const text = this.#pathValues.get(parameter) ?? '';
    const value = this.#toFieldValue(key, text);
    this.#links.set([key], value);
    if (key !== resource.idKey) this.#borrowed.set([key], value);
    if (!isFilter) return;
    const matches: RowFilter = (row) => row[key] === undefined || isNamedBy(row[key], text);
    this.filters.push(sparingInitialRows(matches, this.#world, resource));
  }

  /** A field such as `owner` may be an object, of which the path has only the name. */
  #toFieldValue(key: string, text: string): unknown {
    const { resource } = this.#locator;
    const property = findProperty(resource, key);
    if (!property) return text;
    const labelKey = [...LABEL_KEYS, 'id'].find((name) => property.propertyNames.has(name));
    return labelKey
      ? { [labelKey]: convertScalar(text, property.property(labelKey)) }
      : convertScalar(text, property);
  }

  #enterParent(scope: Scope, locator: Locator, isNearest: boolean): void {
    const { resource } = this.#locator;
    const text = this.#pathValues.get(scope.parameter) ?? '';
    const address = new Address(this.#world, locator, this.#pathValues);
    const mayInvent =
      isAdoptable(locator) &&
      this.#world.model.isGenerated(locator.resource) &&
      !this.#world.getRows(locator.resource).isReplaced;
    const stored = (
      address.find(text) ?? (mayInvent && !this.#world.identity ? undefined : address.findOwn(text))
    )?.row;
    const parent = stored ?? (mayInvent ? address.invent(text) : undefined);
    if (!parent) throw new Problem('NOT_FOUND', `${locator.resource.name} has no item ${text}.`);
    this.parent = parent;
    if (scope.key === '') return;

    const relation = getScopeRelation(resource, scope) as Relation;
    const reference = toOnlyReference(address.lend(parent), relation);
    this.#links.set(relation.path, reference);
    if (!stored) this.#borrowed.set(relation.path, reference);
    if (!isNearest) return;
    const owns = createOwnerFilter(this.#locator, scope, relation, parent);
    if (stored || !this.#world.model.isGenerated(resource)) {
      this.filters.push(owns);
      return;
    }
    const isLent = createLoanFilter(this.#locator, relation, this.#world.getRows(resource).initial);
    this.filters.push((row) => owns(row) || isLent(row));
  }
}

function applyValues(row: Row, values: ReadonlyMap<readonly string[], unknown>): Row {
  let result = row;
  for (const [path, value] of values) result = withValueAt(result, path, value);
  return result;
}
