import type { JsonObject } from '../../../base/json.ts';
// Sums up the calls to one operation.
import { getOrCreate } from '../../../base/memo.ts';
import { toPairs } from '../../../base/pairs.ts';
import { bodyKind } from '../../../core/http/media-type.ts';
import { type HeaderList, type Reply, statusForbidsBody } from '../../../core/http/message.ts';
import { parseForm } from '../../../core/http/url-encoding.ts';
import { readBody } from '../bodies.ts';
import { type Call, wasAccepted } from '../call.ts';
import type { Secrets } from '../secrets.ts';
import { fromText, Slot } from '../shapes/slot.ts';
import { looksLikeValue } from '../words.ts';
import { type Credential, isKeyName, listCredentials } from './credentials.ts';

/** The bodies of one request or response, by media type. */
export type SeenContent = Map<string, Slot>;

export interface SeenParameter {
  name: string;
  in: 'path' | 'query' | 'header';
  slot: Slot;
}

export interface SeenResponse {
  content: SeenContent;
  headers: Map<string, SeenParameter>;
  /** Refers to a schema of the spec that all the bodies fit, and so stands in for a new one. */
  known?: JsonObject;
}

export interface SeenOperation {
  method: string;
  path: string;
  calls: Call[];
  /** The number of calls that the API accepted, from which the request is learned. */
  acceptedCount: number;
  parameters: Map<string, SeenParameter>;
  content: SeenContent;
  isBodyRequired: boolean;
  responses: Map<number, SeenResponse>;
  /** Each combination of credentials that was accepted. */
  security: Map<string, Credential[]>;
}

/** Most headers belong to HTTP, to the browser or to the network, and not to the API. */
const API_HEADER =
  /^(x-|location$|link$|etag$|if-match$|retry-after$|idempotency-key$|ratelimit|[\w-]+-version$)/i;
const INFRASTRUCTURE_HEADER =
  /^(sec-|x-(forwarded|real-ip|requested-with|powered-by|frame-options|content-type-options|xss-|dns-|download-|permitted-|cache|served-by|timer|runtime|amzn?-|b3-|datadog-|envoy-|vercel-|azure-|cloud-trace|client-data|aspnet|robots-|ua-|apimock-))/i;

export const isTextType = (type: string): boolean =>
  bodyKind(type) === 'form' || bodyKind(type) === 'multipart';

export function addBody(
  content: SeenContent,
  message: Pick<Reply, 'headers' | 'body'>,
  secrets: Secrets,
): void {
  const body = readBody(message);
  if (!body) return;
  const slot = getOrCreate(content, body.type, () => new Slot());
  if (body.value !== undefined)
    slot.add(isTextType(body.type) ? fromText(body.value) : body.value, secrets);
}

function addParameter(
  parameters: Map<string, SeenParameter>,
  place: SeenParameter['in'],
  name: string,
  value: unknown,
  secrets: Secrets,
): void {
  const key = `${place} ${place === 'header' ? name.toLowerCase() : name}`;
  getOrCreate(parameters, key, () => ({ name, in: place, slot: new Slot() })).slot.add(
    fromText(value),
    secrets,
  );
}

function addHeaders(
  parameters: Map<string, SeenParameter>,
  headers: HeaderList,
  secrets: Secrets,
): void {
  for (const [name, value] of toPairs(headers)) {
    if (!API_HEADER.test(name) || INFRASTRUCTURE_HEADER.test(name) || isKeyName(name)) continue;
    addParameter(parameters, 'header', name, value, secrets);
  }
}

/** A name that is itself a value, as in `?1700000000`, only defeats a cache or is a credential. */
export const isParameterName = (name: string, secrets: Secrets): boolean =>
  /[a-z_]/i.test(name) &&
  !(looksLikeValue(name) && (secrets.covers(name) || /^[\w-]{20,}$/.test(name)));

export const toQueryValue = (values: readonly string[]): unknown =>
  values.length > 1 ? values : values[0];

export function addResponse(
  responses: Map<number, SeenResponse>,
  { request, reply }: Call,
  secrets: Secrets,
): void {
  const response = getOrCreate(responses, reply.status, () => ({
    content: new Map(),
    headers: new Map(),
  }));
  addHeaders(response.headers, reply.headers, secrets);
  const isRedirect = reply.status >= 300 && reply.status < 400;
  if (!statusForbidsBody(reply.status) && !isRedirect && request.method !== 'HEAD')
    addBody(response.content, reply, secrets);
}

function addRequest(
  operation: SeenOperation,
  call: Call,
  pathValues: string[],
  secrets: Secrets,
): void {
  const { request } = call;
  const { parameters, path } = operation;
  operation.acceptedCount++;
  for (const [i, [, name = '']] of [...path.matchAll(/\{([^{}]*)\}/g)].entries()) {
    addParameter(parameters, 'path', name, pathValues[i], secrets);
  }
  for (const [name, values] of parseForm(request.query)) {
    if (isParameterName(name, secrets) && !isKeyName(name))
      addParameter(parameters, 'query', name, toQueryValue(values), secrets);
  }
  addHeaders(parameters, request.headers, secrets);
  addBody(operation.content, request, secrets);
  operation.isBodyRequired &&= readBody(request) !== null;
  const credentials = listCredentials(request);
  if (credentials.length > 0 || !call.mayLackCredentials) {
    operation.security.set(
      credentials
        .map(({ name }) => name)
        .sort()
        .join(),
      credentials,
    );
  }
}

/** `calls` are of one method and template, each with the values of its path parameters. */
export function gatherOperation(
  method: string,
  path: string,
  calls: [Call, string[]][],
  secrets: Secrets,
): SeenOperation {
  const operation: SeenOperation = {
    method,
    path,
    calls: calls.map(([call]) => call),
    acceptedCount: 0,
    parameters: new Map(),
    content: new Map(),
    isBodyRequired: true,
    responses: new Map(),
    security: new Map(),
  };
  for (const [call, pathValues] of calls) {
    if (wasAccepted(call)) addRequest(operation, call, pathValues, secrets);
    addResponse(operation.responses, call, secrets);
  }
  return operation;
}
