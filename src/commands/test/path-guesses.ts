// Fills the parameters of a path from the items that answers have shown. Only reads rely on this.
import { isObject, type JsonObject } from '../../base/json.ts';
import { normalizeName, snakeCase } from '../../base/names.ts';
import type { Operation, Parameter } from '../../core/contract/model.ts';
import { getOutline } from '../../core/schema/outline.ts';
import { findScalar } from './answer-items.ts';
import type { EntityModel } from './entity-model.ts';
import type { KnownItem, KnownItems } from './known-items.ts';
import {
  isSameCollection,
  listPathParameters,
  parameterNames,
  segmentNoun,
  templateSegments,
  toCollection,
} from './path-templates.ts';
import { toTypedValue } from './typed-values.ts';

export type PathValues = ReadonlyMap<string, string>;

const LABELS = ['login', 'username', 'slug', 'key', 'name'];
const KEY_SUFFIX = /(id|uuid|name|key|slug|number|code)$/;
/** A parameter gets its value from at most this many items, so that the search stays small. */
const MAX_TRIED_ITEMS = 4;

const findLabel = (value: unknown): unknown =>
  isObject(value) ? LABELS.map((name) => findScalar(value, name)).find(Boolean) : value;

/** Lists the fields that a parameter may name, the likeliest first. */
function listKeyNames(
  { name, schema }: Parameter,
  noun: string,
  inferred: string | undefined,
): string[] {
  const plain = normalizeName(name);
  const lastWord = snakeCase(name).split('_').at(-1) ?? '';
  const ids = ['id', `${noun}id`, 'uuid'];
  const labels = [`${noun}name`, ...LABELS, 'title'];
  const isLabel = getOutline(schema).types.has('string') && !/(id|pk)$/.test(plain);
  const synonyms = [
    /^(index|no|nr)$/.test(lastWord) ? 'number' : [],
    plain.endsWith('path') ? 'path' : [],
  ].flat();
  const guess = inferred === undefined ? [] : [normalizeName(inferred)];
  return [
    plain,
    lastWord,
    noun + lastWord,
    ...synonyms,
    ...(isLabel ? [...labels, ...guess, ...ids] : [...guess, ...ids, ...labels]),
  ];
}

export class PathGuesses {
  readonly #known: KnownItems;
  readonly #model: EntityModel;

  constructor(known: KnownItems, model: EntityModel) {
    this.#known = known;
    this.#model = model;
  }

  /** Lists the nouns of the items that may give a parameter its value. */
  listNouns(operation: Operation, { name }: Parameter): string[] {
    const segments = templateSegments(operation);
    const index = segments.findIndex((segment) => segment.includes(`{${name}}`));
    // In `/repos/{owner}/{repo}`, the owner is no repository.
    const isQualifier = segments[index + 1]?.startsWith('{') === true;
    const nouns = [
      isQualifier ? undefined : segmentNoun(toCollection(segments.slice(0, index)).at(-1)),
      this.#model.findKey(operation, name)?.noun,
      segmentNoun(normalizeName(name).replace(KEY_SUFFIX, '')),
    ];
    return [...new Set(nouns.filter((noun) => noun !== undefined && noun !== ''))] as string[];
  }

  /** Lists the ways to fill the parameters that `preset` lacks. The last one may be incomplete. */
  *list(
    operation: Operation,
    preset: PathValues,
    parameters = listPathParameters(operation),
  ): Iterable<PathValues> {
    // The last parameter goes first, because its item knows the parents that it is under.
    const position = ({ name }: Parameter): number => operation.path.indexOf(name);
    const [last, ...others] = parameters
      .filter(({ name }) => !preset.has(name))
      .sort((a, b) => position(b) - position(a));
    if (!last) {
      yield preset;
      return;
    }
    const fillings = this.#listFillings(operation, last, preset);
    for (const values of fillings.length > 0 ? fillings : [preset])
      yield* this.list(operation, values, others);
  }

  #listFillings(operation: Operation, parameter: Parameter, preset: PathValues): PathValues[] {
    const segments = templateSegments(operation);
    const index = segments.findIndex((segment) => segment.includes(`{${parameter.name}}`));
    const collection = toCollection(segments.slice(0, index));
    const isHere = (item: KnownItem): boolean =>
      item.collection !== undefined && isSameCollection(item.collection, collection);
    const rank = (item: KnownItem): number => (isHere(item) ? 0 : 1) + (item.collection ? 0 : 1);
    const inferred = this.#model.findKey(operation, parameter.name)?.field;
    const outline = getOutline(parameter.schema);
    const fillings = new Map<string, PathValues>();

    const tryItem = (item: KnownItem, keyNames: string[]): void => {
      const key = keyNames
        .map((name) => toTypedValue(outline, findScalar(item.fields, name)))
        .find((value) => value !== undefined);
      if (key === undefined) return;
      const parents = readParents(
        item,
        isHere(item) ? collection : undefined,
        segments.slice(0, index),
      );
      const values = new Map([
        ...parents,
        ...readQualifiers(item.fields, segments.slice(collection.length, index)),
      ]);
      if ([...values].some(([name, value]) => (preset.get(name) ?? value) !== value)) return;
      const filling = new Map([...preset, ...values, [parameter.name, String(key)]]);
      fillings.set([...filling].sort().join(), filling);
    };
    for (const noun of this.listNouns(operation, parameter)) {
      const keyNames = this.#model.holdsId(parameter.name)
        ? ['id']
        : listKeyNames(parameter, noun, inferred);
      for (const item of this.#known.list(noun).toSorted((a, b) => rank(a) - rank(b))) {
        if (fillings.size < MAX_TRIED_ITEMS) tryItem(item, keyNames);
      }
    }
    const plain = normalizeName(parameter.name);
    if (fillings.size === 0 && plain.replace(KEY_SUFFIX, '') !== '') {
      for (const item of this.#known.listAll())
        if (fillings.size < MAX_TRIED_ITEMS)
          tryItem(item, plain.endsWith('path') ? [plain, 'path'] : [plain]);
    }
    return [...fillings.values()];
  }
}

/** In the item's own collection the parameters go by their place, and elsewhere by their name. */
function readParents(
  { context, collection = [] }: KnownItem,
  sameCollection: string[] | undefined,
  before: string[],
): [string, string][] {
  const wanted = (sameCollection ?? before).flatMap(parameterNames);
  const own = sameCollection ? collection.flatMap(parameterNames) : wanted;
  return wanted.flatMap((name, i) => {
    const value = context.get(own[i] ?? '');
    // A bare `id` means another thing on each path.
    return value === undefined || (!sameCollection && name === 'id') ? [] : [[name, value]];
  });
}

/** In `/repos/{owner}/{repo}`, the item says who its owner is. */
export function readQualifiers(fields: JsonObject, segments: string[]): [string, string][] {
  return segments.flatMap(parameterNames).flatMap((name): [string, string][] => {
    const label = findLabel(fields[name]);
    return typeof label === 'string' ? [[name, label]] : [];
  });
}
