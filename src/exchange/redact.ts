import { type Media, type Operation, responseFor } from '../contract/model.ts';
import { decompress } from '../http/content-encoding.ts';
import { stringifyJson, tryParseJson } from '../http/json.ts';
import { findMedia, kindOf } from '../http/media-type.ts';
import { bytesOf, filterHeaders, type HeaderList, type HttpRequest, headerOf, type Reply } from '../http/message.ts';
import { formDecode } from '../http/url-encoding.ts';
import { memoize } from '../schema/memo.ts';
import { type Outline, outlineOf } from '../schema/outline.ts';
import { looksSecret, marksSecret } from '../schema/secrets.ts';
import type { Answered, Exchange } from './exchange.ts';

export const REDACTED = '[redacted]';

type Context = Pick<Exchange, 'contract' | 'route'>;

const markedNamesOf = memoize((operation: Operation) => {
  const marked = operation.details().parameters.filter(({ schema }) => outlineOf(schema).members.some(marksSecret));
  return new Set(marked.map(({ name }) => name.toLowerCase()));
});

/** Whether a header or a parameter of this name holds a credential. */
export function isCredential(name: string, { contract, route }: Context): boolean {
  const lowerCase = name.toLowerCase();
  if (looksSecret(name) || contract.keyNames.has(lowerCase)) return true;
  return route !== undefined && markedNamesOf(route.operation).has(lowerCase);
}

function redactQuery(query: string, context: Context): string {
  const pairs = query.split('&').map((pair) => {
    const equals = pair.indexOf('=');
    return equals > 0 && isCredential(formDecode(pair.slice(0, equals)), context)
      ? pair.slice(0, equals + 1) + REDACTED
      : pair;
  });
  return pairs.join('&');
}

/** The path and query of a request, fit for a log or a report. */
export function redactedTarget(exchange: Context & Pick<Exchange, 'request'>): string {
  let { path } = exchange.request;
  for (const [name, value] of exchange.route?.pathValues ?? []) {
    if (value !== '' && isCredential(name, exchange)) path = path.replaceAll(value, REDACTED);
  }
  return exchange.request.query === '' ? path : `${path}?${redactQuery(exchange.request.query, exchange)}`;
}

export function redactHeaders(headers: HeaderList, context: Context): string[] {
  return headers.map((text, i) => {
    const name = headers[i - 1] as string;
    if (i % 2 === 0) return text;
    if (isCredential(name, context)) return REDACTED;
    // These hold URLs, and so queries.
    return /^(location|referer)$/i.test(name)
      ? text.replace(/(?<=[?#]).*/, (query) => redactQuery(query, context))
      : text;
  });
}

const QUOTED_PAIR = /"([^"]{1,80})"\s*:\s*"([^"]*)/g;

/** Each finds a name and its value in a body that is not JSON. */
const NAMED_VALUES: Record<string, RegExp> = {
  form: /(?<![^&])([^=&]{1,80})=([^&]*)/g,
  multipart: /name="([^"]{1,80})"\r\n(?:.+\r\n)*\r\n([^\r]*)/g,
  xml: /<([\w:]{1,80})>([^<]*)/g,
};

function redactValue(value: unknown, outline: Outline, isSecret: boolean): unknown {
  if (value === null || typeof value !== 'object')
    return isSecret && (typeof value === 'string' || typeof value === 'number') ? REDACTED : value;
  if (Array.isArray(value)) return value.map((item, i) => redactValue(item, outline.item(i), isSecret));
  const entries = Object.entries(value).map(([name, child]) => {
    const property = outline.property(name);
    return [name, redactValue(child, property, isSecret || looksSecret(name) || property.members.some(marksSecret))];
  });
  return Object.fromEntries(entries);
}

function redactBody(
  { headers, body }: Pick<Reply, 'headers' | 'body'>,
  content: readonly Media[],
  context: Context,
): Pick<Reply, 'headers' | 'body'> {
  const type = headerOf(headers, 'content-type') ?? '';
  const [kind, outline, held] = [kindOf(type), outlineOf(findMedia(content, type)?.schema), bytesOf(body)];
  const bytes = held && decompress(held, headerOf(headers, 'content-encoding') ?? '', 2 ** 28);
  const safeHeaders = redactHeaders(headers, context);
  if (!bytes || typeof bytes === 'string' || (kind === 'binary' && type !== '')) return { headers: safeHeaders, body };
  const text = bytes.toString('latin1');
  const isSecret = (name: string): boolean =>
    isCredential(name, context) || outline.property(name).members.some(marksSecret);
  const value = tryParseJson(bytes.toString());
  const cleaned = value === undefined ? undefined : stringifyJson(redactValue(value, outline, false));
  const hide = (match: string, name: string, secret: string): string =>
    secret !== '' && isSecret(formDecode(name)) ? match.slice(0, -secret.length) + REDACTED : match;
  const safe =
    cleaned === undefined
      ? Buffer.from(text.replace(NAMED_VALUES[kind] ?? QUOTED_PAIR, hide), 'latin1')
      : cleaned.includes(REDACTED)
        ? Buffer.from(cleaned)
        : bytes;
  return { headers: filterHeaders(safeHeaders, (name) => name !== 'content-encoding'), body: safe };
}

/** Both messages of an exchange without their credentials, and with their bodies decompressed. */
export function redactMessages(exchange: Context & Pick<Answered, 'request' | 'reply'>): {
  request: HttpRequest;
  reply: Reply;
} {
  const { request, reply, route } = exchange;
  const { body, responses = [] } = route?.operation.details() ?? {};
  return {
    request: { ...request, target: redactedTarget(exchange), ...redactBody(request, body?.content ?? [], exchange) },
    reply: { ...reply, ...redactBody(reply, responseFor(responses, reply.status)?.content ?? [], exchange) },
  };
}
