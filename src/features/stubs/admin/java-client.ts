// WireMock's Java client throws on any field that it does not know. Other callers rely on the
// fields that apimock adds, so only the answers to that client are trimmed.
import type { MiddlewareHandler } from 'hono';
import {
  asObject,
  isObject,
  type JsonObject,
  parseJson,
  stringifyJson,
} from '../../../base/json.ts';
import type { Admin, Env } from '../../../core/pipeline/admin.ts';
import { MAPPING_KEYS, RESPONSE_KEYS } from '../formats/wiremock/compile.ts';
import { PATTERN_KEYS } from '../matching/checks.ts';

/** Version 4 of this library is left out, because that is what REST Assured sends. */
const JAVA_CLIENT = /^Apache-HttpClient\/5\./;
const WIREMOCK_PATH =
  /^\/__admin\/?($|(mappings|requests|near-misses|scenarios|settings|files|recordings)(\/|$))/;
const ADDED_KEYS = ['times', 'operation', 'webSocket'];
const SERVE_EVENT_KEYS = [
  'id',
  'request',
  'responseDefinition',
  'response',
  'wasMatched',
  'timing',
  'subEvents',
  'stubMapping',
];
/** WireMock gives a miss this stub, so Java code reads the stub of any event without a check. */
const NO_STUB = {
  request: { method: 'ANY' },
  response: { status: 404, fromConfiguredStub: false },
};

function pick(value: unknown, keys: readonly string[]): JsonObject {
  const isKnown = (key: string): boolean => keys.includes(key) && !ADDED_KEYS.includes(key);
  return Object.fromEntries(Object.entries(asObject(value)).filter(([key]) => isKnown(key)));
}

function trimMapping(mapping: JsonObject): JsonObject {
  return {
    ...pick(mapping, MAPPING_KEYS),
    request: pick(mapping.request, PATTERN_KEYS),
    response: pick(mapping.response, RESPONSE_KEYS),
  };
}

function trimServeEvent(event: JsonObject): JsonObject {
  const responseDefinition = pick(event.responseDefinition, RESPONSE_KEYS);
  const stubMapping = event.stubMapping ?? NO_STUB;
  return trimMembers({ ...pick(event, SERVE_EVENT_KEYS), responseDefinition, stubMapping });
}

/** Trims the mappings and serve events that an answer, a scenario or a near miss holds. */
function trimMembers(holder: JsonObject): JsonObject {
  const trimmed = { ...holder };
  if (isObject(holder.stubMapping)) trimmed.stubMapping = trimMapping(holder.stubMapping);
  for (const key of ['mappings', 'requests', 'serveEvents', 'scenarios', 'nearMisses']) {
    const list = holder[key];
    if (Array.isArray(list)) trimmed[key] = list.map(key === 'mappings' ? trimMapping : trim);
  }
  return trimmed;
}

function trim(value: JsonObject): JsonObject {
  return 'responseDefinition' in value ? trimServeEvent(value) : trimMembers(value);
}

/** The client shows the title of the first error, so the explanation goes there. */
function toErrors({ errors, status, detail }: JsonObject): JsonObject {
  return { errors: errors ?? [{ code: status, title: detail }] };
}

const adaptAnswer: MiddlewareHandler<Env> = async (context, next) => {
  await next();
  const { req: request, res: response } = context;
  if (!JAVA_CLIENT.test(request.header('user-agent') ?? '')) return;
  if (!WIREMOCK_PATH.test(request.path)) return;
  const isJson = /json/.test(response.headers.get('content-type') ?? '');
  const isFile = response.ok && request.path.startsWith('/__admin/files');
  if (!isJson || isFile) return;

  const body = asObject(parseJson(await response.text()));
  const isOneMapping = request.path.startsWith('/__admin/mappings') && 'id' in body;
  const trimBody = isOneMapping ? trimMapping : trim;
  const adapted = response.ok ? trimBody(body) : toErrors(body);
  context.res = new Response(stringifyJson(adapted), { status: response.status });
  context.res.headers.delete('content-length');
  context.res.headers.set('content-type', 'application/json');
};

/** This must come before the routes whose answers it adapts. */
export function adaptToJavaClient(app: Admin): void {
  app.use(adaptAnswer);
}
