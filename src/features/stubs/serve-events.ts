// Converts journal entries to the JSON that WireMock's clients read.
import { fromBase64, toBase64 } from '../../base/bytes.ts';
import { asObject, type JsonObject } from '../../base/json.ts';
import { createRequest, type HeaderList, requestOrigin } from '../../core/http/message.ts';
import type { JournalEntry } from '../../core/pipeline/journal-entry.ts';
import { getHeaderValues, RequestView } from './matching/request-view.ts';

export function toRequestView({ request, operation, pathValues }: JournalEntry): RequestView {
  const { method, target, headers, body, clientIp, isSecure } = request;
  const restored = createRequest(method, target, headers, fromBase64(body));
  return new RequestView({ ...restored, clientIp, isSecure }, operation, pathValues);
}

/** Wraps the reply as a request, because a view knows how to decompress and decode a body. */
export function toReplyView({ reply }: JournalEntry): RequestView {
  return new RequestView(createRequest('GET', '/', reply.headers, fromBase64(reply.body)));
}

function unwrapSingle(values: readonly string[]): unknown {
  return values.length === 1 ? values[0] : values;
}

/** A repeated header becomes a list, under the first spelling of its name. */
export function toHeadersObject(headers: HeaderList): JsonObject {
  // The names are read backwards, so that the first spelling overwrites the later ones.
  const reversedNames = headers.filter((_, i) => i % 2 === 0).reverse();
  const spellings = new Map(reversedNames.map((name) => [name.toLowerCase(), name]));
  const names = [...spellings.values()].reverse();
  return Object.fromEntries(
    names.map((name) => [name, unwrapSingle(getHeaderValues(headers, name))]),
  );
}

function toParamsObject(fields: RequestView['query']): JsonObject {
  return Object.fromEntries([...fields].map(([key, values]) => [key, { key, values }]));
}

export function toLoggedRequest(view: RequestView, time: number): JsonObject {
  const { request, address } = view;
  const cookies = [...view.cookies].map(([name, values]) => [name, unwrapSingle(values)]);
  return {
    url: request.target,
    absoluteUrl: requestOrigin(request) + request.target,
    method: request.method,
    ...address,
    port: Number(address.port),
    clientIp: request.clientIp,
    headers: toHeadersObject(request.headers),
    cookies: Object.fromEntries(cookies),
    queryParams: toParamsObject(view.query),
    formParams: toParamsObject(view.form),
    body: view.text,
    bodyAsBase64: toBase64(view.bytes),
    // The server speaks no other version.
    protocol: 'HTTP/1.1',
    browserProxyRequest: false,
    loggedDate: time,
    loggedDateString: new Date(time).toISOString(),
  };
}

/** A request is unmatched if it found no stub and no operation, and apimock itself answered. */
export function wasMatched({ answeredBy, operation, mapping }: JournalEntry): boolean {
  return answeredBy !== 'apimock' || (operation ?? mapping) !== undefined;
}

/** WireMock explains a miss in a sub-event, which holds the response that it sent. */
function describeMiss({ reply }: JournalEntry, { contentType, text }: RequestView): JsonObject {
  const data = { status: reply.status, contentType, report: text };
  return { type: 'REQUEST_NOT_MATCHED', timeOffsetNanos: 0, data };
}

export function toServeEvent(entry: JournalEntry): JsonObject {
  const { id, time, durationMs, reply, mapping, answeredBy, operation, violations } = entry;
  const replyView = toReplyView(entry);
  const isMatched = wasMatched(entry);
  const definition = { status: reply.status, ...asObject(mapping?.response) };
  const totalTime = Math.round(durationMs);
  return {
    id,
    request: { id, ...toLoggedRequest(toRequestView(entry), time) },
    // The Java client tells a miss by `fromConfiguredStub`, and not by `wasMatched`.
    responseDefinition: isMatched ? definition : { ...definition, fromConfiguredStub: false },
    response: {
      status: reply.status,
      headers: toHeadersObject(reply.headers),
      body: replyView.text,
      bodyAsBase64: toBase64(replyView.bytes),
      fault: asObject(mapping?.response).fault,
    },
    wasMatched: isMatched,
    subEvents: isMatched ? [] : [describeMiss(entry, replyView)],
    stubMapping: mapping,
    // The Java client adds up the parts, so the whole time is given as one of them.
    timing: {
      addedDelay: 0,
      processTime: totalTime,
      responseSendTime: 0,
      serveTime: totalTime,
      totalTime: durationMs,
    },
    answeredBy,
    operation,
    violations,
  };
}
