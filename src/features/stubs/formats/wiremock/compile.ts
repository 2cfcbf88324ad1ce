import { fromBase64 } from '../../../../base/bytes.ts';
import { Fields } from '../../../../base/fields.ts';
import { asObject, asString, isObject, stringifyJson } from '../../../../base/json.ts';
import { formatList } from '../../../../base/wording.ts';
import { MAX_DELAY_MS } from '../../../../core/exchange/pause.ts';
import { type ConnectionFault, isHeaderName } from '../../../../core/http/message.ts';
import {
  DEFAULT_PRIORITY,
  type Endpoint,
  type ProxyTarget,
  type ResponseDefinition,
  type StubDefinition,
  type Webhook,
} from '../../definition.ts';
import { compileRequestPattern } from '../../matching/request-pattern.ts';
import type { StubRow } from '../../tables.ts';
import { compileConversation } from '../../websocket-script.ts';
import { compileDelay } from './delays.ts';
import { readLooseMapping } from './loose-fields.ts';

export const MAPPING_KEYS = [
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
  // apimock adds this one.
  'times',
];
/** If a response has several bodies, the first here wins. */
const BODY_KINDS = {
  body: 'text',
  jsonBody: 'json',
  base64Body: 'base64',
  bodyFileName: 'file',
} as const;
export const RESPONSE_KEYS = [
  ...Object.keys(BODY_KINDS),
  'status',
  'statusMessage',
  'headers',
  'transformers',
  'transformerParameters',
  'fixedDelayMilliseconds',
  'delayDistribution',
  'chunkedDribbleDelay',
  'fault',
  'proxyBaseUrl',
  'proxyUrlPrefixToRemove',
  'additionalProxyRequestHeaders',
  'removeProxyRequestHeaders',
  'fromConfiguredStub',
  // apimock adds this one.
  'webSocket',
];

/** Connection faults, by WireMock's names for them. */
export const FAULTS: Record<string, ConnectionFault> = {
  CONNECTION_RESET_BY_PEER: 'reset',
  EMPTY_RESPONSE: 'empty',
  MALFORMED_RESPONSE_CHUNK: 'malformed-chunk',
  RANDOM_DATA_THEN_CLOSE: 'garbage',
};

export function isUuid(text: unknown): boolean {
  return /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(String(text));
}

function describeJavaExtension(subject: string): string {
  return `${subject} is a Java extension, which cannot run here and is ignored. Use --handlers`;
}

function readHeaders(owner: Fields, key: string): string[] {
  if (owner.has(key) && !isObject(owner.value[key])) {
    owner.warn(key, `"${key}" is ignored, because it is not an object`);
    return [];
  }
  const fields = owner.object(key);
  if (!fields) return [];
  return Object.keys(fields.value).flatMap((name) => {
    if (isHeaderName(name)) return fields.texts(name).flatMap((value) => [name, value]);
    fields.warn(name, `"${name}" cannot be the name of a header, and is left out`);
    return [];
  });
}

/** Returns each listener's name and parameters. `postServeActions` may be a list or a map. */
function readListeners(mapping: Fields): [name: string | undefined, parameters: Fields][] {
  const isList = Array.isArray(mapping.value.postServeActions);
  const listeners: [string | undefined, Fields][] = isList
    ? []
    : mapping.entries('postServeActions');
  const listed = mapping.list('serveEventListeners');
  const actions = isList ? mapping.list('postServeActions') : [];
  for (const listener of [...listed, ...actions]) {
    listeners.push([listener.text('name'), listener.object('parameters') ?? listener]);
  }
  return listeners;
}

function readWebhookBody(webhook: Fields): Webhook['body'] {
  const base64 = webhook.text('base64Body');
  if (base64 !== undefined) return fromBase64(base64);
  if (webhook.has('jsonBody')) return stringifyJson(webhook.value.jsonBody);
  return webhook.text('body') ?? '';
}

function readWebhooks(mapping: Fields): Webhook[] {
  const webhooks: Webhook[] = [];
  for (const [name, parameters] of readListeners(mapping)) {
    if (name !== 'webhook') {
      parameters.warn('', describeJavaExtension(`The listener "${name}"`));
      continue;
    }
    webhooks.push({
      body: readWebhookBody(parameters),
      method: parameters.text('method') ?? 'GET',
      url: parameters.compile('url', String),
      headers: readHeaders(parameters, 'headers'),
      // A webhook has no key for a fixed delay.
      delay: compileDelay(parameters, '', 'delay'),
    });
  }
  return webhooks;
}

function readBody(response: Fields, jsonText: string | undefined): ResponseDefinition['body'] {
  const key = response.oneOf(Object.keys(BODY_KINDS)) as keyof typeof BODY_KINDS | undefined;
  if (key === undefined) return undefined;
  if (key === 'jsonBody') {
    return { kind: 'json', text: jsonText ?? stringifyJson(response.value.jsonBody) };
  }
  return { kind: BODY_KINDS[key], text: response.text(key) as string };
}

function readFault(response: Fields): ConnectionFault | undefined {
  const name = response.text('fault');
  if (name === undefined) return undefined;
  if (!Object.hasOwn(FAULTS, name)) {
    response.fail('fault', `The fault must be ${formatList(Object.keys(FAULTS))}`);
  }
  return FAULTS[name];
}

function readProxy(response: Fields): ProxyTarget | undefined {
  const baseUrl = response.text('proxyBaseUrl');
  if (baseUrl === undefined) return undefined;
  return {
    baseUrl,
    prefixToRemove: response.text('proxyUrlPrefixToRemove') ?? '',
    addedHeaders: readHeaders(response, 'additionalProxyRequestHeaders'),
    removedHeaders: response.texts('removeProxyRequestHeaders'),
  };
}

function readResponse(mapping: Fields, jsonText: string | undefined): ResponseDefinition {
  const response = (mapping.object('response') ?? new Fields({})).allow(RESPONSE_KEYS);
  const body = readBody(response, jsonText);
  const fault = readFault(response);
  const transformers = response.texts('transformers');
  for (const name of transformers) {
    if (name === 'response-template') continue;
    response.warn('transformers', describeJavaExtension(`The transformer "${name}"`));
  }
  const dribble = response.object('chunkedDribbleDelay');
  const webSocket = response.object('webSocket');
  const status = Math.floor(response.number('status', 100, 999) ?? 200);
  const metadata = asObject(mapping.value.metadata);
  const isMarkedDeliberate =
    (metadata.deliberate ?? asObject(metadata.apimock).deliberate) === true;
  return {
    status,
    statusMessage: response.text('statusMessage'),
    headers: readHeaders(response, 'headers'),
    body,
    // A mapping can turn templating on, but it cannot turn it off.
    wantsTemplating: transformers.includes('response-template') ? true : undefined,
    templateParameters: asObject(response.value.transformerParameters),
    delay: compileDelay(response, 'fixedDelayMilliseconds', 'delayDistribution'),
    dribble: dribble && {
      chunks: dribble.number('numberOfChunks', 0, 100_000) || 1,
      totalMs: dribble.number('totalDuration', 0, MAX_DELAY_MS) ?? 0,
    },
    fault,
    proxy: readProxy(response),
    conversation: webSocket && compileConversation(webSocket),
    webhooks: readWebhooks(mapping),
    // Nobody stubs a fault or a server error by accident.
    isDeliberate: fault !== undefined || status >= 500 || isMarkedDeliberate,
  };
}

function readEndpoint(request: Fields): Endpoint {
  const { url, urlPath, urlPattern, urlPathPattern, urlPathTemplate } = request.value;
  const method = request.text('method') ?? 'ANY';
  const operation = request.has('operation') ? String(request.value.operation) : undefined;
  const path = url ?? urlPath ?? urlPattern ?? urlPathPattern ?? urlPathTemplate ?? 'any path';
  return {
    label: operation ?? `${method} ${path}`,
    method: method === 'ANY' ? undefined : method.replace('GET_OR_HEAD', 'GET'),
    operation,
    pathTemplate: asString(urlPathTemplate),
    pathRegex: asString(urlPattern ?? urlPathPattern),
  };
}

function readScenario(mapping: Fields): StubDefinition['scenario'] {
  const name = mapping.text('scenarioName');
  if (name === undefined) return undefined;
  return {
    name,
    required: mapping.text('requiredScenarioState'),
    next: mapping.text('newScenarioState'),
  };
}

/** A mapping has exactly one response, with no condition. */
export function compileMapping(row: StubRow): StubDefinition {
  const mapping = readLooseMapping(row.mapping).allow(MAPPING_KEYS);
  if (!isUuid(row.mapping.id)) mapping.fail('id', 'The id must be a UUID');
  const response = readResponse(mapping, row.jsonText);
  const request = mapping.object('request') ?? new Fields({});
  return {
    name: mapping.text('name'),
    priority: mapping.number('priority') ?? DEFAULT_PRIORITY,
    pattern: compileRequestPattern(request),
    endpoint: readEndpoint(request),
    scenario: readScenario(mapping),
    times: mapping.number('times', 1),
    responses: [response],
    isPersistent: mapping.flag('persistent'),
    warnings: mapping.warnings,
  };
}
