// What a write may be aimed at: an item of this run, or a place where it makes one.

import type { Random } from '../../base/random.ts';
import type { Operation, Parameter } from '../../core/contract/model.ts';
import { sampleParameter } from '../../core/replies/sample-request.ts';
import { getOutline } from '../../core/schema/outline.ts';
import type { Sources } from './body-filler.ts';
import { itemParameters, looksLikeCreation, saysCreation } from './creating-requests.ts';
import { documentsStatus } from './operation-facts.ts';
import type { OwnItem } from './own-item.ts';
import type { PathValues } from './path-guesses.ts';
import {
  endsWithParameter,
  listPathParameters,
  parameterNames,
  segmentNoun,
  templateSegments,
  toCollection,
  toItemTemplate,
} from './path-templates.ts';
import { fitsRequest } from './typed-values.ts';
import { unusedValues } from './unused-keys.ts';

export interface Target {
  values: PathValues;
  /** The item of this run that the path names, or lies under. */
  item?: OwnItem;
  /** Whether the request makes a new item. */
  creates: boolean;
  /** Whether the values come from names alone, and so may name nothing. */
  isGuess?: boolean;
}

export class WriteTargets {
  readonly #sources: Sources;
  readonly #operations: readonly Operation[];
  readonly #random: () => Random;

  constructor(sources: Sources, operations: readonly Operation[], getRandom: () => Random) {
    this.#sources = sources;
    this.#operations = operations;
    this.#random = getRandom;
  }

  /** Lists the targets that touch nothing of others, the best first. */
  list(operation: Operation): Target[] {
    const creates = looksLikeCreation(operation, this.#operations);
    if (!operation.path.includes('{')) return creates ? [{ values: new Map(), creates }] : [];
    const own = this.#listOwn(operation, toItemTemplate(templateSegments(operation)));
    const isCreatingPost = operation.method === 'POST' && this.mayCreateByName(operation);
    if (own.length > 0 && !isCreatingPost) return own.map((target) => ({ ...target, creates }));
    if (creates) return this.#listGivenParents(operation);
    return [
      ...this.#listOwnPairs(operation),
      ...this.listNewNames(operation),
      ...this.#listGivenNames(operation),
    ];
  }

  /** Whether a PUT or a POST may make an item under a name that its path gives. */
  mayCreateByName(operation: Operation): boolean {
    const parameter = this.#findLastParameter(operation);
    const { types } = getOutline(parameter?.schema);
    if (!/^(PUT|POST)$/.test(operation.method) || !parameter || !types.has('string')) return false;
    const has = (method: string, path: string): boolean =>
      this.#operations.some((other) => other.method === method && other.path === path);
    const collection = operation.path.replace(/\/[^/]+\/?$/, '');
    const isMeant =
      operation.method === 'POST'
        ? saysCreation(operation)
        : documentsStatus(operation, '201') ||
          ![operation.path, collection, `${collection}/`].some((path) => has('POST', path));
    return isMeant && has('DELETE', operation.path);
  }

  #findLastParameter(operation: Operation): Parameter | undefined {
    const names = endsWithParameter(operation)
      ? parameterNames(templateSegments(operation).at(-1) ?? '')
      : [];
    return names.length === 1
      ? listPathParameters(operation).find(({ name }) => name === names[0])
      : undefined;
  }

  #listOwn(operation: Operation, template: string[]): { values: PathValues; item: OwnItem }[] {
    return this.#sources.created.listLiving().flatMap((item) => {
      const values = item.locate(operation, template);
      return values ? { values, item } : [];
    });
  }

  #findOwnParent(operation: Operation): { values: PathValues; item: OwnItem } | undefined {
    const collection = toCollection(templateSegments(operation));
    return endsWithParameter(operation)
      ? this.#listOwn(operation, toItemTemplate(collection))[0]
      : undefined;
  }

  /** A path may join two items of the run, as `/issues/{id}/labels/{label}` does. */
  #listOwnPairs(operation: Operation): Target[] {
    const parent = this.#findOwnParent(operation);
    if (!parent) return [];
    const segments = templateSegments(operation);
    const collection = toCollection(segments);
    const names = segments.slice(collection.length).flatMap(parameterNames);
    const others = this.#sources.created
      .listLiving()
      .filter(({ noun }) => noun === segmentNoun(collection.at(-1)));
    return others.flatMap((other) => {
      const own = other.readKeys(operation, names);
      return own
        ? { values: new Map([...parent.values, ...own]), item: parent.item, creates: false }
        : [];
    });
  }

  /**
   * A user who exists may be added to an item of this run. An id is not taken: a server may look it
   * up anywhere.
   */
  #listGivenNames(operation: Operation): Target[] {
    const parent = this.#findOwnParent(operation);
    const { name = 'id' } = this.#findLastParameter(operation) ?? {};
    const adds =
      operation.method === 'POST' ? saysCreation(operation) : this.mayCreateByName(operation);
    const given =
      parent && adds && !/id$/i.test(name) ? this.#sources.given.find(operation, name) : undefined;
    if (!parent || given === undefined) return [];
    return [
      { values: new Map([...parent.values, [name, given]]), item: parent.item, creates: true },
    ];
  }

  /** Returns undefined unless `--param` gives each of these parameters. */
  #readGiven(operation: Operation, names: string[]): PathValues | undefined {
    const pairs = names.map((name) => [name, this.#sources.given.find(operation, name)] as const);
    return pairs.every(([, value]) => value !== undefined)
      ? new Map(pairs as [string, string][])
      : undefined;
  }

  /** A parent that the run cannot make, such as a tenant, may be named with `--param`. */
  #listGivenParents(operation: Operation): Target[] {
    const segments = templateSegments(operation);
    const values = this.#readGiven(operation, segments.flatMap(parameterNames));
    const canBeUndone =
      itemParameters(
        segments,
        this.#operations.filter(({ method }) => method === 'DELETE'),
      ).length > 0;
    return values && canBeUndone ? [{ values, creates: true }] : [];
  }

  /** Lists the unused names under which a PUT or a POST can make an item. */
  listNewNames(operation: Operation): Target[] {
    const parameter = this.#findLastParameter(operation);
    if (!parameter || !this.mayCreateByName(operation)) return [];
    const parentTemplate = toItemTemplate(templateSegments(operation).slice(0, -1));
    const [own] = this.#listOwn(operation, parentTemplate);
    const parents =
      own?.values ?? this.#readGiven(operation, parentTemplate.flatMap(parameterNames));
    // With no body, it links something that exists, as it does to add a member.
    const links = !operation.details().body;
    if (!parents || (links && !own)) return [];
    const outline = getOutline(parameter.schema);
    const unused = unusedValues(
      String(sampleParameter(operation, parameter, undefined)),
      this.#random(),
    ).find((value) => fitsRequest(outline, value) && !outline.find('enum'));
    if (unused === undefined) return [];
    return [
      {
        values: new Map([...parents, [parameter.name, String(unused)]]),
        item: own?.item,
        creates: true,
      },
    ];
  }
}
