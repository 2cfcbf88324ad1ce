import { decodeLatin1, decodeUtf8, encodeUtf8, fromBase64 } from '../../base/bytes.ts';
import { errorMessage } from '../../base/error-message.ts';
import { getOrCreate, memoize } from '../../base/memo.ts';
import type { Connection, Exchange } from '../../core/exchange/exchange.ts';
import { endToEnd } from '../../core/http/hop-by-hop.ts';
import {
  discardBody,
  filterHeaders,
  getHeader,
  NO_BODY,
  type Reply,
  statusForbidsBody,
  toHeaderValue,
} from '../../core/http/message.ts';
import { pacedBody } from '../../core/http/paced.ts';
import { compress } from '../../core/platform/content-encoding.ts';
import type { Outgoing } from '../../core/platform/outgoing.ts';
import type { StubLog } from './catalog.ts';
import type { Stub } from './stub.ts';
import {
  compileJsonTemplate,
  compileTemplate,
  type Rendering,
  type Template,
} from './templates/render.ts';

/** Renders a text of a stub, or with no rendering gives it as it is. */
export type Fill = (text: string) => string;

const SMALLEST_TO_COMPRESS = 32;

const templatesOf = memoize((_: Stub) => new Map<string, Template>());
const jsonTemplateOf = memoize((stub: Stub) => compileJsonTemplate(stub.body?.text ?? ''));

export const fillerOf =
  (stub: Stub, rendering: Rendering | undefined): Fill =>
  (text) =>
    rendering && text.includes('{{')
      ? rendering.render(getOrCreate(templatesOf(stub), text, () => compileTemplate(text)))
      : text;

const fillValues = (headers: string[], fill: Fill): string[] =>
  headers.map((text, i) => (i % 2 === 0 ? text : toHeaderValue(fill(text))));

/** A host is the stub's own only if no template has a hand in it. */
const hasFixedHost = (url: string): boolean => /^https?:\/\/[^/{?#]+(\/|$)/i.test(url);

function bodyOf(
  stub: Stub,
  file: Uint8Array | undefined,
  rendering: Rendering | undefined,
): Uint8Array {
  const { kind, text = '' } = stub.body ?? {};
  if (file)
    return rendering && decodeLatin1(file).includes('{{')
      ? encodeUtf8(rendering.render(compileTemplate(decodeUtf8(file))))
      : file;
  if (kind === 'base64') return fromBase64(text);
  return kind === undefined
    ? NO_BODY
    : encodeUtf8(
        kind === 'json' && rendering
          ? jsonTemplateOf(stub)(rendering)
          : fillerOf(stub, rendering)(text),
      );
}

const marksOf = ({ id, name }: Stub): string[] => [
  'Matched-Stub-Id',
  id,
  ...(name ? ['Matched-Stub-Name', toHeaderValue(name)] : []),
];

export function replyOf(
  stub: Stub,
  file: Uint8Array | undefined,
  rendering: Rendering | undefined,
  compresses: boolean,
): Reply {
  const { status, statusMessage: statusText, fault, isDeliberate, dribble } = stub;
  const own = filterHeaders(
    fillValues(stub.headers, fillerOf(stub, rendering)),
    (name) => name !== 'content-length' && name !== 'transfer-encoding',
  );
  const plain = statusForbidsBody(status) ? NO_BODY : bodyOf(stub, file, rendering);
  const isWorthCompressing =
    compresses &&
    !dribble &&
    plain.length >= SMALLEST_TO_COMPRESS &&
    !getHeader(own, 'content-encoding');
  const compressed = isWorthCompressing ? compress(plain, 'gzip') : undefined;
  const bytes = compressed ?? plain;
  const headers = [
    ...own,
    ...marksOf(stub),
    ...(compressed ? ['Content-Encoding', 'gzip', 'Vary', 'Accept-Encoding'] : []),
  ];
  if (!dribble || bytes.length === 0) {
    return {
      status,
      statusText,
      headers: statusForbidsBody(status)
        ? headers
        : [...headers, 'Content-Length', String(bytes.length)],
      body: bytes,
      fault,
      isDeliberate,
    };
  }
  const count = Math.min(dribble.chunks, bytes.length);
  const pieces = Array.from({ length: count }, (_, i) =>
    bytes.subarray((i * bytes.length) / count, ((i + 1) * bytes.length) / count),
  );
  return {
    status,
    statusText,
    headers,
    body: pacedBody(pieces, dribble.totalMs / count, dribble.totalMs / count),
    isDeliberate,
  };
}

export async function forward(
  stub: Stub,
  { request }: Exchange,
  connection: Connection,
  fill: Fill,
  outgoing: Outgoing,
  preservesHost: boolean,
): Promise<Reply> {
  const { baseUrl, prefix, added, removed } = stub.proxy as NonNullable<Stub['proxy']>;
  const rest = request.target.startsWith(prefix)
    ? request.target.slice(prefix.length)
    : request.target;
  const base = fill(baseUrl).replace(/\/$/, '');
  const dropped = [
    'expect',
    ...(preservesHost ? [] : ['host']),
    ...removed.map((name) => name.toLowerCase()),
  ];
  const headers = [...endToEnd(request.headers, dropped), ...fillValues(added, fill)];
  // What is left of the path must not run on into the host.
  const url = /^[/?]|^$/.test(rest) || /\/\/.*\//.test(base) ? base + rest : `${base}/${rest}`;
  const reply = await outgoing.send(
    { method: request.method, url, headers, body: request.body, isTrusted: hasFixedHost(baseUrl) },
    (cancel) => connection.onLeave(cancel),
  );
  const own = fillValues(stub.headers, fill);
  return {
    ...reply,
    origin: 'forwarded',
    headers: [
      ...filterHeaders(endToEnd(reply.headers), (name) => getHeader(own, name) === undefined),
      ...own,
      ...marksOf(stub),
    ],
  };
}

/** Sends a stub's webhooks after their delays. They are templates whether or not the response is one. */
export function scheduleWebhooks(
  stub: Stub,
  rendering: Rendering,
  outgoing: Outgoing,
  log: StubLog,
): void {
  const fill = fillerOf(stub, rendering);
  for (const { method, url, headers, body, delay } of stub.webhooks) {
    const send = async (): Promise<void> => {
      try {
        const bytes = typeof body === 'string' ? encodeUtf8(fill(body)) : body;
        const reply = await outgoing.send({
          method: fill(method),
          url: fill(url),
          headers: fillValues(headers, fill),
          body: bytes,
          isTrusted: hasFixedHost(url),
        });
        discardBody(reply.body);
        log.info(`A webhook of stub ${stub.name ?? stub.id} was answered with ${reply.status}.`);
      } catch (error) {
        log.warn(
          `A webhook of stub ${stub.name ?? stub.id} was not delivered. ${errorMessage(error)}`,
        );
      }
    };
    if (!outgoing.later(delay?.() ?? 0, send))
      log.warn(`A webhook of stub ${stub.name ?? stub.id} was not sent: too many are waiting.`);
  }
}
