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
import { type Collection, highestNumber, type Row, Rows } from '../collection.ts';
import type { Database } from '../database.ts';
import { listRows } from './query.ts';
import { foreignKeyOf, removeDependents, withRelations } from './relations.ts';

/** What a path names: a collection, one of its rows, or its rows under a parent. */
interface Target {
  collection: Collection;
  id?: string;
  parent?: { name: string; id: string };
}

function json(status: number, value: unknown, headers: HeaderList = []): Reply {
  return createReply(
    status,
    'application/json; charset=utf-8',
    encodeUtf8(stringifyJson(value, 2)),
    headers,
  );
}

const missing = (): Reply => json(404, {});

function fieldsOf({ headers, body }: HttpRequest): Row {
  const type = getHeader(headers, 'content-type') ?? '';
  const text = decodeCharset(bodyBytes(body) ?? NO_BODY, type);
  if (text.trim() === '') return {};
  const value =
    bodyKind(type) === 'form' && text[0] !== '{'
      ? Object.fromEntries(new URLSearchParams(text))
      : tryParseJson(text);
  if (!isObject(value))
    throw new Problem(
      'MALFORMED_BODY',
      `The body must be a JSON object, at most ${MAX_NESTING} levels deep, or a form.`,
    );
  return value;
}

/** One more than the highest id, where ids are numbers. Else seven random characters. */
function nextId(rows: Rows): unknown {
  const numbers = [...rows].flatMap(({ id }) => (typeof id === 'number' ? String(id) : []));
  if (numbers.length > 0 || rows.size === 0) return highestNumber(numbers) + 1;
  return new Random((Math.random() * 2 ** 32) | 0).chars(ALPHANUMERIC, 7);
}

/** The routes of json-server 0.17, for a data file with no spec. */
export function jsonServerResponder(database: Database): Responder {
  function read({ collection, id, parent }: Target, request: HttpRequest, state: State): Reply {
    const { collections } = database.model;
    const rows = new Rows(collection, state);
    const query = new URLSearchParams(request.query);
    if (id !== undefined) {
      const row = rows.get(id);
      return row
        ? json(200, withRelations([row], collection.name, query, collections, state)[0])
        : missing();
    }
    if (parent) query.set(foreignKeyOf(parent.name), parent.id);
    const page = listRows(rows, query, requestOrigin(request) + request.target);
    return json(
      200,
      withRelations(page.rows, collection.name, query, collections, state),
      page.headers,
    );
  }

  function create({ collection, parent }: Target, request: HttpRequest, draft: Draft): Reply {
    const rows = new Rows(collection, draft);
    const owners = parent && database.model.collections.get(parent.name);
    const link = parent && {
      [foreignKeyOf(parent.name)]:
        (owners && new Rows(owners, draft).get(parent.id)?.id) ?? parent.id,
    };
    const fields = fieldsOf(request);
    const row = { ...fields, ...link, id: fields.id || nextId(rows) };
    if (rows.get(String(row.id)))
      throw new Problem('CONFLICT', `${collection.name} already has an item ${row.id}.`);
    rows.add(draft, String(row.id), row);
    return json(201, row, [
      'Location',
      `${requestOrigin(request)}/${encodeURIComponent(collection.name)}/${encodeURIComponent(String(row.id))}`,
    ]);
  }

  function change(
    { collection, id = '' }: Target,
    method: string,
    request: HttpRequest,
    draft: Draft,
  ): Reply {
    const rows = new Rows(collection, draft);
    const old = rows.get(id);
    if (!old) return missing();
    if (method === 'DELETE') {
      rows.delete(draft, id);
      removeDependents(collection.name, id, database.model.collections, draft);
      return json(200, {});
    }
    const row = {
      ...(method === 'PATCH' && old),
      ...fieldsOf(request),
      ...(collection.idKey && { id: old.id }),
    };
    rows.set(draft, id, row);
    return method === 'POST'
      ? json(201, row, ['Location', requestOrigin(request) + request.path])
      : json(200, row);
  }

  function answer({ request, sandbox }: Exchange, segments: string[]): Reply | Promise<Reply> {
    const { collections } = database.model;
    const [first = '', id, nested] = segments;
    const collection = segments.length <= 3 ? collections.get(nested ?? first) : undefined;
    const method =
      (request.method === 'POST' &&
        getHeader(request.headers, 'x-http-method-override')?.toUpperCase()) ||
      request.method;
    if (!collection)
      throw new Problem(
        'NO_PATH_MATCHED_ERROR',
        `The data has no path ${request.path.slice(0, 200)}.${didYouMean(nested ?? first, collections.keys(), '/')}`,
      );
    const isSingleton = collection.idKey === undefined;
    if (isSingleton && id !== undefined) return missing();
    const target: Target =
      nested === undefined
        ? { collection, id: isSingleton ? '' : id }
        : { collection, parent: { name: first, id: id as string } };
    if (method === 'GET' || method === 'HEAD')
      return database.read(sandbox, (state) => read(target, request, state));
    const allowed =
      target.id === undefined ? ['POST'] : ['PUT', 'PATCH', isSingleton ? 'POST' : 'DELETE'];
    if (!allowed.includes(method)) return missing();
    return database.write(sandbox, (draft) => {
      // Before a save, the file is read again if someone has edited it.
      const current = {
        ...target,
        collection: database.model.collections.get(collection.name) ?? collection,
      };
      return target.id === undefined
        ? create(current, request, draft)
        : change(current, method, request, draft);
    });
  }

  return {
    name: 'data',
    respond(exchange) {
      const segments = exchange.request.path
        .replace(/\/$/, '')
        .split('/')
        .slice(1)
        .map(percentDecode);
      const isWhole =
        segments.join() === 'db' &&
        !database.model.collections.has('db') &&
        exchange.request.method === 'GET';
      return isWhole
        ? database.contents(exchange.sandbox).then((contents) => json(200, contents))
        : answer(exchange, segments);
    },
  };
}
