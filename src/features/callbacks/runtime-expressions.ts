// Evaluates OpenAPI's runtime expressions, such as `$request.body#/callbackUrl`.

import { decodeUtf8 } from '../../base/bytes.ts';
import { getOwn, type JsonObject, tryParseJson } from '../../base/json.ts';
import { splitPointer } from '../../base/source.ts';
import type { Answered } from '../../core/exchange/exchange.ts';
import { bodyBytes, getHeader, NO_BODY } from '../../core/http/message.ts';
import { formDecode, percentDecode } from '../../core/http/url-encoding.ts';

const MESSAGE_EXPRESSION = /^\$(request|response)\.(\w+)(?:\.([^#]+))?(?:#(.*))?$/;

export const parseReplyJson = ({ reply }: Answered): unknown =>
  tryParseJson(decodeUtf8(bodyBytes(reply.body) ?? NO_BODY));

function resolvePointer(root: unknown, pointer: string): unknown {
  let value = root;
  for (const key of splitPointer(pointer)) {
    if (typeof value !== 'object' || value === null) return undefined;
    value = getOwn(value as JsonObject, key);
  }
  return value;
}

export function evaluate(expression: string, exchange: Answered): unknown {
  const { request, reply, input, route } = exchange;
  if (expression === '$method') return request.method;
  if (expression === '$statusCode') return reply.status;
  if (expression === '$url') {
    const scheme = request.isSecure ? 'https' : 'http';
    return `${scheme}://${getHeader(request.headers, 'host')}${request.target}`;
  }

  const [, side, location, name = '', pointer = ''] = MESSAGE_EXPRESSION.exec(expression) ?? [];
  switch (location) {
    case 'header': {
      const { headers } = side === 'request' ? request : reply;
      return getHeader(headers, name.toLowerCase());
    }
    case 'query': {
      const encoded = input.query.get(name)?.[0];
      return encoded === undefined ? undefined : formDecode(encoded);
    }
    case 'path': {
      const encoded = route?.pathValues.get(name);
      return encoded === undefined ? undefined : percentDecode(encoded);
    }
    case 'body': {
      const body = side === 'request' ? input.body : parseReplyJson(exchange);
      return resolvePointer(body, pointer);
    }
    default:
      return undefined;
  }
}

/**
 * Fills in the expressions of a callback's URL. Returns undefined if one of them has no value,
 * as when the client did not ask for an optional callback.
 */
export function expandCallbackUrl(template: string, exchange: Answered): string | undefined {
  // If the whole URL is one expression, a spec may leave out the braces.
  const withBraces = template.startsWith('$') ? `{${template}}` : template;
  let isComplete = true;
  const url = withBraces.replace(/\{(\$[^}]*)\}/g, (_, expression, offset) => {
    const value = evaluate(expression, exchange);
    if (value === undefined || value === null) isComplete = false;
    // An expression at the start is a URL itself. A later one is a component, and is escaped.
    return offset === 0 ? String(value) : encodeURIComponent(String(value));
  });
  return isComplete ? url : undefined;
}
