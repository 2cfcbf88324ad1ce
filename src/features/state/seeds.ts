import { asObject, getOwn, isObject, setOwn } from '../../base/json.ts';
import { getOrCreate } from '../../base/memo.ts';
import { hashText, mixSeed, Random } from '../../base/random.ts';
import { convertScalar } from '../../core/codecs/coerce.ts';
import { getOutline } from '../../core/schema/outline.ts';
import { findHighestNumber, indexRows, type Row } from './collection.ts';
import { findItem, findList, unwrap } from './envelope.ts';
import { generateId } from './ids.ts';
import { findSuccessMedia } from './operations.ts';
import { ALL_FIELDS, fits, generate, present } from './present.ts';
import { type Binding, findProperty, getId, listScopes, type Resource } from './resource.ts';

type FindFileRows = (resource: Resource) => ReadonlyMap<string, Row> | undefined;

const ROW_COUNT = 12;
/** A nested collection gets more rows, so that each parent has two. */
const NESTED_ROW_COUNT = 24;

/** Takes the items out of the response examples of one operation. */
function listExampleItems({ operation, action, overrides, resource }: Binding): unknown[] {
  const media = findSuccessMedia(operation);
  if (!media) return [];
  const findPayload = action === 'list' ? findList : findItem;
  const path = findPayload(overrides, getOutline(media.schema), resource.noun)?.path ?? [];
  const bodies = [
    ...media.examples.map(({ value }) => value),
    ...(media.schema?.rules.examples ?? []),
  ];
  return bodies.flatMap((body) => unwrap(body, path));
}

/** Lists the rows that the spec's examples show, the most detailed first. */
function listExampleRows({ bindings, views }: Resource): Row[] {
  const readers = bindings.filter(({ action }) => action === 'read');
  const listers = bindings.filter(({ action }) => action === 'list');
  const responseExamples = [...readers, ...listers].flatMap(listExampleItems);
  const schemas = views.flatMap((view) => view.schemas);
  const schemaExamples = schemas.flatMap(({ rules }) => rules.examples ?? []);
  return [...responseExamples, ...schemaExamples].filter(isObject);
}

/** Creates the spec's example rows, and then rows with only an id until there are enough. */
function createPartialRows(resource: Resource): Row[] {
  const { idKey, isSingleton, bindings } = resource;
  const examples = listExampleRows(resource);
  if (idKey === undefined) return [examples[0] ?? {}];
  // A nested singleton is generated when its parent is first asked for it.
  if (isSingleton) return [];

  const rows = new Map<string, Row>();
  for (const example of examples) {
    const id = getOwn(example, idKey);
    // Examples with the same id are merged, and the earlier one wins.
    if (id !== undefined) rows.set(String(id), { ...example, ...rows.get(String(id)) });
  }
  let exampleWithoutId = examples.find((example) => getOwn(example, idKey) === undefined);
  const isNested = bindings.some(({ scopes }) => scopes.at(-1)?.parent);
  const count = isNested ? NESTED_ROW_COUNT : ROW_COUNT;
  // The loop needs a bound, because the id's schema may allow too few values.
  const lastNumber = Math.min(findHighestNumber(rows.keys()), count) + count;
  for (let number = 1; rows.size < count && number <= lastNumber; number++) {
    if (rows.has(String(number))) continue;
    const id = generateId(resource, number, (key) => rows.has(key));
    if (id === undefined) continue;
    rows.set(String(id), { ...exampleWithoutId, [idKey]: id });
    exampleWithoutId = undefined;
  }
  return [...rows.values()];
}

/** Chooses a valid value for the foreign key of the row at `index`, or returns undefined. */
function chooseReference(resource: Resource, key: string, ids: unknown[], index: number): unknown {
  // Children are dealt out evenly among their parents. Other references are random.
  const isParentKey = listScopes(resource).some((scope) => scope.key === key);
  const pick = (salt: number): unknown =>
    isParentKey
      ? ids[index % ids.length]
      : new Random(mixSeed(hashText(key, index), salt)).pick(ids);
  const property = findProperty(resource, key);
  if (!property) return pick(0);
  const value = property.types.has('array')
    ? [...new Set([pick(0), pick(1)])]
    : convertScalar(pick(0), property);
  return fits(property, value) ? value : undefined;
}

/** Makes the rows that collections start with. The same seed gives the same rows. */
export class Seeds {
  readonly #seed: number;
  readonly #findFileRows: FindFileRows;
  readonly #partialRows = new Map<Resource, Row[]>();
  readonly #rows = new Map<Resource, ReadonlyMap<string, Row>>();

  /** Where a data file has rows for a resource, they take the place of generated ones. */
  constructor(seed: string | undefined, findFileRows: FindFileRows) {
    this.#seed = hashText(seed ?? '');
    this.#findFileRows = findFileRows;
  }

  getRows(resource: Resource): ReadonlyMap<string, Row> {
    const fileRows = this.#findFileRows(resource);
    if (fileRows) return fileRows;
    return getOrCreate(this.#rows, resource, () => {
      const partialRows = this.#getPartialRows(resource);
      const rows = partialRows.map((partial, i) => this.#completeRow(resource, partial, i));
      return indexRows(rows, resource.idKey);
    });
  }

  /** Generates every field that `partial` lacks. */
  generateRow(resource: Resource, partial: Row): Row {
    const { name, noun, idKey = '', views } = resource;
    const seed = hashText(`${name} ${getOwn(partial, idKey)}`, this.#seed);
    // The most detailed view comes last, so that it wins.
    const generated = views
      .toReversed()
      .map((view) => asObject(generate(view, ALL_FIELDS, seed, undefined, noun)));
    return { ...Object.fromEntries(generated.flatMap(Object.entries)), ...partial };
  }

  /** Ids are settled before the other fields, so that collections can refer to each other. */
  #getPartialRows(resource: Resource): Row[] {
    return getOrCreate(this.#partialRows, resource, () => createPartialRows(resource));
  }

  #listIds(resource: Resource): unknown[] {
    const rows = this.#findFileRows(resource)?.values() ?? this.#getPartialRows(resource);
    return [...rows].map((row) => getId(row, resource));
  }

  #completeRow(resource: Resource, partial: Row, index: number): Row {
    const { views, references, idKey } = resource;
    const [view] = views;
    let row = this.generateRow(resource, partial);
    // An example may break its own schema.
    if (view && !fits(view, row)) row = { ...row, ...present(row, view, resource) };

    // If the spec has no collection of accounts, a row belongs to whichever account asks for it.
    for (const { key, parent } of listScopes(resource)) {
      if (!parent && key !== idKey && !references.has(key)) delete row[key];
    }
    for (const [key, target] of references) {
      let ids = this.#listIds(target);
      // Within one collection, a row refers to an earlier row. The first refers to itself.
      if (target === resource) ids = ids.slice(0, Math.max(1, index));
      const exists = (id: unknown): boolean => ids.some((known) => String(known) === String(id));
      const givenIds = [getOwn(partial, key)].flat();
      if (ids.length === 0 || givenIds.every(exists)) continue;
      const value = chooseReference(resource, key, ids, index);
      if (value !== undefined) setOwn(row, key, value);
    }
    return row;
  }
}
