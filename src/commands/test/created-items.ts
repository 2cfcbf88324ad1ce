import { asObject, isObject, type JsonObject } from '../../base/json.ts';
import { normalizeName } from '../../base/names.ts';
import type { Operation } from '../../core/contract/model.ts';
import { findItem, isScalar } from './answer-items.ts';
import { locationAddresses, selfAddresses } from './item-addresses.ts';
import { documentsStatus } from './operation-facts.ts';
import { type Creation, getCurrentName, OwnItem, type Paths } from './own-item.ts';
import { endsWithParameter, getNoun, segmentNoun } from './path-templates.ts';
import { isUnusedName } from './unused-keys.ts';

/** A write that may have made an item, and that the upstream has accepted. */
export interface AcceptedWrite extends Pick<Creation, 'request' | 'exchange' | 'path' | 'parent'> {
  status: number;
  location: string | undefined;
  body: unknown;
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

/** The items that this run has created, which are the only ones that it may change or delete. */
export class CreatedItems {
  /** The oldest comes first. */
  readonly all: OwnItem[] = [];
  readonly #existing = new Set<string>();
  readonly #paths: Paths;

  constructor(operations: readonly Operation[], upstream: URL) {
    this.#paths = {
      operations,
      upstreamPath: upstream.pathname.replace(/\/$/, ''),
      renamed: new Map(),
    };
  }

  /** Follows a write that has given an own item a `new_name`, so that the run still finds it. */
  noteRename(oldName: string | undefined, body: unknown): void {
    const [, newName] =
      Object.entries(asObject(body)).find(([name]) =>
        /^new(name|slug|key|username)$/.test(normalizeName(name)),
      ) ?? [];
    const { renamed } = this.#paths;
    // Only a name that the run has made up is unique enough to be replaced in every path.
    if (oldName === undefined || !isUnusedName(oldName) || typeof newName !== 'string') return;
    if (newName !== oldName && !renamed.has(newName)) renamed.set(oldName, newName);
  }

  getCurrentName(name: string): string {
    return getCurrentName(this.#paths, name);
  }

  listLiving(): OwnItem[] {
    return this.all.filter(({ isGone }) => !isGone);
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

  /** Returns undefined if the answer is about an item that may have been there before. */
  add({
    request,
    exchange,
    path,
    parent,
    status,
    location,
    body,
  }: AcceptedWrite): OwnItem | undefined {
    const { operation } = request;
    const noun = getNoun(operation);
    const shown = findItem(body, noun);
    // The body of a 202 may describe a job, whose id is not the item's.
    const fields = status === 202 ? {} : shown;
    // The run has chosen an unused name for such an item, so it is new whatever the status.
    const isNamedByPath = endsWithParameter(operation);
    // Where the spec has a 201, a 200 means that the item was there already.
    const mayBeOld =
      documentsStatus(operation, '201') ||
      identities(path, fields).some((identity) => this.#existing.has(identity));
    if (status !== 201 && mayBeOld && !isNamedByPath) return undefined;
    const addresses = isNamedByPath
      ? [path]
      : [...locationAddresses(status, location, path), ...selfAddresses(parent ? shown : fields)];
    const item = new OwnItem({ request, exchange, path, parent, fields, addresses }, this.#paths);
    this.all.push(item);
    return item;
  }
}
