import type { JsonObject } from '../../base/json.ts';
import { getOrCreate, memoize } from '../../base/memo.ts';
import { normalizeName } from '../../base/names.ts';
import type { Operation } from '../../core/contract/model.ts';
import type { Answered } from '../../core/exchange/exchange.ts';
import type { RequestValues } from '../../core/replies/write-request.ts';
import { getOutline } from '../../core/schema/outline.ts';
import { findKey, matchTemplate } from './item-addresses.ts';
import { readPathValues } from './known-items.ts';
import { findAnswerSchema } from './operation-facts.ts';
import { type PathValues, readQualifiers } from './path-guesses.ts';
import {
  getNoun,
  isSameCollection,
  listPathParameters,
  parameterNames,
  segmentNoun,
  templateSegments,
  toCollection,
  toItemTemplate,
} from './path-templates.ts';

export interface Creation {
  /** The request that has made the item. */
  request: RequestValues;
  exchange: Answered;
  /** The segments of the path that was called, without the base path, and decoded. */
  path: string[];
  fields: JsonObject;
  /** The decoded path segments of the addresses that the upstream gave for it. */
  addresses: string[][];
  /** The own item that it lies under. */
  parent: OwnItem | undefined;
}

/** What is needed to tell whether a path leads to an item. */
export interface Paths {
  operations: readonly Operation[];
  upstreamPath: string;
  /** The new name of each item that a request has renamed, by its old one. */
  renamed: Map<string, string>;
}

export function getCurrentName(paths: Paths, name: string): string {
  const next = paths.renamed.get(name);
  return next === undefined ? name : getCurrentName(paths, next);
}

/** `{partyId}` after `individuals` is another thing than after `organisations`. */
function hasSameParents(template: string[], other: string[], parameter: RegExp): boolean {
  return template.slice(0, -1).every((segment, i) => {
    const j = parameter.test(segment) ? other.indexOf(segment) : -1;
    return j < 0 || segmentNoun(other[j - 1]) === segmentNoun(template[i - 1]);
  });
}

const listByTemplate = memoize((operations: readonly Operation[]) => {
  const byTemplate = new Map<string, Operation[]>();
  for (const operation of operations)
    getOrCreate(byTemplate, templateSegments(operation).join('/'), () => []).push(operation);
  return byTemplate;
});

/** An item that this run has created, and so may change and delete. */
export class OwnItem {
  readonly creation: Creation;
  readonly noun: string;
  /** The fields as the latest write has shown them. */
  fields: JsonObject;
  isDeleted = false;
  /** Whether it could still be read after a DELETE that succeeded. */
  hasSurvived = false;
  readonly #paths: Paths;
  readonly #located = new Map<string, PathValues | undefined>();
  #home: PathValues | undefined;

  constructor(creation: Creation, paths: Paths) {
    this.creation = creation;
    this.fields = creation.fields;
    this.noun = getNoun(creation.request.operation);
    this.#paths = paths;
  }

  /** Whether the item has been deleted, by itself or with a parent. */
  get isGone(): boolean {
    return this.isDeleted || (this.creation.parent?.isGone === true && !this.#livesApart());
  }

  /** Returns the values with which a template, up to its last parameter, leads to this item. */
  locate(
    operation: Operation,
    template = toItemTemplate(templateSegments(operation)),
  ): PathValues | undefined {
    if (template.length < 2) return undefined;
    const key = `${operation.basePaths[0]} ${template.join('/')}`;
    if (!this.#located.has(key)) {
      const values = this.#match(operation, template) ?? this.#matchElsewhere(operation, template);
      const isUsable = values && [...values.values()].every((value) => !/^\.{0,2}$/.test(value));
      this.#located.set(key, isUsable ? values : undefined);
    }
    const values = this.#located.get(key);
    return (
      values &&
      new Map([...values].map(([name, value]) => [name, getCurrentName(this.#paths, value)]))
    );
  }

  /**
   * Returns the item's values for some parameters that follow each other, such as `{org}/{repo}`.
   */
  readKeys(operation: Operation, names: string[]): PathValues | undefined {
    const last = names.at(-1) ?? '';
    const { fields, request } = this.creation;
    const { types } = getOutline(
      listPathParameters(operation).find(({ name }) => name === last)?.schema,
    );
    const byName = types.has('string') && last === this.noun ? fields.name : undefined;
    const key = byName ?? this.#findKey(operation, last);
    const known = new Map([...readPathValues(request), [last, String(key)]]);
    if (key === undefined || !names.every((name) => known.has(name))) return undefined;
    return new Map(
      names.map((name) => [name, getCurrentName(this.#paths, known.get(name) as string)]),
    );
  }

  /** A fork is made under a repository, but has an address of its own kind and outlives it. */
  #livesApart(): boolean {
    const { parent, addresses } = this.creation;
    const home = this.#getHome();
    const isBeside =
      parent !== undefined && [...parent.#getHome().keys()].join() === [...home.keys()].join();
    return addresses.length > 0 && home.size > 0 && isBeside;
  }

  /** Whether the upstream or the spec says outright that this path names the item. */
  isSurelyAt(operation: Operation): boolean {
    const last = normalizeName(parameterNames(templateSegments(operation).at(-1) ?? '')[0] ?? '');
    return this.creation.addresses.length > 0 || last !== this.noun;
  }

  /** Whether an operation's path is the item's own address, and not that of something about it. */
  isAt(operation: Operation): boolean {
    const template = templateSegments(operation);
    if (!template.at(-1)?.includes('{') || !this.locate(operation)) return false;
    return this.#match(operation, template) !== undefined || this.#isSameEntity(template);
  }

  #match(operation: Operation, template: string[]): PathValues | undefined {
    const basePaths = ['', this.#paths.upstreamPath, ...operation.basePaths];
    const paths = [
      ...this.creation.addresses,
      this.#findPathInCollection(operation, template) ?? [],
    ];
    return paths.map((path) => matchTemplate(template, path, basePaths)).find(Boolean);
  }

  #findKey(operation: Operation, name: string): unknown {
    const { schema, description = '' } =
      listPathParameters(operation).find((one) => one.name === name) ?? {};
    const { fields } = this.creation;
    // `{tag}` may be an id or a name, and then only its description tells.
    const isName =
      normalizeName(name) === this.noun &&
      /\bname\b/i.test(description) &&
      !/\bid\b/i.test(description);
    return (
      (isName ? fields.name : undefined) ??
      findKey(fields, name, this.noun, getOutline(schema).types.has('integer'))
    );
  }

  #findPathInCollection(operation: Operation, template: string[]): string[] | undefined {
    const { request, path } = this.creation;
    const collection = template.slice(0, -1);
    const last = template.at(-1) as string;
    if (!isSameCollection(collection, templateSegments(request.operation))) return undefined;
    const [name = ''] = parameterNames(last);
    const key = this.#findKey(operation, name);
    if (key === undefined) return undefined;
    return [
      ...path.slice(0, -1),
      collection.at(-1) as string,
      last.replace(`{${name}}`, () => String(key)),
    ];
  }

  /** Returns the parameters of the first path of the spec that is the item's own address. */
  #getHome(): PathValues {
    for (const operation of this.#home ? [] : this.#paths.operations) {
      const template = templateSegments(operation);
      if (template.at(-1)?.includes('{')) this.#home ??= this.#match(operation, template);
    }
    this.#home ??= new Map();
    return this.#home;
  }

  /** A path of another collection names the item if it has the item's noun and shows its schema. */
  #isSameEntity(template: string[]): boolean {
    const schema = findAnswerSchema(this.creation.request.operation);
    const siblings = listByTemplate(this.#paths.operations).get(template.join('/')) ?? [];
    return (
      segmentNoun(toCollection(template).at(-1)) === this.noun &&
      schema?.name !== undefined &&
      siblings.some((sibling) => findAnswerSchema(sibling) === schema)
    );
  }

  /** Finds the item at `/teams/{id}`, though it was made under its organisation. */
  #matchElsewhere(operation: Operation, template: string[]): PathValues | undefined {
    const names = template.flatMap(parameterNames);
    const last = names.at(-1) ?? '';
    const home = this.#getHome();
    // `{repo}` says what it names on any path, as in `/starred/{owner}/{repo}`.
    const isNamed = normalizeName(last).startsWith(this.noun) && home.has(last);
    if (!isNamed && !this.#isSameEntity(template)) return undefined;
    // A name such as `{owner}` means the same on any path, but an id does not.
    const parentParameter = isNamed ? /id\}/i : /\{/;
    if (
      !hasSameParents(template, templateSegments(this.creation.request.operation), parentParameter)
    )
      return undefined;
    const key = isNamed ? home.get(last) : this.#findKey(operation, last);
    const known = new Map([
      ...readQualifiers(this.creation.fields, template.slice(toCollection(template).length, -1)),
      ...readPathValues(this.creation.request),
      ...home,
    ]);
    // A bare `id` means another thing on each path.
    known.delete('id');
    if (key !== undefined) known.set(last, String(key));
    else known.delete(last);
    return names.every((name) => known.has(name))
      ? new Map(names.map((name) => [name, known.get(name) as string]))
      : undefined;
  }
}
