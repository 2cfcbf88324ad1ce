import { memoize } from '../../../../base/memo.ts';
import type { ResponseDefinition, StubDefinition, Turn } from '../../definition.ts';
import { DEFAULT_PRIORITY } from '../../definition.ts';
import { type Check, methodCheck, URL_WEIGHT } from '../../matching/checks.ts';
import type { CrudAction } from './crud.ts';
import type { Environment, Route, RouteResponse } from './environment.ts';
import { createRouteResponse, mergeHeaders } from './messages.ts';
import { MockoonRequest } from './request.ts';
import { compileRoutePath, tidySlashes } from './route-path.ts';
import { chooseRouteResponse } from './rules.ts';
import { openSession, waitsForRequest } from './session.ts';

const WRITING_HELPER = /\bset(Data|GlobalVar)\b/;

/** Lists the texts of a value, but for its places in the file. */
const listTexts = (value: unknown): string =>
  JSON.stringify(value, (key, item) => (key === 'source' ? undefined : item));

/** Whether any request may change what the environment remembers, whichever route it takes. */
export const alwaysWrites = memoize(
  ({ headers, callbacks, buckets, proxy }: Environment): boolean =>
    WRITING_HELPER.test(listTexts([headers, callbacks, proxy])) || buckets.some(waitsForRequest),
);

const countsRequests = ({ mode, responses }: Route): boolean =>
  mode === 'SEQUENTIAL' ||
  responses.some(({ rules }) => rules.some(({ target }) => target === 'request_number'));

/** A file is read when it is served, so it may hold any helper. */
const mayWrite = (response: RouteResponse): boolean =>
  (response.filePath !== undefined && response.isTemplated) ||
  WRITING_HELPER.test(listTexts(response));

/** Describes a response for the check against a spec. */
function describeResponse(
  { headers: sharedHeaders }: Environment,
  response: RouteResponse,
  action: CrudAction | undefined,
): ResponseDefinition {
  const { status, body, filePath, bucketId, isTemplated } = response;
  const headers = mergeHeaders([
    ['Content-Type', 'text/html'],
    ...sharedHeaders,
    ...response.headers,
  ]).flat();
  const hasTags = [isTemplated ? body : '', ...headers].some((text) => text.includes('{{'));
  const writesBucket = action !== undefined && bucketId !== undefined && action.method !== 'GET';
  const crudStatus = action?.method === 'POST' ? 201 : 200;
  return {
    status: writesBucket ? crudStatus : status,
    headers,
    body: { kind: 'text', text: body },
    wantsTemplating: false,
    isOpaque: hasTags || (filePath ?? bucketId) !== undefined,
  };
}

export function getRoutePath(
  { prefix }: Environment,
  { endpoint }: Route,
  action?: CrudAction,
): string {
  return tidySlashes(`${prefix}/${endpoint}${action?.isForItem ? '/:id' : ''}`);
}

/** Compiles a route, or one action of a CRUD route. */
export function compileRoute(
  environment: Environment,
  route: Route,
  action: CrudAction | undefined,
): StubDefinition {
  const routePath = getRoutePath(environment, route, action);
  const { match, template } = compileRoutePath(routePath);
  const method = action?.method ?? route.method;
  const pathCheck: Check = {
    label: 'URL',
    expected: routePath,
    weight: URL_WEIGHT,
    actual: ({ request }) => request.path,
    passes: ({ request }) => match(request.path) !== undefined,
  };
  const isCounted = countsRequests(route);
  const countKey = `requests ${route.source.pointer}`;

  function resolve(turn: Turn): ResponseDefinition | undefined {
    const request = new MockoonRequest(turn.view, match(turn.view.request.path) ?? {});
    const session = openSession(environment, request, turn);
    const requestNumber = Number(session.memory.get(countKey)?.value ?? 0) + 1;
    const chosen = chooseRouteResponse(route, { session, request, routePath, requestNumber });
    if (!chosen) return undefined;
    const response = createRouteResponse(session, request, route, chosen, action);
    if (isCounted) session.memory.set(countKey, requestNumber);
    if (turn.draft) session.memory.commit(turn.draft);
    return response;
  }

  const isCrudWrite = action !== undefined && action.method !== 'GET';
  return {
    pattern: {
      checks: method === undefined ? [pathCheck] : [methodCheck(method), pathCheck],
      // Paths match in any case, so the index cannot narrow them down.
      prefix: '',
      matchPathVariables: () => undefined,
    },
    endpoint: { label: `${method ?? 'ANY'} ${routePath}`, method, pathTemplate: template },
    priority: DEFAULT_PRIORITY,
    responses: route.responses.map((response) => describeResponse(environment, response, action)),
    resolver: {
      changesState:
        isCrudWrite || isCounted || alwaysWrites(environment) || route.responses.some(mayWrite),
      resolve,
      explainRefusal: () => 'It is in fallback mode, and none of its rules holds.',
    },
  };
}
