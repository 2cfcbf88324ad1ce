import { fromBase64 } from '../../base/bytes.ts';
import { Fields, type MappingError } from '../../base/fields.ts';
import { asObject, type JsonObject, stringifyJson } from '../../base/json.ts';
import { memoize } from '../../base/memo.ts';
import type { SpecPlace } from '../../base/source.ts';
import { formatList } from '../../base/wording.ts';
import { MAX_DELAY_MS } from '../../core/exchange/pause.ts';
import { type ConnectionFault, isHeaderName } from '../../core/http/message.ts';
import { compileDelay, type Delay } from './delays.ts';
import { compileRequestPattern, type RequestPattern } from './matching/request-pattern.ts';
import { type Conversation, compileConversation } from './websocket-script.ts';

/** A stub as it is stored. */
export interface StubRow {
  /** WireMock's JSON, with its `id` filled in. */
  mapping: JsonObject & { id: string };
  /** `jsonBody` as it was written, because parsing loses `12.50` and the order of numeric keys. */
  jsonText?: string;
  /** Of two stubs with one priority, the higher order wins. */
  order: number;
  place?: SpecPlace;
}

export interface Webhook {
  method: string;
  url: string;
  headers: string[];
  body: string | Uint8Array;
  delay: Delay | undefined;
}

export interface Stub {
  row: StubRow;
  id: string;
  name?: string;
  priority: number;
  pattern: RequestPattern;
  scenario?: { name: string; required?: string; next?: string };
  /** How many requests it answers. An addition of ours. */
  times?: number;
  status: number;
  statusMessage?: string;
  headers: string[];
  body?: { kind: 'text' | 'json' | 'file' | 'base64'; text: string };
  wantsTemplating: boolean;
  parameters: JsonObject;
  delay: Delay | undefined;
  dribble?: { chunks: number; totalMs: number };
  fault?: ConnectionFault;
  proxy?: { baseUrl: string; prefix: string; added: string[]; removed: string[] };
  conversation?: Conversation;
  webhooks: Webhook[];
  /** Faults and server errors break the contract on purpose, and so does a stub that says so. */
  isDeliberate: boolean;
  warnings: MappingError[];
}

/** The lower the number, the sooner a stub is tried. */
export const DEFAULT_PRIORITY = 5;

const STUB_KEYS = [
  'id',
  'uuid',
  'name',
  'priority',
  'request',
  'response',
  'scenarioName',
  'requiredScenarioState',
  'newScenarioState',
  'metadata',
  'persistent',
  'serveEventListeners',
  'postServeActions',
  '$schema',
  'insertionIndex',
  'times',
];
const BODY_KINDS = {
  body: 'text',
  base64Body: 'base64',
  jsonBody: 'json',
  bodyFileName: 'file',
} as const;
const RESPONSE_KEYS = [
  ...Object.keys(BODY_KINDS),
  ...[
    'status',
    'statusMessage',
    'headers',
    'transformers',
    'transformerParameters',
    'fixedDelayMilliseconds',
    'delayDistribution',
    'chunkedDribbleDelay',
    'fault',
  ],
  ...[
    'proxyBaseUrl',
    'proxyUrlPrefixToRemove',
    'additionalProxyRequestHeaders',
    'removeProxyRequestHeaders',
    'fromConfiguredStub',
    'webSocket',
  ],
];
export const FAULTS: Record<string, ConnectionFault> = {
  CONNECTION_RESET_BY_PEER: 'reset',
  EMPTY_RESPONSE: 'empty',
  MALFORMED_RESPONSE_CHUNK: 'malformed-chunk',
  RANDOM_DATA_THEN_CLOSE: 'garbage',
};

export const isUuid = (text: unknown): boolean =>
  /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(String(text));
const needsJava = (what: string): string =>
  `${what} is a Java extension, which cannot run here and is ignored. Use --handlers`;

function headersOf(fields: Fields | undefined): string[] {
  return Object.keys(fields?.value ?? {}).flatMap((name) => {
    if (!isHeaderName(name)) fields?.fail(name, `"${name}" cannot be the name of a header`);
    return fields?.texts(name).flatMap((value) => [name, value]) ?? [];
  });
}

function webhooksOf(fields: Fields): Webhook[] {
  const keyed = Array.isArray(fields.value.postServeActions)
    ? []
    : fields.entries('postServeActions');
  const listed = [
    ...fields.list('serveEventListeners'),
    ...(keyed.length > 0 || !Array.isArray(fields.value.postServeActions)
      ? []
      : fields.list('postServeActions')),
  ];
  return [
    ...keyed,
    ...listed.map(
      (listener) => [listener.text('name'), listener.object('parameters') ?? listener] as const,
    ),
  ].flatMap(([name, hook]) => {
    if (name !== 'webhook') hook.warn('', needsJava(`The listener "${name}"`));
    if (name !== 'webhook') return [];
    const body = hook.has('base64Body')
      ? fromBase64(hook.text('base64Body') as string)
      : hook.has('jsonBody')
        ? stringifyJson(hook.value.jsonBody)
        : (hook.text('body') ?? '');
    return {
      method: hook.text('method') ?? 'GET',
      url: hook.compile('url', String),
      headers: headersOf(hook.object('headers')),
      body,
      delay: compileDelay(hook, '', 'delay'),
    };
  });
}

/** Reads a mapping. Throws a MappingError if it cannot be used. */
export const parseStub = memoize((row: StubRow): Stub => {
  const fields = new Fields(row.mapping).allow(STUB_KEYS);
  if (!isUuid(row.mapping.id)) fields.fail('id', 'The id must be a UUID');
  const response = (fields.object('response') ?? new Fields({})).allow(RESPONSE_KEYS);
  const bodyKey = response.oneOf(Object.keys(BODY_KINDS)) as keyof typeof BODY_KINDS | undefined;
  const [faultName, baseUrl, scenarioName] = [
    response.text('fault'),
    response.text('proxyBaseUrl'),
    fields.text('scenarioName'),
  ];
  if (faultName !== undefined && !Object.hasOwn(FAULTS, faultName))
    response.fail('fault', `The fault must be ${formatList(Object.keys(FAULTS))}`);
  const transformers = response.texts('transformers');
  for (const name of transformers)
    if (name !== 'response-template')
      response.warn('transformers', needsJava(`The transformer "${name}"`));
  const [dribble, webSocket] = [
    response.object('chunkedDribbleDelay'),
    response.object('webSocket'),
  ];
  const status = Math.floor(response.number('status', 100, 999) ?? 200);
  const metadata = asObject(row.mapping.metadata);
  return {
    row,
    id: row.mapping.id,
    name: fields.text('name'),
    priority: fields.number('priority') ?? DEFAULT_PRIORITY,
    pattern: compileRequestPattern(fields.object('request') ?? new Fields({})),
    scenario:
      scenarioName === undefined
        ? undefined
        : {
            name: scenarioName,
            required: fields.text('requiredScenarioState'),
            next: fields.text('newScenarioState'),
          },
    times: fields.number('times', 1),
    status,
    statusMessage: response.text('statusMessage'),
    headers: headersOf(response.object('headers')),
    body: bodyKey && {
      kind: BODY_KINDS[bodyKey],
      text:
        bodyKey === 'jsonBody'
          ? (row.jsonText ?? stringifyJson(response.value.jsonBody))
          : (response.text(bodyKey) as string),
    },
    wantsTemplating: transformers.includes('response-template'),
    parameters: asObject(response.value.transformerParameters),
    delay: compileDelay(response, 'fixedDelayMilliseconds', 'delayDistribution'),
    dribble: dribble && {
      chunks: dribble.number('numberOfChunks', 1, 100_000) ?? 1,
      totalMs: dribble.number('totalDuration', 0, MAX_DELAY_MS) ?? 0,
    },
    fault: FAULTS[faultName ?? ''],
    proxy:
      baseUrl === undefined
        ? undefined
        : {
            baseUrl,
            prefix: response.text('proxyUrlPrefixToRemove') ?? '',
            added: headersOf(response.object('additionalProxyRequestHeaders')),
            removed: response.texts('removeProxyRequestHeaders'),
          },
    conversation: webSocket && compileConversation(webSocket),
    webhooks: webhooksOf(fields),
    isDeliberate:
      faultName !== undefined ||
      status >= 500 ||
      (metadata.deliberate ?? asObject(metadata.apimock).deliberate) === true,
    warnings: fields.warnings,
  };
});
