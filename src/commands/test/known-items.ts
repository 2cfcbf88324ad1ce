// The items that answers have shown. They give values to later requests, and may be guessed wrong.

import { isObject, type JsonObject } from '../../base/json.ts';
import { getOrCreate } from '../../base/memo.ts';
import type { Operation } from '../../core/contract/model.ts';
import type { RequestValues } from '../../core/replies/write-request.ts';
import { findItem, findList, isScalar } from './answer-items.ts';
import type { EntityModel } from './entity-model.ts';
import { getNoun, segmentNoun, templateSegments, toCollection } from './path-templates.ts';

export interface KnownItem {
  fields: JsonObject;
  /** The template of the collection that showed it. An item inside another has none. */
  collection?: string[];
  /** The path parameters of that request, in their order. */
  context: ReadonlyMap<string, string>;
}

const MAX_ITEMS_PER_ANSWER = 50;
const MAX_ITEMS_PER_NOUN = 500;

export const readPathValues = ({ parameters }: RequestValues): Map<string, string> =>
  new Map(
    [...parameters]
      .filter(([parameter]) => parameter.in === 'path')
      .map(([{ name }, value]) => [name, String(value)]),
  );

export class KnownItems {
  readonly #model: EntityModel;
  readonly #byNoun = new Map<string, KnownItem[]>();

  constructor(model: EntityModel) {
    this.#model = model;
  }

  /** Lists the nouns by which the items of an operation's answers are found. */
  listNouns(operation: Operation): string[] {
    const own = getNoun(operation);
    return [...new Set([own, this.#model.findNoun(operation) ?? own])];
  }

  learn(values: RequestValues, body: unknown): void {
    const { operation } = values;
    const collection = toCollection(templateSegments(operation));
    const nouns = this.listNouns(operation);
    const [noun = ''] = nouns;
    const context = readPathValues(values);
    const listed = findList(body, noun) ?? [findItem(body, noun)];
    for (const [i, item] of listed.slice(0, MAX_ITEMS_PER_ANSWER).entries()) {
      // A list of words, such as that of tags, has the names of its items.
      const fields = isScalar(item) ? { name: item, id: item } : item;
      if (!isObject(fields)) continue;
      // An item that the run has made comes first, because it is sure to exist.
      for (const each of nouns)
        this.#add(each, { fields, collection, context }, operation.method === 'POST');
      for (const [name, value] of i === 0 ? Object.entries(fields) : []) {
        const [inner] = [value].flat();
        if (isObject(inner)) this.#add(segmentNoun(name), { fields: inner, context }, false);
      }
    }
  }

  list(noun: string): readonly KnownItem[] {
    return this.#byNoun.get(noun) ?? [];
  }

  /** Lists the first items of each kind, in which to look for a telling name such as `isbn`. */
  *listAll(): Iterable<KnownItem> {
    for (const items of this.#byNoun.values()) yield* items.slice(0, 2);
  }

  #add(noun: string, item: KnownItem, comesFirst: boolean): void {
    const items = getOrCreate(this.#byNoun, noun, () => []);
    if (comesFirst) items.unshift(item);
    else if (items.length < MAX_ITEMS_PER_NOUN) items.push(item);
  }
}
