import { fromBase64, toBase64 } from '../../base/bytes.ts';
import { asObject, type JsonObject } from '../../base/json.ts';
import { createRequest, type HeaderList, requestOrigin } from '../../core/http/message.ts';
import type { JournalEntry } from '../../core/pipeline/journal-entry.ts';
import { RequestView, valuesOf } from './matching/request-view.ts';

/** The journal in the shapes that WireMock's clients read. */

export function viewOf({
  request: { method, target, headers, body, clientIp, isSecure },
  operation,
  pathValues,
}: JournalEntry): RequestView {
  return new RequestView(
    { ...createRequest(method, target, headers, fromBase64(body)), clientIp, isSecure },
    operation,
    pathValues,
  );
}

const oneOrMany = (values: readonly string[]): unknown =>
  values.length === 1 ? values[0] : values;

export function headersObject(headers: HeaderList): JsonObject {
  const names = new Map(
    headers
      .filter((_, i) => i % 2 === 0)
      .reverse()
      .map((name) => [name.toLowerCase(), name]),
  );
  return Object.fromEntries(
    [...names.values()].reverse().map((name) => [name, oneOrMany(valuesOf(headers, name))]),
  );
}

export function loggedRequest(view: RequestView, time: number): JsonObject {
  const { request, address } = view;
  const keyed = (fields: RequestView['query']) =>
    Object.fromEntries([...fields].map(([key, values]) => [key, { key, values }]));
  return {
    url: request.target,
    absoluteUrl: requestOrigin(request) + request.target,
    method: request.method,
    ...address,
    port: Number(address.port),
    clientIp: request.clientIp,
    headers: headersObject(request.headers),
    cookies: Object.fromEntries(
      [...view.cookies].map(([name, values]) => [name, oneOrMany(values)]),
    ),
    queryParams: keyed(view.query),
    formParams: keyed(view.form),
    body: view.text,
    bodyAsBase64: toBase64(view.bytes),
    browserProxyRequest: false,
    loggedDate: time,
    loggedDateString: new Date(time).toISOString(),
  };
}

/** Whether anything but a last resort answered. */
export const wasMatched = ({ answeredBy, operation, mapping }: JournalEntry): boolean =>
  answeredBy !== 'apimock' || (operation ?? mapping) !== undefined;

export function serveEvent(entry: JournalEntry): JsonObject {
  const { id, time, durationMs, reply, mapping, answeredBy, operation, violations } = entry;
  const answered = new RequestView(
    createRequest('GET', '/', reply.headers, fromBase64(reply.body)),
  );
  return {
    id,
    request: { id, ...loggedRequest(viewOf(entry), time) },
    responseDefinition: { status: reply.status, ...asObject(mapping?.response) },
    response: {
      status: reply.status,
      headers: headersObject(reply.headers),
      body: answered.text,
      bodyAsBase64: toBase64(answered.bytes),
    },
    wasMatched: wasMatched(entry),
    stubMapping: mapping,
    timing: { totalTime: durationMs },
    answeredBy,
    operation,
    violations,
  };
}
