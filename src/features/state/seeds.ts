import { asObject, getOwn, isObject, setOwn } from '../../base/json.ts';
import { getOrCreate } from '../../base/memo.ts';
import { hashText, mix, Random } from '../../base/random.ts';
import { convertScalar } from '../../core/codecs/coerce.ts';
import { highestNumber, keyRows, type Row } from './collection.ts';
import { outlineOfMedia, successMediaOf } from './envelope.ts';
import { makeId } from './ids.ts';
import { itemIn, listIn, type Resource } from './infer.ts';
import { fits, generate, IN_FULL, present } from './present.ts';

const ROWS = 12;
const ROWS_UNDER_A_PARENT = 24;

/** The rows that the spec's own examples show, the fullest view first. */
function exampleRows(resource: Resource): Row[] {
  const { bindings, views, noun } = resource;
  const shown = (['read', 'list'] as const).flatMap((wanted) =>
    bindings.flatMap((binding) => {
      const media = binding.action === wanted ? successMediaOf(binding.operation) : undefined;
      const { path = [] } =
        (wanted === 'list' ? listIn : itemIn)(binding, outlineOfMedia(media), noun) ?? {};
      const values = [
        ...(media?.examples ?? []).map(({ value }) => value),
        ...(media?.schema?.rules.examples ?? []),
      ];
      return values.flatMap((value) =>
        path.reduce((inner, key) => getOwn(asObject(inner), key), value),
      );
    }),
  );
  return [
    ...shown,
    ...views.flatMap((view) => view.schemas.flatMap(({ rules }) => rules.examples ?? [])),
  ].filter(isObject);
}

/** Makes the rows that collections start with. The same seed gives the same rows. */
export class Seeds {
  readonly #seed: number;
  readonly #given: (resource: Resource) => ReadonlyMap<string, Row> | undefined;
  readonly #beginnings = new Map<Resource, Row[]>();
  readonly #rows = new Map<Resource, ReadonlyMap<string, Row>>();

  /** `given` has the rows of a data file, which take the place of made-up ones. */
  constructor(
    seed: string | undefined,
    given: (resource: Resource) => ReadonlyMap<string, Row> | undefined,
  ) {
    this.#seed = hashText(seed ?? '');
    this.#given = given;
  }

  rowsOf(resource: Resource): ReadonlyMap<string, Row> {
    const complete = (): Row[] =>
      this.#beginningsOf(resource).map((row, i) => this.#complete(resource, row, i));
    return (
      this.#given(resource) ??
      getOrCreate(this.#rows, resource, () => keyRows(complete(), resource.idKey))
    );
  }

  /** A whole row that has what `start` has. */
  fill(resource: Resource, start: Row): Row {
    const seed = hashText(`${resource.name} ${getOwn(start, resource.idKey ?? '')}`, this.#seed);
    const invented = resource.views
      .toReversed()
      .map((view) => asObject(generate(view, IN_FULL, seed, undefined, resource.noun)));
    return { ...Object.fromEntries(invented.flatMap(Object.entries)), ...start };
  }

  /** The ids come before the rows, so that collections can point at each other. */
  #beginningsOf(resource: Resource): Row[] {
    return getOrCreate(this.#beginnings, resource, () => {
      const { idKey, isSingleton, bindings } = resource;
      const examples = exampleRows(resource);
      if (idKey === undefined || isSingleton) return idKey === undefined ? [examples[0] ?? {}] : [];
      const rows = new Map<string, Row>();
      for (const row of examples)
        if (getOwn(row, idKey) !== undefined)
          rows.set(String(row[idKey]), { ...row, ...rows.get(String(row[idKey])) });
      const anonymous = examples.filter((row) => getOwn(row, idKey) === undefined).slice(0, 1);
      const wanted = bindings.some(({ scopes }) => scopes.at(-1)?.parent)
        ? ROWS_UNDER_A_PARENT
        : ROWS;
      const last = Math.min(highestNumber(rows.keys()), wanted) + wanted;
      for (let number = 1; rows.size < wanted && number <= last; number++) {
        const id = rows.has(String(number))
          ? undefined
          : makeId(resource, number, (key) => rows.has(key));
        if (id !== undefined) rows.set(String(id), { ...anonymous.pop(), [idKey]: id });
      }
      return [...rows.values()];
    });
  }

  #idsOf(resource: Resource): unknown[] {
    return [...(this.#given(resource)?.values() ?? this.#beginningsOf(resource))].map(
      (row) => row[resource.idKey ?? ''],
    );
  }

  #complete(resource: Resource, start: Row, position: number): Row {
    const { views, references, bindings, idKey } = resource;
    const [view] = views;
    const filled = this.fill(resource, start);
    const row =
      view && !fits(view, filled) ? { ...filled, ...present(filled, view, resource) } : filled;
    const scopes = bindings.flatMap((binding) => binding.scopes);
    // Where the spec has no collection of accounts, a row belongs to whichever account asks.
    for (const { key, parent } of scopes)
      if (!parent && key !== idKey && !references.has(key)) delete row[key];
    for (const [key, target] of references) {
      const ids = this.#idsOf(target).slice(
        0,
        target === resource ? Math.max(1, position) : undefined,
      );
      const place = views.find(({ propertyNames }) => propertyNames.has(key))?.property(key);
      const pick = (salt: number): unknown =>
        scopes.some((scope) => scope.key === key)
          ? ids[position % ids.length]
          : new Random(mix(hashText(key, position), salt)).pick(ids);
      const isSound = [getOwn(start, key)]
        .flat()
        .every((id) => ids.some((known) => String(known) === String(id)));
      const value = place?.types.has('array')
        ? [...new Set([pick(0), pick(1)])]
        : place
          ? convertScalar(pick(0), place)
          : pick(0);
      if (!isSound && ids.length > 0 && (!place || fits(place, value))) setOwn(row, key, value);
    }
    return row;
  }
}
