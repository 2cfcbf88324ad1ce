// What a write may be aimed at: an item of this run, or a place where it makes one.
import type { Random } from '../../base/random.ts';
import type { Operation, Parameter } from '../../core/contract/model.ts';
import { sampleParameter } from '../../core/replies/sample-request.ts';
import { getOutline } from '../../core/schema/outline.ts';
import type { Sources } from './body-filler.ts';
import { itemParameters, looksLikeCreation } from './creating-requests.ts';
import type { OwnItem } from './own-item.ts';
import type { PathValues } from './path-guesses.ts';
import {
  endsWithParameter,
  listPathParameters,
  parameterNames,
  templateSegments,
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
    if (own.length > 0) return own.map((target) => ({ ...target, creates }));
    return creates ? this.#listGivenParents(operation) : this.listNewNames(operation);
  }

  /** Whether a PUT or a POST may make an item under a name that its path gives. */
  mayCreateByName(operation: Operation): boolean {
    const parameter = this.#findLastParameter(operation);
    const { types } = getOutline(parameter?.schema);
    if (!/^(PUT|POST)$/.test(operation.method) || !parameter || !types.has('string')) return false;
    const collection = templateSegments(operation).slice(0, -1).join('/');
    const isCreatedOtherwise = this.#operations.some(
      (other) =>
        other.method === 'POST' &&
        (templateSegments(other).join('/') === collection ||
          (other !== operation && other.path === operation.path)),
    );
    return (
      !isCreatedOtherwise &&
      this.#operations.some(({ method, path }) => method === 'DELETE' && path === operation.path)
    );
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
    // A user who exists may be added to an item of this run. A server may look up an id anywhere.
    const given =
      own && !/id$/i.test(parameter.name)
        ? this.#sources.given.find(operation, parameter.name)
        : undefined;
    return [unused, given]
      .filter((name) => name !== undefined)
      .map((name) => ({
        values: new Map([...parents, [parameter.name, String(name)]]),
        item: own?.item,
        creates: true,
      }));
  }
}
