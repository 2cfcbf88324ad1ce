import { asObject, canonicalJson, getOwn, isObject, setOwn } from '../../base/json.ts';
import { convertScalar } from '../../core/codecs/coerce.ts';
import type { Exchange } from '../../core/exchange/exchange.ts';
import { getHeader } from '../../core/http/message.ts';
import { Problem } from '../../core/http/problem.ts';
import { percentDecode } from '../../core/http/url-encoding.ts';
import type { Outline } from '../../core/schema/outline.ts';
import type { Draft, State } from '../../core/store/store.ts';
import {
  applyJsonPatch,
  createdRow,
  hiddenIn,
  isTimeOfChange,
  mergePatch,
  refuseIfBroken,
  replacedRow,
} from './changes.ts';
import { type Row, Rows } from './collection.ts';
import { findItem, outlineOfMedia, successesOf } from './envelope.ts';
import { makeId, typedId } from './ids.ts';
import type { Binding, Resource, Scope } from './infer.ts';
import { type Listing, list } from './listing.ts';
import type { Model } from './model.ts';
import type { RowTest } from './page.ts';

export interface Done {
  row: Row;
  isNew?: boolean;
}

/** One request to one resource. A method that changes rows throws, if at all, before it does. */
export class Crud {
  readonly #binding: Binding;
  readonly #resource: Resource;
  readonly #exchange: Exchange;
  readonly #model: Model;
  readonly #state: State;
  readonly #rows: Rows;
  /** What the path says of any row under it. */
  readonly scopeValues: Row = {};
  readonly #scopeTests: RowTest[];

  constructor(binding: Binding, exchange: Exchange, model: Model, state: State) {
    this.#binding = binding;
    this.#resource = binding.resource;
    this.#exchange = exchange;
    this.#model = model;
    this.#state = state;
    this.#rows = this.#rowsOf(binding.resource);
    this.#scopeTests = binding.scopes.flatMap((scope) => this.#enter(scope));
  }

  list(): Listing {
    return list(this.#rows, this.#binding, this.#scopeTests, this.#exchange);
  }

  read(): Done {
    const row = this.#find();
    if (row) return { row };
    throw new Problem('NOT_FOUND', `${this.#resource.name} has no item ${this.#key()}.`);
  }

  create(draft: Draft, wantedId?: unknown): Done {
    const resource = this.#resource;
    const { idKey } = resource;
    const { fields, outline } = this.#sent();
    const chosen = wantedId ?? this.#idSentIn(fields);
    const number = this.#rows.nextNumber(draft);
    const id =
      idKey === undefined
        ? ''
        : (typedId(resource, chosen) ??
          makeId(resource, number, (key) => this.#rows.get(key) !== undefined));
    if (id === undefined || this.#rows.get(String(id)))
      throw new Problem(
        'CONFLICT',
        `${resource.name} already has an item ${id ?? 'for every possible id'}.`,
      );
    const keys = { ...this.scopeValues, ...(idKey !== undefined && { [idKey]: id }) };
    const invented = this.#model.seeds.fill(resource, keys);
    for (const [key, target] of resource.references) {
      const [first] = this.#rowsOf(target);
      if (first && Object.hasOwn(invented, key) && !Array.isArray(invented[key]))
        setOwn(invented, key, first[target.idKey ?? '']);
    }
    const row = createdRow(resource, fields, outline, keys, invented);
    this.#rows.add(draft, String(id), row, chosen ? 0 : number);
    return { row, isNew: true };
  }

  replace(draft: Draft): Done {
    const { operation, resource } = this.#binding;
    const canCreate =
      successesOf(operation).includes(201) ||
      resource.bindings.every(({ action }) => action !== 'create');
    if (canCreate && !this.#find()) return this.create(draft, this.#key());
    const { fields, outline } = this.#sent();
    return this.#store(draft, this.read().row, fields, outline);
  }

  patch(draft: Draft): Done {
    const { row } = this.read();
    const { input, request } = this.#exchange;
    const view = this.#resource.views[0] as Outline;
    const isMergePatch = /merge-patch/.test(getHeader(request.headers, 'content-type') ?? '');
    const patched = Array.isArray(input.body)
      ? applyJsonPatch(row, input.body)
      : asObject(mergePatch(row, this.#sent().fields, view, !isMergePatch));
    refuseIfBroken(this.#resource, row, patched, this.#sent().outline);
    return this.#store(draft, row, patched, undefined);
  }

  delete(draft: Draft): Done {
    const { row } = this.read();
    this.#remove(draft, this.#resource, this.#key());
    return { row };
  }

  /** The id that a client has chosen for a new row, if it is the client's to choose. */
  #idSentIn(fields: Row): unknown {
    const { idKey } = this.#resource;
    // Generated clients send 0 or "" for an id that they do not have.
    const id =
      idKey === undefined || hiddenIn(this.#resource, 'request').has(idKey)
        ? undefined
        : getOwn(fields, idKey) || undefined;
    const knowsConflicts = this.#binding.operation
      .details()
      .responses.some(({ status }) => status === '409');
    // Many specs forget to mark a counted id as readOnly. If nothing says that it can conflict, the server picks another.
    return typeof id === 'number' && !knowsConflicts && this.#rows.get(String(id)) ? undefined : id;
  }

  #store(draft: Draft, old: Row, fields: Row, outline: Outline | undefined): Done {
    const { idKey } = this.#resource;
    const keys = { ...this.scopeValues, ...(idKey !== undefined && { [idKey]: old[idKey] }) };
    const row = replacedRow(this.#resource, old, fields, outline, keys);
    // What a patch does not touch stays as it is, also where the contract does not know it or would refuse it.
    for (const name of outline ? [] : Object.keys(old))
      if (canonicalJson(getOwn(fields, name)) === canonicalJson(old[name]) && !isTimeOfChange(name))
        setOwn(row, name, old[name]);
    this.#rows.set(draft, this.#key(), row);
    return { row };
  }

  /** What lives under an item's path goes with it. */
  #remove(draft: Draft, resource: Resource, key: string): void {
    this.#rowsOf(resource).delete(draft, key);
    for (const child of this.#model.resources) {
      const scope = child.bindings
        .map(({ scopes }) => scopes.at(-1))
        .find((last) => last?.parent === resource);
      const orphans = scope
        ? [...this.#rowsOf(child).entries()].filter(([, row]) => String(row[scope.key]) === key)
        : [];
      for (const [orphan] of orphans) this.#remove(draft, child, orphan);
    }
  }

  #rowsOf(resource: Resource): Rows {
    return new Rows(this.#model.collectionOf(resource), this.#state);
  }

  #pathValue(parameter: string): string {
    return percentDecode(this.#exchange.route?.pathValues.get(parameter) ?? '');
  }

  #enter(scope: Scope): RowTest[] {
    const { parameter, key, parent } = scope;
    const value = this.#pathValue(parameter);
    const owner = parent && this.#rowsOf(parent).get(value);
    if (parent && !owner) throw new Problem('NOT_FOUND', `${parent.name} has no item ${value}.`);
    const place = this.#resource.views
      .find(({ propertyNames }) => propertyNames.has(key))
      ?.property(key);
    setOwn(
      this.scopeValues,
      key,
      place ? convertScalar(value, place) : (owner?.[parent?.idKey ?? ''] ?? value),
    );
    // The nearest parent places a row. Those above it need only exist.
    const { scopes } = this.#binding;
    if (scopes.slice(scopes.indexOf(scope) + 1).some((later) => later.parent)) return [];
    return [(row) => (row[key] === undefined ? !parent : String(row[key]) === value)];
  }

  #key(): string {
    const { idParameter, scopes } = this.#binding;
    if (this.#resource.isSingleton) return scopes[0] ? this.#pathValue(scopes[0].parameter) : '';
    return idParameter === undefined
      ? String(getOwn(this.#sent().fields, this.#resource.idKey ?? ''))
      : this.#pathValue(idParameter);
  }

  #find(): Row | undefined {
    const { isSingleton, idKey } = this.#resource;
    const row =
      this.#rows.get(this.#key()) ??
      (isSingleton && idKey ? this.#model.seeds.fill(this.#resource, this.scopeValues) : undefined);
    return row && this.#scopeTests.every((test) => test(row)) ? row : undefined;
  }

  /** The fields of the request's body, out of any envelope. */
  #sent(): { fields: Row; outline: Outline } {
    const { body, media } = this.#exchange.input;
    const whole = outlineOfMedia(media);
    const { path, outline } = findItem(whole, this.#resource.noun);
    const isField = this.#resource.views.some(({ propertyNames }) =>
      propertyNames.has(path[0] ?? ''),
    );
    const inner = path.reduce((value, key) => getOwn(asObject(value), key), body);
    return isField || !isObject(inner)
      ? { fields: asObject(body), outline: whole }
      : { fields: inner, outline };
  }
}
