// The stubs that take what no route of an environment has taken.

import type { ResponseDefinition, StubDefinition } from '../../definition.ts';
import { methodCheck } from '../../matching/checks.ts';
import type { Environment, Header } from './environment.ts';
import { addDefaultCharset } from './media-types.ts';
import { createDelay, mergeHeaders, renderHeaders } from './messages.ts';
import { MockoonRequest } from './request.ts';
import { alwaysWrites } from './route-stub.ts';
import { openSession, type Session } from './session.ts';

const PREFLIGHT_PRIORITY = 9;
const PROXY_PRIORITY = 10;
const CORS_HEADERS: Header[] = [
  ['Access-Control-Allow-Origin', '*'],
  ['Access-Control-Allow-Methods', 'GET,POST,PUT,PATCH,DELETE,HEAD,OPTIONS'],
  [
    'Access-Control-Allow-Headers',
    'Content-Type, Origin, Accept, Authorization, Content-Length, X-Requested-With',
  ],
];

const renderFlat = (session: Session, headers: Header[]): string[] =>
  mergeHeaders(renderHeaders(session, headers)).flat();

function createCatchAll(
  environment: Environment,
  method: string | undefined,
  priority: number,
  respond: (session: Session) => ResponseDefinition,
): StubDefinition {
  return {
    pattern: {
      checks: method === undefined ? [] : [methodCheck(method)],
      prefix: '',
      matchPathVariables: () => undefined,
    },
    endpoint: { label: `${method ?? 'ANY'} *`, method },
    priority,
    isCatchAll: true,
    responses: [],
    resolver: {
      changesState: alwaysWrites(environment),
      resolve(turn) {
        const session = openSession(environment, new MockoonRequest(turn.view, {}), turn);
        const response = { ...respond(session), delay: createDelay(environment.latency) };
        if (turn.draft) session.memory.commit(turn.draft);
        return response;
      },
      explainRefusal: () => '',
    },
  };
}

export function compilePreflight(environment: Environment): StubDefinition {
  return createCatchAll(environment, 'OPTIONS', PREFLIGHT_PRIORITY, (session) => ({
    status: 200,
    headers: mergeHeaders(
      renderHeaders(session, [...CORS_HEADERS, ...environment.headers]),
    ).flatMap(addDefaultCharset),
    isDeliberate: true,
  }));
}

export function compileProxy(
  environment: Environment,
  proxy: NonNullable<Environment['proxy']>,
): StubDefinition {
  return createCatchAll(environment, undefined, PROXY_PRIORITY, (session) => ({
    status: 200,
    headers: renderFlat(session, proxy.responseHeaders),
    proxy: {
      baseUrl: proxy.host,
      prefixToRemove: proxy.removesPrefix ? environment.prefix : '',
      addedHeaders: renderFlat(session, proxy.requestHeaders),
      removedHeaders: proxy.requestHeaders.map(([name]) => name),
      defaultHeaders: renderFlat(session, environment.headers),
      dropsCookieDomain: true,
    },
  }));
}
