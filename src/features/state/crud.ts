import { getOwn } from '../../base/json.ts';
import type { Person } from '../../core/exchange/caller.ts';
import type { Exchange } from '../../core/exchange/exchange.ts';
import { getHeader } from '../../core/http/message.ts';
import { Problem } from '../../core/http/problem.ts';
import type { Draft } from '../../core/store/store.ts';
import { applyEffect } from './act.ts';
import { Address, type Entry } from './address.ts';
import { applyChanges, finishUpdate, listClearings, mergeChanges, normalize } from './changes.ts';
import type { Row, Rows } from './collection.ts';
import { deleteRow } from './deletion.ts';
import { getAt } from './fields.ts';
import { isNaturalKey } from './ids.ts';
import { type Change, listChanges } from './incoming.ts';
import { getEffects } from './infer/effects.ts';
import { isPersonNoun } from './infer/entities.ts';
import { getDeclaredRelations } from './infer/relations.ts';
import { assignKeys } from './new-keys.ts';
import { completeNewRow, listRequestDefaults } from './new-row.ts';
import { isUpsert, listSuccessStatuses } from './operations.ts';
import { applyJsonPatch, assertValidPatchResult, findPatchSteps } from './patch.ts';
import { listAuthorChanges } from './people/authorship.ts';
import { copyToUserRow, isOwnRecord, readOwnRecord } from './people/own-record.ts';
import { listReferences } from './references.ts';
import { moveChildren } from './renaming.ts';
import { findIdInQuery, readSentItem, type SentItem } from './request-body.ts';
import { type Binding, hasAction, listKeys, type Resource } from './resource.ts';
import type { World } from './world.ts';

export interface CrudResult {
  row: Row;
  isNew?: boolean;
}

/** Performs one request on one resource. A method that throws has not changed any row. */
export class Crud {
  readonly address: Address;
  readonly #binding: Binding;
  readonly #resource: Resource;
  readonly #exchange: Exchange;
  readonly #world: World;
  readonly #rows: Rows;
  readonly #pathValues: ReadonlyMap<string, string>;

  /** Throws a Problem if a parent in the path does not exist. */
  constructor(
    binding: Binding,
    exchange: Exchange,
    world: World,
    pathValues: ReadonlyMap<string, string>,
  ) {
    this.#binding = binding;
    this.#resource = binding.resource;
    this.#exchange = exchange;
    this.#world = world;
    this.#rows = world.getRows(binding.resource);
    this.#pathValues = pathValues;
    this.address = new Address(world, binding, pathValues);
  }

  read(): Entry {
    const entry = this.#findEntry();
    if (entry) return entry;
    throw new Problem('NOT_FOUND', `${this.#resource.name} has no item ${this.#getWantedId()}.`);
  }

  create(draft: Draft, idFromPath?: string): CrudResult {
    const sent = this.#readSent();
    const entry = isUpsert(this.#binding.operation) ? this.#findSentRow(sent) : undefined;
    if (!entry) return { row: this.#add(draft, sent, idFromPath).row, isNew: true };
    return this.#update(draft, entry, applyChanges(entry.row, this.#listChanges(sent)));
  }

  /** Finds the row whose id a body has. */
  #findSentRow(sent: SentItem): Entry | undefined {
    const { idKey = '' } = this.#resource;
    const id = getOwn(applyChanges({}, this.#listChanges(sent)), idKey);
    return id === undefined ? undefined : this.address.findBy(idKey, String(id));
  }

  /** Creates a row for each item of a batch, or none if one of them fails. */
  createAll(draft: Draft, count: number): Row[] {
    const added: Entry[] = [];
    try {
      for (let i = 0; i < count; i++) added.push(this.#add(draft, this.#readSent(i)));
    } catch (error) {
      for (const { key } of added) this.#rows.delete(draft, key);
      throw error;
    }
    return added.map(({ row }) => row);
  }

  #add(draft: Draft, sent: SentItem, idFromPath?: string): Entry {
    const resource = this.#resource;
    const changes = [...listRequestDefaults(resource, sent.outline), ...this.#listChanges(sent)];
    const given = this.address.link(applyChanges({}, changes));
    const chosenId = idFromPath ?? findIdInQuery(this.#binding, this.#exchange.input);
    const {
      row: keyed,
      key,
      usedNumber,
    } = assignKeys(given, chosenId, this.#binding, this.address, this.#world);
    const isUnset = ({ path }: Change): boolean => getAt(keyed, path) === undefined;
    const authored = applyChanges(
      keyed,
      listAuthorChanges(this.#world, draft, resource).filter(isUnset),
    );
    const row = normalize(resource, completeNewRow(resource, authored, this.#world));
    this.#rows.add(draft, key, row, usedNumber);
    return { key, row };
  }

  replace(draft: Draft): CrudResult {
    const resource = this.#resource;
    if (this.#createsMissing()) return this.create(draft, this.#getWantedId());
    const entry = this.read();
    const sent = this.#readSent();
    const clearings = sent.value === undefined ? [] : listClearings(resource, sent.outline);
    const changes = this.#listChanges(sent);
    return this.#update(draft, entry, applyChanges(entry.row, [...clearings, ...changes]), sent);
  }

  patch(draft: Draft): CrudResult {
    const { input, request } = this.#exchange;
    if (this.#createsMissing()) return this.create(draft, this.#getWantedId());
    const entry = this.read();
    const sent = this.#readSent();
    // In plain JSON, a client that sends null usually means to store it.
    const keepsNull = !/merge-patch/.test(getHeader(request.headers, 'content-type') ?? '');
    const steps = findPatchSteps(input.body);
    const patched = steps
      ? applyJsonPatch(entry.row, steps, this.#resource)
      : mergeChanges(this.#resource, entry.row, this.#listChanges(sent), keepsNull);
    assertValidPatchResult(this.#resource, entry.row, patched, sent.outline);
    return this.#update(draft, entry, patched, sent);
  }

  act(draft: Draft): CrudResult {
    const resource = this.#resource;
    const entry = this.read();
    const sent = this.#readSent();
    const effects = getEffects(this.#binding);
    const takesBody = effects.some(
      ({ kind }) => kind === 'add' || kind === 'remove' || kind === 'assign',
    );
    const isKey = ({ path }: Change): boolean => listKeys(resource).includes(path.join());
    // A body may bring the details of the action, such as the reason of a cancellation.
    const details = takesBody ? [] : this.#listChanges(sent).filter((change) => !isKey(change));
    let row = mergeChanges(resource, entry.row, details, true);
    for (const effect of effects) row = applyEffect(resource, row, effect, sent.value, this.#world);
    return row === entry.row ? entry : this.#update(draft, entry, row);
  }

  delete(draft: Draft): CrudResult {
    const entry = this.read();
    deleteRow(this.#world, draft, this.#resource, entry);
    return entry;
  }

  /**
   * An update creates a missing item if it documents a 201, or if nothing else could create one.
   */
  #createsMissing(): boolean {
    const { operation, resource, word } = this.#binding;
    const documents201 = listSuccessStatuses(operation).includes(201);
    const isOnlyWay = !hasAction(resource, 'create');
    // Some generators document a 201 for every POST, and `/edit` creates nothing.
    const isPlainPost = operation.method === 'POST' && !/^(update|edit|modify)$/i.test(word);
    const mayCreate = {
      PUT: documents201 || isOnlyWay,
      PATCH: documents201 && !Array.isArray(this.#exchange.input.body),
      POST: isPlainPost && isOnlyWay && hasAction(resource, 'delete'),
    }[operation.method];
    return mayCreate === true && !this.#findEntry();
  }

  #update(draft: Draft, { key, row: old }: Entry, changed: Row, sent?: SentItem): CrudResult {
    const resource = this.#resource;
    const { idKey } = resource;
    const kept = listKeys(resource).filter(
      (field) => !sent || !this.#mayRename(field, changed, sent),
    );
    const keys = kept.map((field) => ({ path: [field], value: getOwn(old, field) }));
    const row = finishUpdate(resource, old, applyChanges(changed, keys));
    const renamedKeys = listKeys(resource).filter(
      (field) => String(row[field]) !== String(old[field]),
    );
    for (const field of renamedKeys) {
      if (this.address.findBy(field, String(row[field]))) {
        throw new Problem('CONFLICT', `${resource.name} already has an item ${row[field]}.`);
      }
    }
    const isMoved = idKey !== undefined && String(row[idKey]) !== String(old[idKey]);
    this.#rows.set(draft, isMoved ? this.#rows.findFreeKey(String(row[idKey])) : key, row);
    if (isMoved) this.#rows.delete(draft, key);
    if (isOwnRecord(this.#world, resource)) copyToUserRow(this.#world, draft, resource, old, row);
    if (renamedKeys.length > 0) moveChildren(this.#world, draft, resource, old, row);
    return { row };
  }

  /** A client may change a name or a slug, but no id. */
  #mayRename(field: string, changed: Row, { outline }: SentItem): boolean {
    const resource = this.#resource;
    const { idKey, pathWord, isSingleton } = resource;
    if (pathWord || isSingleton || !isNaturalKey(resource, field) || !changed[field]) return false;
    if (field !== idKey) return true;
    return outline.propertyNames.size > 0 && this.address.id !== undefined;
  }

  #readSent(index = 0): SentItem {
    return readSentItem(this.#binding, this.#exchange.input, index);
  }

  #listChanges({ fields, outline }: SentItem): Change[] {
    return listChanges(fields, this.#resource, outline, this.#world);
  }

  /** Returns the id that the request addresses, from its path or else from its body. */
  #getWantedId(): string {
    const { isSingleton, idKey = '' } = this.#resource;
    if (!isSingleton) return this.address.id ?? String(getOwn(this.#readSent().fields, idKey));
    const [scope] = this.#binding.scopes;
    if (!scope) return '';
    return String(this.address.link({})[scope.key] ?? this.#pathValues.get(scope.parameter));
  }

  #findEntry(): Entry | undefined {
    const resource = this.#resource;
    if (this.#binding.parentField !== undefined) return this.#findRelated();
    if (isOwnRecord(this.#world, resource))
      return readOwnRecord(this.#world, resource, this.#world.identity?.person as Person);
    const key = this.#getWantedId();
    if (resource.isSingleton) {
      // Every parent has its nested singleton, even before anything is stored for it.
      const create = (): Row =>
        this.address.link(this.#world.model.seeds.generateRow(resource, this.address.link({})));
      const row = this.#rows.get(key) ?? (resource.idKey === undefined ? undefined : create());
      return row && { key, row };
    }
    const isCaller = isPersonNoun(resource.noun) || resource === resource.entities.findUsers();
    const entry = this.address.find(key) ?? (isCaller ? this.address.findOwn(key) : undefined);
    if (entry || !resource.isOpen) return entry;
    const row = this.address.invent(key);
    return row && { key: String(row[resource.idKey ?? '']), row };
  }

  #findRelated(): Entry | undefined {
    const { scopes, parentField } = this.#binding;
    const owner = scopes[0]?.parent?.resource as Resource;
    const relation = getDeclaredRelations(owner).find(({ name }) => name === parentField);
    const [reference] = relation ? listReferences(this.address.parent ?? {}, relation) : [];
    const row = relation && this.#world.resolve(reference, relation);
    if (!row) throw new Problem('NOT_FOUND', `This item of ${owner.name} has no ${parentField}.`);
    return { key: '', row };
  }
}
