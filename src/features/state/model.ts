import { getOwn, isObject, type JsonObject } from '../../base/json.ts';
import { lazy } from '../../base/memo.ts';
import { plural } from '../../base/wording.ts';
import type { Contract } from '../../core/contract/load.ts';
import type { Operation } from '../../core/contract/model.ts';
import { findSchemaErrors, type Path } from '../../core/schema/errors.ts';
import { describeMismatch, formatPath } from '../../core/validation/violation.ts';
import { without } from './changes.ts';
import { type Collection, keyRows, MAX_ROWS, type Row } from './collection.ts';
import { ACTIONS } from './groups.ts';
import { type Binding, inferResources, type Resource } from './infer.ts';
import { Seeds } from './seeds.ts';

export interface RowFault {
  path: Path;
  message: string;
}

const MAX_FAULTS = 50;

const rowsIn = (content: unknown): Row[] => [content].flat().filter(isObject);

/** The collections that one contract and one version of the data file give. */
export class Model {
  readonly resources: Resource[];
  readonly bindings: ReadonlyMap<Operation, Binding>;
  readonly collections = new Map<string, Collection>();
  readonly seeds: Seeds;

  constructor(contract: Contract, data: JsonObject, seed: string | undefined) {
    ({ resources: this.resources, bindings: this.bindings } = inferResources(contract));
    const fromFile = new Map<string, () => ReadonlyMap<string, Row>>();
    this.seeds = new Seeds(seed, ({ name }) => fromFile.get(name)?.());
    for (const resource of this.resources) {
      const { name, idKey } = resource;
      if (Object.hasOwn(data, name))
        fromFile.set(
          name,
          lazy(() => keyRows(rowsIn(data[name]), idKey)),
        );
      this.collections.set(name, { name, idKey, initial: () => this.seeds.rowsOf(resource) });
    }
    for (const [name, content] of contract.apis.length === 0 ? Object.entries(data) : []) {
      const idKey = Array.isArray(content) ? 'id' : undefined;
      const isServed = Array.isArray(content) ? content.every(isObject) : isObject(content);
      if (isServed)
        this.collections.set(name, {
          name,
          idKey,
          initial: lazy(() => keyRows(rowsIn(content), idKey)),
        });
    }
  }

  collectionOf({ name }: Resource): Collection {
    return this.collections.get(name) as Collection;
  }

  /** Values for an operation's path parameters that name one of the first rows, and its parents. */
  pathValuesFor({ resource, idParameter, scopes }: Binding): Map<string, unknown> {
    const firstOf = (of: Resource): Row | undefined =>
      this.collectionOf(of).initial().values().next().value;
    const row = firstOf(resource);
    const values = scopes.map(({ parameter, key, parent }): [string, unknown] => [
      parameter,
      row?.[key] ?? (parent && firstOf(parent)?.[parent.idKey ?? '']),
    ]);
    return new Map([...values, [idParameter ?? '', row?.[resource.idKey ?? '']]]);
  }

  /** A line for each collection, for people. */
  describe(): string[] {
    return [...this.collections.values()].map(({ name, idKey, initial }) => {
      const resource = this.resources.find((candidate) => candidate.name === name);
      if (!resource)
        return `/${name}: ${idKey === undefined ? 'one object' : plural(initial().size, 'row')}`;
      const actions = ACTIONS.filter((action) =>
        resource.bindings.some((binding) => binding.action === action),
      );
      const parents = new Set(
        resource.bindings.flatMap(({ scopes }) => scopes.at(-1)?.parent?.name ?? []),
      );
      const traits = [
        resource.isSingleton ? 'a singleton' : `by ${idKey}`,
        ...[...parents].map((parent) => `under ${parent}`),
      ];
      return `${name} (${traits.join(', ')}): ${actions.join(', ')}`;
    });
  }

  /** Why some content cannot be that of a collection. */
  faultsOf(name: string, content: unknown): RowFault[] {
    const { idKey } = this.collections.get(name) as Collection;
    const resource = this.resources.find((candidate) => candidate.name === name);
    const fault = (path: Path, problem: string): RowFault => ({
      path,
      message: `${formatPath(path)}: ${problem}`,
    });
    if (idKey === undefined)
      return content === null ? [] : this.#faultsOfRow(content, [name], resource, fault);
    if (!Array.isArray(content) || content.length > MAX_ROWS)
      return [fault([name], `expected a list of at most ${MAX_ROWS} rows`)];
    const faults: RowFault[] = [];
    const ids = new Set<string>();
    for (let i = 0; i < content.length && faults.length < MAX_FAULTS; i++) {
      const own = this.#faultsOfRow(content[i], [name, i], resource, fault);
      const id = isObject(content[i]) ? getOwn(content[i], idKey) : undefined;
      if (id === undefined && own.length === 0)
        own.push(fault([name, i, idKey], 'expected an id, found none'));
      if (id !== undefined && ids.size === ids.add(String(id)).size)
        own.push(fault([name, i, idKey], `expected an id of its own, found ${id} again`));
      faults.push(...own);
    }
    return faults;
  }

  #faultsOfRow(
    row: unknown,
    path: Path,
    resource: Resource | undefined,
    fault: (path: Path, problem: string) => RowFault,
  ): RowFault[] {
    if (!isObject(row)) return [fault(path, 'expected an object')];
    const view = resource?.views[0];
    if (!resource || !view) return [];
    // A row also has what only a list shows, and the keys that place it.
    const scopeKeys = resource.bindings.flatMap(({ scopes }) => scopes.map(({ key }) => key));
    const known = [
      resource.idKey ?? '',
      ...scopeKeys,
      ...resource.views.flatMap(({ propertyNames }) => [...propertyNames]),
    ];
    const shown = without(row, new Set(known.filter((key) => !view.propertyNames.has(key))));
    const isExcused = ({ rule, path: at }: { rule: string; path: Path }): boolean =>
      rule === 'writeOnly' ||
      (rule === 'required' &&
        scopeKeys.includes(String(at[path.length])) &&
        !resource.references.has(String(at[path.length])));
    const faults = view.schemas.flatMap((schema) =>
      findSchemaErrors(schema, shown, 'response', path),
    );
    return faults
      .filter((found) => !isExcused(found))
      .map((found) => fault(found.path, describeMismatch(found)));
  }
}
