import { encodeUtf8 } from '../../../base/bytes.ts';
import { isObject, MAX_NESTING, stringifyJson, tryParseJson } from '../../../base/json.ts';
import { didYouMean } from '../../../base/nearest.ts';
import { ALPHANUMERIC, Random } from '../../../base/random.ts';
import type { Exchange, Responder } from '../../../core/exchange/exchange.ts';
import { bodyKind, decodeCharset } from '../../../core/http/media-type.ts';
import {
  bodyBytes,
  createReply,
  getHeader,
  type HeaderList,
  type HttpRequest,
  NO_BODY,
  type Reply,
  requestOrigin,
} from '../../../core/http/message.ts';
import { Problem } from '../../../core/http/problem.ts';
import { percentDecode } from '../../../core/http/url-encoding.ts';
import type { Draft, State } from '../../../core/store/store.ts';
import { type Collection, findHighestNumber, type Row, Rows } from '../collection.ts';
import type { Database } from '../database.ts';
import { queryRows } from './query.ts';
import { removeDependents, toForeignKey, withRelations } from './relations.ts';

/** A path addresses a collection, one of its rows, or its rows under a parent. */
interface Target {
  collection: Collection;
  id?: string;
  parent?: { name: string; id: string };
}

const RANDOM_ID_LENGTH = 7;
const MAX_QUOTED_PATH_LENGTH = 200;

function jsonReply(status: number, value: unknown, headers: HeaderList = []): Reply {
  const body = encodeUtf8(stringifyJson(value, 2));
  return createReply(status, 'application/json; charset=utf-8', body, headers);
}

const notFound = (): Reply => jsonReply(404, {});

function getMethod({ method, headers }: HttpRequest): string {
  if (method !== 'POST') return method;
  return getHeader(headers, 'x-http-method-override')?.toUpperCase() || method;
}

function listWriteMethods({ collection, id }: Target): string[] {
  if (id === undefined) return ['POST'];
  return collection.idKey === undefined ? ['PUT', 'PATCH', 'POST'] : ['PUT', 'PATCH', 'DELETE'];
}

function parseBody({ headers, body }: HttpRequest): Row {
  const type = getHeader(headers, 'content-type') ?? '';
  const text = decodeCharset(bodyBytes(body) ?? NO_BODY, type);
  if (text.trim() === '') return {};
  // `curl -d` labels its body as a form, even if it is JSON.
  const isForm = bodyKind(type) === 'form' && text[0] !== '{';
  const value = isForm ? Object.fromEntries(new URLSearchParams(text)) : tryParseJson(text);
  if (isObject(value)) return value;
  throw new Problem(
    'MALFORMED_BODY',
    `The body must be a JSON object, at most ${MAX_NESTING} levels deep, or a form.`,
  );
}

/** Numeric ids count up. A collection that has only other ids gets a random one. */
function generateId(rows: Rows): unknown {
  const numericIds = [...rows].flatMap(({ id }) => (typeof id === 'number' ? String(id) : []));
  if (numericIds.length > 0 || rows.size === 0) return findHighestNumber(numericIds) + 1;
  const random = new Random((Math.random() * 2 ** 32) | 0);
  return random.chars(ALPHANUMERIC, RANDOM_ID_LENGTH);
}

/** Serves the routes of json-server 0.17, for a data file without a spec. */
export function createJsonServerResponder(database: Database): Responder {
  function read({ collection, id, parent }: Target, request: HttpRequest, state: State): Reply {
    const { collections } = database.model;
    const rows = new Rows(collection, state);
    const query = new URLSearchParams(request.query);
    if (id !== undefined) {
      const row = rows.get(id);
      if (!row) return notFound();
      const [item] = withRelations([row], collection.name, query, collections, state);
      return jsonReply(200, item);
    }
    if (parent) query.set(toForeignKey(parent.name), parent.id);
    const page = queryRows(rows, query, requestOrigin(request) + request.target);
    const items = withRelations(page.rows, collection.name, query, collections, state);
    return jsonReply(200, items, page.headers);
  }

  /** The parent's stored id is preferred to the one in the path, because it may be a number. */
  function linkToParent(name: string, id: string, state: State): Row {
    const parents = database.model.collections.get(name);
    const parent = parents && new Rows(parents, state).get(id);
    return { [toForeignKey(name)]: parent?.id ?? id };
  }

  function create({ collection, parent }: Target, request: HttpRequest, draft: Draft): Reply {
    const rows = new Rows(collection, draft);
    const link = parent && linkToParent(parent.name, parent.id, draft);
    const fields = parseBody(request);
    const row = { ...fields, ...link, id: fields.id || generateId(rows) };
    const key = String(row.id);
    if (rows.get(key)) {
      throw new Problem('CONFLICT', `${collection.name} already has an item ${key}.`);
    }
    rows.add(draft, key, row);
    const path = `/${encodeURIComponent(collection.name)}/${encodeURIComponent(key)}`;
    return jsonReply(201, row, ['Location', requestOrigin(request) + path]);
  }

  function change(target: Target, method: string, request: HttpRequest, draft: Draft): Reply {
    const { collection, id = '' } = target;
    const rows = new Rows(collection, draft);
    const old = rows.get(id);
    if (!old) return notFound();
    if (method === 'DELETE') {
      rows.delete(draft, id);
      removeDependents(collection.name, id, database.model.collections, draft);
      return jsonReply(200, {});
    }
    const fields = parseBody(request);
    const row = method === 'PATCH' ? { ...old, ...fields } : { ...fields };
    if (collection.idKey) row.id = old.id;
    rows.set(draft, id, row);
    if (method !== 'POST') return jsonReply(200, row);
    return jsonReply(201, row, ['Location', requestOrigin(request) + request.path]);
  }

  /** Returns undefined for a path below a singleton. Throws if there is no such collection. */
  function findTarget(segments: string[], path: string): Target | undefined {
    const { collections } = database.model;
    const [first = '', id, nested] = segments;
    const name = nested ?? first;
    const collection = segments.length <= 3 ? collections.get(name) : undefined;
    if (!collection) {
      const quoted = path.slice(0, MAX_QUOTED_PATH_LENGTH);
      const help = didYouMean(name, collections.keys(), '/');
      throw new Problem('NO_PATH_MATCHED_ERROR', `The data has no path ${quoted}.${help}`);
    }
    const isSingleton = collection.idKey === undefined;
    if (isSingleton) return id === undefined ? { collection, id: '' } : undefined;
    if (nested === undefined) return { collection, id };
    return { collection, parent: { name: first, id: id as string } };
  }

  function serve({ request, sandbox }: Exchange, segments: string[]): Reply | Promise<Reply> {
    const target = findTarget(segments, request.path);
    if (!target) return notFound();
    const method = getMethod(request);
    if (method === 'GET' || method === 'HEAD') {
      return database.read(sandbox, (state) => read(target, request, state));
    }
    if (!listWriteMethods(target).includes(method)) return notFound();
    return database.write(sandbox, (draft) => {
      // An edited file is read again before a save, so the collection may be a new object by now.
      const collection = database.model.collections.get(target.collection.name);
      const current = { ...target, collection: collection ?? target.collection };
      if (target.id === undefined) return create(current, request, draft);
      return change(current, method, request, draft);
    });
  }

  return {
    name: 'data',
    respond(exchange) {
      const { request, sandbox } = exchange;
      const segments = request.path.replace(/\/$/, '').split('/').slice(1).map(percentDecode);
      // `GET /db` returns all data, unless a collection has that name.
      if (request.method === 'GET' && segments.join() === 'db' && !database.has('db')) {
        return database.getContents(sandbox).then((contents) => jsonReply(200, contents));
      }
      return serve(exchange, segments);
    },
  };
}
