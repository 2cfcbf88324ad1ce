import type { HeaderList } from '../http/message.ts';
import { formDecode } from '../http/url-encoding.ts';
import { outlineOf } from '../schema/outline.ts';
import { looksSecret, marksSecret } from '../schema/secrets.ts';
import type { Exchange } from './exchange.ts';

export const REDACTED = '[redacted]';

type Context = Pick<Exchange, 'contract' | 'route'>;

function isMarkedSecret(name: string, { route }: Context): boolean {
  const parameters = route?.operation.details().parameters ?? [];
  return parameters.some(
    (parameter) => parameter.name.toLowerCase() === name && outlineOf(parameter.schema).members.some(marksSecret),
  );
}

/** Whether a header or a parameter of this name holds a credential. */
export function isCredential(name: string, context: Context): boolean {
  const lowerCase = name.toLowerCase();
  return looksSecret(name) || context.contract.keyNames.has(lowerCase) || isMarkedSecret(lowerCase, context);
}

export function redactQuery(query: string, context: Context): string {
  const pairs = query.split('&').map((pair) => {
    const equals = pair.indexOf('=');
    return equals > 0 && isCredential(formDecode(pair.slice(0, equals)), context)
      ? pair.slice(0, equals + 1) + REDACTED
      : pair;
  });
  return pairs.join('&');
}

/** The path and query of a request, fit for a log or a report. */
export function redactedTarget(exchange: Exchange): string {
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
