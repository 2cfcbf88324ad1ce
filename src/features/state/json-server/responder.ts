import { didYouMean } from '../../../base/nearest.ts';
import type { Exchange, Responder } from '../../../core/exchange/exchange.ts';
import { MAX_DELAY_MS, pause } from '../../../core/exchange/pause.ts';
import type { Reply } from '../../../core/http/message.ts';
import { Problem } from '../../../core/http/problem.ts';
import { percentDecode } from '../../../core/http/url-encoding.ts';
import type { Collection } from '../collection.ts';
import type { Database } from '../database.ts';
import { serveConstant } from './constants.ts';
import type { Dialect } from './dialect.ts';
import { homePageReply } from './home-page.ts';
import { getMethod } from './messages.ts';
import { RowRoutes, type Target } from './routes.ts';

const MAX_QUOTED_PATH_LENGTH = 200;

/** Letter case matters only if it tells two names apart. */
function findName(wanted: string, names: string[]): string | undefined {
  if (names.includes(wanted)) return wanted;
  const lowerCase = wanted.toLowerCase();
  return names.find((name) => name.toLowerCase() === lowerCase);
}

/** Returns undefined for a path below a singleton. */
function toTarget(collection: Collection, [first = '', id, nested]: string[]): Target | undefined {
  const isSingleton = collection.idKey === undefined;
  if (isSingleton) return id === undefined ? { collection, id: '' } : undefined;
  if (nested === undefined) return { collection, id };
  return { collection, parent: { name: first, id: id as string } };
}

function parseDelay(query: string): number {
  if (!query.includes('_delay=')) return 0;
  const delay = Number.parseFloat(new URLSearchParams(query).get('_delay') ?? '');
  return Math.min(delay || 0, MAX_DELAY_MS);
}

/** Serves the routes of json-server, for a data file without a spec. */
export function createJsonServerResponder(database: Database, dialect: Dialect): Responder {
  const routes = new RowRoutes(database, dialect);

  function listWriteMethods({ collection, id }: Target): string[] {
    if (id === undefined) return ['POST'];
    return collection.idKey === undefined ? dialect.singletonMethods : ['PUT', 'PATCH', 'DELETE'];
  }

  function serveRows({ request, sandbox }: Exchange, target: Target): Reply | Promise<Reply> {
    const method = getMethod(request);
    if (method === 'GET' || method === 'HEAD') {
      return database.read(sandbox, (state) => routes.read(target, request, state));
    }
    if (!listWriteMethods(target).includes(method)) return routes.notFound();
    return database.write(sandbox, (draft) => {
      // An edited file is read again before a save, so the collection may be a new object by now.
      const collection = database.model.collections.get(target.collection.name);
      const current = { ...target, collection: collection ?? target.collection };
      if (target.id === undefined) return routes.create(current, request, draft);
      if (method === 'DELETE') return routes.remove(current, request, draft);
      return routes.change(current, method, request, draft);
    });
  }

  function serve(exchange: Exchange): Reply | Promise<Reply> {
    const { request, sandbox } = exchange;
    const { collections, constants } = database.model;
    const names = [...collections.keys(), ...constants.keys()];
    const segments = request.path.replace(/\/$/, '').split('/').slice(1).map(percentDecode);
    const isRead = request.method === 'GET' || request.method === 'HEAD';
    if (isRead && segments.length === 0) return homePageReply(names);

    const wanted = segments[2] ?? segments[0] ?? '';
    const name = segments.length <= 3 ? findName(wanted, names) : undefined;
    if (name === undefined) {
      const wantsAllData = isRead && segments.join('/').toLowerCase() === 'db';
      if (wantsAllData) return database.read(sandbox, (state) => routes.readAll(state));
      const quoted = request.path.slice(0, MAX_QUOTED_PATH_LENGTH);
      const help = didYouMean(wanted, names, '/');
      throw new Problem('NO_PATH_MATCHED_ERROR', `The data has no path ${quoted}.${help}`);
    }

    const collection = collections.get(name);
    if (!collection && segments.length === 1) {
      return serveConstant(name, constants.get(name), request, dialect);
    }
    const target = collection && toTarget(collection, segments);
    return target ? serveRows(exchange, target) : routes.notFound();
  }

  return {
    name: 'data',
    respond(exchange, connection) {
      const delay = parseDelay(exchange.request.query);
      return delay > 0 ? pause(delay, connection).then(() => serve(exchange)) : serve(exchange);
    },
  };
}
