import { asObject, getOwn, isObject } from '../../base/json.ts';
import { getOrCreate } from '../../base/memo.ts';
import { slugify } from '../../base/names.ts';
import { hashText, Random } from '../../base/random.ts';
import type { Outline } from '../../core/schema/outline.ts';
import { filterFields, findHighestNumber, indexRows, type Row } from './collection.ts';
import { getAt, withValueAt } from './fields.ts';
import { generateKey, isListedKey, isNaturalKey } from './ids.ts';
import { getInverses, listDerivedPaths } from './infer/derived.ts';
import { getKnownOptions } from './infer/known-options.ts';
import { readKey } from './infer/mirrors.ts';
import { getParentRelations, getRelations, type Relation } from './infer/relations.ts';
import { findTitle, isRequiredField } from './new-row.ts';
import { ALL_FIELDS, fits, generate, getDistinctViews, present } from './present.ts';
import { toReference } from './references.ts';
import { listKeys, listScopes, type Resource } from './resource.ts';
import { listExampleRows } from './seed-examples.ts';
import { limitAmount, withoutUnreachedTimes } from './seed-facts.ts';
import { chooseTargets } from './seed-links.ts';

type FindFileRows = (resource: Resource) => ReadonlyMap<string, Row> | undefined;

const ROW_COUNT = 12;
/** A nested collection gets more rows, so that each of twelve parents has two. */
const NESTED_ROW_COUNT = 24;
const MAX_TITLE_ATTEMPTS = 4;

const toLowerCase = (value: unknown): unknown =>
  typeof value === 'string' ? value.toLowerCase() : value;

const isTyped = (view: Outline, name: string): boolean => view.property(name).types.size > 0;

/** Puts a sketch over a generated row. Objects that both have are merged. */
function overlay(generated: Row, sketch: Row): Row {
  const merged = Object.entries(sketch).map(([name, value]) => {
    const base = getOwn(generated, name);
    const isDeclaredObject =
      isObject(value) && isObject(base) && Object.keys(value).some((key) => key in base);
    return [name, isDeclaredObject ? overlay(base, value) : value];
  });
  return { ...generated, ...Object.fromEntries(merged) };
}

/** Makes the rows that collections start with. The same seed gives the same rows. */
export class Seeds {
  readonly #seed: number;
  readonly #findFileRows: FindFileRows;
  readonly #sketches = new Map<Resource, Row[]>();
  readonly #unlinked = new Map<Row, Row>();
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
      const rows = this.#getSketches(resource).map((_, i) => this.#link(resource, i));
      return indexRows(rows, resource.idKey);
    });
  }

  /** Generates every field that `sketch` lacks, except the derived ones. */
  generateRow(resource: Resource, sketch: Row, keepsSketch = true, attempt = 0): Row {
    const generated = this.#generate(resource, getOwn(sketch, resource.idKey ?? ''), attempt);
    const row = keepsSketch ? overlay(generated, sketch) : generated;
    return listDerivedPaths(resource).reduce(
      (rest, path) => withValueAt(rest, path, undefined),
      row,
    );
  }

  #generate(resource: Resource, id: unknown, attempt = 0): Row {
    const { name, noun } = resource;
    const seed = hashText(`${name} ${id}`, this.#seed + attempt);
    // The most detailed view comes last, so that it wins.
    const views = getDistinctViews(resource).toReversed();
    const generated = views.map((view) =>
      filterFields(
        asObject(generate(view, ALL_FIELDS, seed, undefined, noun)),
        (field) => isTyped(view, field) || !resource.views.some((other) => isTyped(other, field)),
      ),
    );
    let row: Row = Object.fromEntries(generated.flatMap(Object.entries));
    for (const [{ name: fieldName, path }, options] of getKnownOptions(resource)) {
      row = withValueAt(row, path, new Random(hashText(fieldName, seed)).pick(options));
    }
    return withoutUnreachedTimes(resource, row);
  }

  /** Keys are settled before the other fields, so that collections can refer to each other. */
  readonly #getSketches = (resource: Resource): Row[] =>
    getOrCreate(this.#sketches, resource, () => {
      const fileRows = this.#findFileRows(resource);
      return fileRows ? [...fileRows.values()] : this.#createSketches(resource);
    });

  /** Lists the spec's example rows, and then rows with only their keys until there are enough. */
  #createSketches(resource: Resource): Row[] {
    const { idKey, isSingleton, pathWord } = resource;
    const examples = listExampleRows(resource);
    if (idKey === undefined) return [examples[0] ?? {}];
    // A nested singleton is generated when its parent is first asked for it.
    if (isSingleton) return [];

    const examplesById = new Map<string, Row>();
    for (const example of pathWord ? [] : examples) {
      const id = getOwn(example, idKey);
      // Examples with the same id are merged, and the earlier one wins.
      if (id !== undefined)
        examplesById.set(String(id), { ...example, ...examplesById.get(String(id)) });
    }
    const isKnown = ({ id }: Row): boolean =>
      id !== undefined && [...examplesById.values()].some((other) => other.id === id);
    const withoutId = examples.find(
      (example) => getOwn(example, idKey) === undefined && !isKnown(example),
    );
    const count = getParentRelations(resource).length > 0 ? NESTED_ROW_COUNT : ROW_COUNT;
    const taken = new Map(listKeys(resource).map((key) => [key, new Set<string>()]));
    const sketches: Row[] = [];
    const add = (sketch: Row, number: number): void => {
      const keyed = this.#withKeys(resource, sketch, number, taken);
      if (keyed) sketches.push(keyed);
    };
    for (const example of examplesById.values()) add(example, sketches.length + 1);
    const exampleCount = sketches.length;
    // The loop needs a bound, because the id's schema may allow too few values.
    const lastNumber = Math.min(findHighestNumber(examplesById.keys()), count) + count;
    for (let number = 1; sketches.length < count && number <= lastNumber; number++) {
      if (!examplesById.has(String(number)))
        add(sketches.length === exampleCount ? { ...withoutId } : {}, number);
    }
    return sketches;
  }

  /** Gives a row an unused value for each of its keys. Returns undefined if one has none left. */
  #withKeys(
    resource: Resource,
    sketch: Row,
    number: number,
    taken: Map<string, Set<string>>,
  ): Row | undefined {
    const { idKey = '', pathWord } = resource;
    // A slug or a name is taken from a whole generated row, so that it suits the row's title.
    const hasNaturalKey = [...taken.keys()].some((key) => isNaturalKey(resource, key));
    const row = hasNaturalKey ? overlay(this.#generate(resource, number), sketch) : { ...sketch };
    for (const [key, values] of taken) {
      const given = getOwn(sketch, key);
      const isTaken = (value: string): boolean => values.has(value);
      const title = /^slug$/i.test(key) || pathWord ? findTitle(resource, row) : undefined;
      const own = row[key] ?? toLowerCase(readKey(resource, row, key));
      const preferred = title === undefined ? own : slugify(title);
      const isUsable =
        given !== undefined &&
        given !== null &&
        !isTaken(String(given)) &&
        isListedKey(resource, key, given);
      row[key] = isUsable ? given : generateKey(resource, { key, number, preferred, isTaken });
      if (row[key] === undefined) return undefined;
      values.add(String(row[key]));
    }
    return row[idKey] === undefined ? undefined : row;
  }

  /** Returns a whole row, whose references still point anywhere. */
  #getUnlinked(resource: Resource, index: number): Row {
    const sketch = this.#getSketches(resource)[index] as Row;
    if (this.#findFileRows(resource)) return sketch;
    return getOrCreate(this.#unlinked, sketch, () => {
      // Two rows with one name could not be told apart in a menu.
      const titles = Array.from({ length: index }, (_, i) =>
        findTitle(resource, this.#getUnlinked(resource, i)),
      );
      for (let attempt = 0; ; attempt++) {
        const row = this.generateRow(resource, sketch, true, attempt);
        const title = findTitle(resource, row);
        if (!title || !titles.includes(title) || attempt === MAX_TITLE_ATTEMPTS) return row;
      }
    });
  }

  #link(resource: Resource, index: number): Row {
    const { idKey, views } = resource;
    let row = this.#getUnlinked(resource, index);
    const relations = getRelations(resource);
    for (const relation of relations) row = this.#withReferences(resource, row, relation, index);
    // An example may break its own schema.
    const [view] = views;
    if (view) {
      const keys = Object.fromEntries(listKeys(resource).map((key) => [key, row[key]]));
      row = { ...row, ...present(row, view, resource), ...keys };
    }
    // If the spec has no collection of accounts, a row belongs to whichever account asks for it.
    const isRelation = (key: string): boolean => relations.some(({ name }) => name === key);
    const isAmbient = (key: string): boolean =>
      resource.bindings.every(({ scopes }) => scopes.some((scope) => scope.key === key));
    const ambient = listScopes(resource).filter(
      ({ key, parent }) => !parent && key !== idKey && !isRelation(key) && isAmbient(key),
    );
    const dropped = [...ambient.map(({ key }) => [key]), ...listDerivedPaths(resource)];
    return dropped.reduce((rest, path) => withValueAt(rest, path, undefined), row);
  }

  #withReferences(resource: Resource, row: Row, relation: Relation, index: number): Row {
    const { path, outline, isList, target } = relation;
    const old = getAt(row, path);
    if (
      relation.name === resource.idKey ||
      (old === null && !getParentRelations(resource).includes(relation))
    )
      return row;
    // The rows that point back at this one are its list.
    if (getInverses(resource).has(relation)) return withValueAt(row, path, []);
    const targets = chooseTargets(this.#getSketches, resource, relation, index).map((i) =>
      this.#getUnlinked(target, i),
    );
    if (targets.length === 0 && !isList) {
      if (outline && fits(outline, null)) return withValueAt(row, path, null);
      if (!isRequiredField(resource, relation)) return withValueAt(row, path, undefined);
      if (target !== resource) return row;
      targets.push(row);
    }
    const references = targets.map((other) =>
      toReference(other, relation, outline, [old].flat()[0]),
    );
    const value = isList ? references : references[0];
    const isUnfit = outline && !references.some(isObject) && !fits(outline, value);
    return isUnfit ? row : limitAmount(resource, withValueAt(row, path, value), targets[0]);
  }
}
