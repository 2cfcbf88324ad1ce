import { asObject, isObject, type JsonObject } from '../../base/json.ts';
import { normalizeName } from '../../base/names.ts';
import type { Operation } from '../../core/contract/model.ts';
import { percentDecode } from '../../core/http/url-encoding.ts';
import { getOutline } from '../../core/schema/outline.ts';
import {
  isSameCollection,
  parameterNames,
  segmentNoun,
  templateSegments,
} from './path-templates.ts';

/** A POST that the upstream has accepted. */
export interface Creation {
  operation: Operation;
  /** The segments of the path that was called, without the base path, and decoded. */
  path: string[];
  status: number;
  location: string | undefined;
  body: unknown;
}

interface Item {
  creation: Creation;
  fields: JsonObject;
  /** The decoded path segments of the addresses that the upstream gave for it. */
  addresses: string[][];
}

/** The values of the path parameters that lead to an item of this run. */
export interface OwnTarget {
  values: Map<string, string>;
  /** To be called once the item itself has been deleted. */
  forget(): void;
}

const isScalar = (value: unknown): boolean =>
  ['string', 'number', 'bigint'].includes(typeof value) && value !== '';
const hasId = (object: JsonObject): boolean =>
  Object.keys(object).some((key) => /^(_?id|uuid)$/i.test(key));

/**
 * The new item in an answer. A list, or an object that the item refers to, may be older, and is
 * never taken.
 */
function findNewItem(body: unknown, noun: string): JsonObject {
  if (!isObject(body)) return {};
  const wrapped = Object.entries(body).find(
    ([key, value]) =>
      isObject(value) && (/^(data|result|item)$/.test(key) || normalizeName(key) === noun),
  )?.[1] as JsonObject | undefined;
  if (!wrapped) return body;
  if (!hasId(body)) return wrapped;
  // With an id on both levels, there is no telling which one is the item's.
  return hasId(wrapped) ? {} : body;
}

function listedItems(body: unknown, depth = 0): JsonObject[] {
  if (Array.isArray(body)) return body.filter(isObject);
  return depth < 2
    ? Object.values(asObject(body)).flatMap((value) => listedItems(value, depth + 1))
    : [];
}

/** Texts by which an item of a collection is known again. */
function identities(path: string[], item: JsonObject): string[] {
  const noun = segmentNoun(path.at(-1));
  const ids = Object.keys(item).filter((key) =>
    ['id', 'uuid', `${noun}id`].includes(normalizeName(key)),
  );
  const keys =
    ids.length > 0 ? ids : ['name', 'slug', 'key', noun].filter((key) => isScalar(item[key]));
  return keys.map((key) => `${path.join('/')} ${key}=${item[key]}`);
}

function addressSegments(url: unknown): string[] | undefined {
  const base = 'http://upstream.invalid';
  if (typeof url !== 'string' || !/^(https?:)?\//.test(url) || !URL.canParse(url, base)) {
    return undefined;
  }
  return new URL(url, base).pathname.replace(/\/$/, '').split('/').map(percentDecode);
}

/**
 * A link in the body counts only if it ends in one of the item's own names, as a link to itself
 * does.
 */
function selfAddresses(fields: JsonObject): string[][] {
  const links = asObject(fields.links ?? fields._links);
  const names = ['id', 'uuid', 'number', 'name', 'slug', 'key'].filter((key) =>
    isScalar(fields[key]),
  );
  return [fields.url, fields.self, fields.href, links.self, asObject(links.self).href]
    .map(addressSegments)
    .filter((segments): segments is string[] =>
      names.some((key) => String(fields[key]) === segments?.at(-1)),
    );
}

/** Unless the status is 201, `Location` may lead to a job, a parent or a page. */
function locationAddresses({ status, location, path }: Creation): string[][] {
  // A relative reference is resolved against the request (RFC 9110, section 10.2.2).
  const folder = path.slice(0, -1).map(encodeURIComponent).join('/');
  const segments =
    location &&
    addressSegments(/^(https?:)?\//.test(location) ? location : `${folder}/${location}`);
  if (!segments) return [];
  const isInCollection = segments.slice(0, -1).join('/').endsWith(path.join('/'));
  const isParent = `${path.join('/')}/`.includes(`/${segments.slice(-2).join('/')}/`);
  return isInCollection || (status === 201 && !isParent) ? [segments] : [];
}

/** Fills a template from the end of a path, which may start with a base path. */
function matchTemplate(
  template: string[],
  path: string[],
  basePaths: readonly string[],
): Map<string, string> | undefined {
  const tail = path.slice(1 - template.length);
  const prefix = path.slice(0, 1 - template.length).join('/');
  if (path.length < template.length || !basePaths.includes(prefix)) return undefined;
  const values = new Map<string, string>();
  for (const [i, segment] of template.slice(1).entries()) {
    const [before = '', after = ''] = segment.split(/\{[^}]*\}/);
    const [name, ...others] = parameterNames(segment);
    const actual = tail[i] as string;
    if (name === undefined ? segment !== actual : others.length > 0 || !actual.startsWith(before)) {
      return undefined;
    }
    const value = actual.slice(
      before.length,
      after && actual.endsWith(after) ? -after.length : undefined,
    );
    if (name !== undefined) values.set(name, value);
  }
  return values;
}

/**
 * The field of an item that a path parameter asks for. It never guesses: an `{index}` need not be
 * the `id`.
 */
function findKey(
  fields: JsonObject,
  parameter: string,
  noun: string,
  takesNumber: boolean,
): unknown {
  const wanted = normalizeName(parameter);
  const field = (name: string): unknown =>
    Object.entries(fields).find(
      ([key, value]) => normalizeName(key) === name && isScalar(value),
    )?.[1];
  const id = field('id') ?? field(`${noun}id`) ?? field('uuid');
  if (wanted === noun) {
    return takesNumber || typeof id === 'string' ? id : (field('slug') ?? field('name'));
  }
  if (wanted === 'id' || wanted === `${noun}id` || wanted === 'pk') return field(wanted) ?? id;
  const named =
    field(wanted) ??
    field(noun + wanted) ??
    (wanted.startsWith(noun) ? field(wanted.slice(noun.length)) : undefined);
  return named ?? (/(id|Id|ID)$/.test(parameter) ? id : undefined);
}

/** The items that this run has created, which are the only ones that it may change or delete. */
export class CreatedItems {
  readonly #items = new Set<Item>();
  readonly #existing = new Set<string>();
  readonly #upstreamPath: string;

  constructor(upstream: URL) {
    this.#upstreamPath = upstream.pathname.replace(/\/$/, '');
  }

  /**
   * Notes the items of a list, so that a later POST that answers with one of them does not pass for
   * a creation.
   */
  noteExisting(path: string[], body: unknown): void {
    for (const item of listedItems(body)) {
      for (const identity of identities(path, item)) this.#existing.add(identity);
    }
  }

  add(creation: Creation): void {
    const { operation, status, body } = creation;
    // Where the spec has a 201, a 200 means that the item was there already.
    const documents201 = operation
      .details()
      .responses.some((response) => response.status === '201');
    if (status >= 300 || (status !== 201 && documents201)) return;
    // The body of a 202 describes a job.
    const fields =
      status === 202 ? {} : findNewItem(body, segmentNoun(templateSegments(operation).at(-1)));
    if (
      status !== 201 &&
      identities(creation.path, fields).some((one) => this.#existing.has(one))
    ) {
      return;
    }
    this.#items.add({
      creation,
      fields,
      addresses: [...locationAddresses(creation), ...selfAddresses(fields)],
    });
  }

  /** Undefined unless the last parameter in the operation's path can name an item of this run. */
  findTarget(operation: Operation): OwnTarget | undefined {
    const segments = templateSegments(operation);
    const template = segments.slice(
      0,
      segments.findLastIndex((segment) => segment.includes('{')) + 1,
    );
    if (template.length < 2) return undefined;
    const basePaths = ['', this.#upstreamPath, ...operation.basePaths];
    for (const item of this.#items) {
      const paths = [...item.addresses, this.#pathInCollection(item, operation, template) ?? []];
      const values = paths.map((path) => matchTemplate(template, path, basePaths)).find(Boolean);
      const isUsable = values && [...values.values()].every((value) => !/^\.{0,2}$/.test(value));
      if (isUsable) {
        return {
          values,
          forget: () => template.length === segments.length && this.#items.delete(item),
        };
      }
    }
    return undefined;
  }

  #pathInCollection(
    { creation, fields }: Item,
    operation: Operation,
    template: string[],
  ): string[] | undefined {
    const collection = template.slice(0, -1);
    const last = template.at(-1) as string;
    if (!isSameCollection(collection, templateSegments(creation.operation))) return undefined;
    const [name = ''] = parameterNames(last);
    const { schema } =
      operation.details().parameters.find((one) => one.in === 'path' && one.name === name) ?? {};
    const key = findKey(
      fields,
      name,
      segmentNoun(collection.at(-1)),
      getOutline(schema).types.has('integer'),
    );
    if (key === undefined) return undefined;
    return [
      ...creation.path.slice(0, -1),
      collection.at(-1) as string,
      last.replace(`{${name}}`, () => String(key)),
    ];
  }
}
