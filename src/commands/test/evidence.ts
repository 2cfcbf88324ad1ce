// The request and the answer that show a finding, without credentials.
import { decodeUtf8 } from '../../base/bytes.ts';
import type { Answered } from '../../core/exchange/exchange.ts';
import { Redactor } from '../../core/exchange/redaction/redactor.ts';
import { toCurl } from '../../core/http/curl.ts';
import { filterHeaders, NO_BODY } from '../../core/http/message.ts';

const MAX_ANSWER_LENGTH = 200;

/** Any other header that a user gives may be a credential, whatever the spec says. */
export const isHarmlessHeader = (name: string): boolean =>
  /^(accept.*|content-.*|host|user-agent|x-apimock-sandbox)$|version|tenant|language/i.test(name);

export function formatCurl(
  exchange: Answered,
  upstream: URL,
  givenHeaders: string[],
  redactor = new Redactor(exchange),
): string {
  const { headers, body = NO_BODY } = redactor.message('request');
  const secret = [
    'authorization',
    'cookie',
    ...exchange.contract.keyNames,
    ...givenHeaders.filter((name) => !isHarmlessHeader(name)),
  ];
  const shown = filterHeaders(
    headers,
    (name) => !secret.some((other) => other.toLowerCase() === name),
  );
  const request = { method: exchange.request.method, target: redactor.target(), headers: shown };
  return toCurl(request, decodeUtf8(body), upstream.origin + upstream.pathname.replace(/\/$/, ''));
}

/** Gives the status and the start of the body on one line. */
export function formatAnswer(exchange: Answered, redactor = new Redactor(exchange)): string {
  if (exchange.origin !== 'upstream') return 'no answer';
  const text = decodeUtf8(redactor.message('response').body ?? NO_BODY)
    .replace(/\s+/g, ' ')
    .trim();
  const start = text.length > MAX_ANSWER_LENGTH ? `${text.slice(0, MAX_ANSWER_LENGTH)}…` : text;
  return `${exchange.reply.status} ${start}`.trimEnd();
}
