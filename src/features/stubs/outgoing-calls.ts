import { encodeUtf8 } from '../../base/bytes.ts';
import { errorMessage } from '../../base/error-message.ts';
import type { Connection, Exchange } from '../../core/exchange/exchange.ts';
import { endToEnd } from '../../core/http/hop-by-hop.ts';
import {
  discardBody,
  filterHeaders,
  getHeader,
  type HeaderList,
  type Reply,
} from '../../core/http/message.ts';
import type { Outgoing } from '../../core/platform/outgoing.ts';
import type { StubLog } from './catalog.ts';
import type { ProxyTarget } from './definition.ts';
import { createStubHeaders } from './reply.ts';
import type { StubResponse } from './stub.ts';
import { type Fill, fillHeaders } from './templates/fill.ts';

/** A host is trusted only if no template writes it, because a template can copy the request. */
export function hasFixedHost(url: string): boolean {
  return /^https?:\/\/[^/{?#]+(\/|$)/i.test(url);
}

/** Adds a slash where the rest of the path would otherwise become part of the host. */
function joinUrl(base: string, rest: string): string {
  const startsCleanly = /^[/?]|^$/.test(rest);
  const baseHasPath = /\/\/.*\//.test(base);
  return startsCleanly || baseHasPath ? base + rest : `${base}/${rest}`;
}

function dropCookieDomains(headers: HeaderList): string[] {
  return headers.map((text, i) => {
    const isCookie = i % 2 === 1 && headers[i - 1]?.toLowerCase() === 'set-cookie';
    return isCookie ? text.replace(/;\s*domain=[^;]*/i, '') : text;
  });
}

/** Answers with the reply of the server that the response proxies to. */
export async function forward(
  response: StubResponse,
  { request }: Exchange,
  connection: Connection,
  fill: Fill,
  outgoing: Outgoing,
  preservesHost: boolean,
): Promise<Reply> {
  const proxy = response.proxy as ProxyTarget;
  const { baseUrl, prefixToRemove, addedHeaders, removedHeaders } = proxy;
  const { method, target, body } = request;
  const rest = target.startsWith(prefixToRemove) ? target.slice(prefixToRemove.length) : target;
  const url = joinUrl(fill(baseUrl).replace(/\/$/, ''), rest);
  const dropped = ['expect', ...removedHeaders.map((name) => name.toLowerCase())];
  if (!preservesHost) dropped.push('host');
  const headers = [...endToEnd(request.headers, dropped), ...fillHeaders(addedHeaders, fill)];

  const reply = await outgoing.send(
    { method, url, headers, body, isTrusted: proxy.isTrusted ?? hasFixedHost(baseUrl) },
    (cancel) => connection.onLeave(cancel),
  );
  // The stub's own headers replace the upstream's headers of the same name.
  const ownHeaders = fillHeaders(response.headers, fill);
  const upstreamHeaders = filterHeaders(
    endToEnd(proxy.dropsCookieDomain ? dropCookieDomains(reply.headers) : reply.headers),
    (name) => getHeader(ownHeaders, name) === undefined,
  );
  const replyHeaders = [...upstreamHeaders, ...ownHeaders, ...createStubHeaders(response.stub)];
  const defaults = filterHeaders(
    fillHeaders(proxy.defaultHeaders ?? [], fill),
    (name) => getHeader(replyHeaders, name) === undefined,
  );
  return { ...reply, origin: 'forwarded', headers: [...defaults, ...replyHeaders] };
}

/** Sends each webhook of a response after its delay. */
export function scheduleWebhooks(
  { stub, webhooks = [] }: StubResponse,
  fill: Fill,
  outgoing: Outgoing,
  log: StubLog,
): void {
  const subject = `A webhook of stub ${stub.name ?? stub.id}`;
  for (const { method, url, headers, body, delay, isTrusted } of webhooks) {
    const send = async (): Promise<void> => {
      try {
        const bytes = typeof body === 'string' ? encodeUtf8(fill(body)) : body;
        const reply = await outgoing.send({
          method: fill(method),
          url: fill(url),
          headers: fillHeaders(headers, fill),
          body: bytes,
          isTrusted: isTrusted ?? hasFixedHost(url),
        });
        discardBody(reply.body);
        log.info(`${subject} was answered with ${reply.status}.`);
      } catch (error) {
        log.warn(`${subject} was not delivered. ${errorMessage(error)}`);
      }
    };
    const isScheduled = outgoing.later(delay?.() ?? 0, send);
    if (!isScheduled) log.warn(`${subject} was not sent: too many are waiting.`);
  }
}
