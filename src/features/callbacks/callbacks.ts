import { decodeUtf8 } from '../../base/bytes.ts';
import { errorMessage } from '../../base/error-message.ts';
import { asObject, getOwn, isObject, type JsonObject, tryParseJson } from '../../base/json.ts';
import { plainName, singular } from '../../base/names.ts';
import { splitPointer } from '../../base/source.ts';
import type { Operation } from '../../core/contract/model.ts';
import type { Answered, Observer } from '../../core/exchange/exchange.ts';
import { SANDBOX_HEADER } from '../../core/exchange/sandbox.ts';
import {
  bodyBytes,
  discardBody,
  getHeader,
  NO_BODY,
  type Reply,
  toHeaderValue,
} from '../../core/http/message.ts';
import { formDecode, percentDecode } from '../../core/http/url-encoding.ts';
import type { Outgoing } from '../../core/platform/outgoing.ts';
import { sampleRequest } from '../../core/replies/sample-request.ts';

/** Marks our own calls, so that a callback to the mock itself cannot start another. */
const MARK = 'x-apimock-callback';

const replyJson = ({ reply }: Answered): unknown =>
  tryParseJson(decodeUtf8(bodyBytes(reply.body) ?? NO_BODY));

/** The value of one of OpenAPI's runtime expressions, such as `$request.body#/callbackUrl`. */
function evaluate(expression: string, exchange: Answered): unknown {
  const { request, reply, input, route } = exchange;
  const [, side, place, name = '', pointer = ''] =
    /^\$(request|response)\.(\w+)(?:\.([^#]+))?(?:#(.*))?$/.exec(expression) ?? [];
  if (place === 'header')
    return getHeader((side === 'request' ? request : reply).headers, name.toLowerCase());
  if (place === 'query') return input.query.get(name)?.map(formDecode)[0];
  if (place === 'path')
    return route?.pathValues.has(name)
      ? percentDecode(route.pathValues.get(name) as string)
      : undefined;
  if (place !== 'body')
    return {
      $method: request.method,
      $statusCode: reply.status,
      $url: `http://${getHeader(request.headers, 'host')}${request.target}`,
    }[expression];
  const body = side === 'request' ? input.body : replyJson(exchange);
  return splitPointer(pointer).reduce(
    (value, key) =>
      typeof value === 'object' && value !== null ? getOwn(value as JsonObject, key) : undefined,
    body,
  );
}

/** Undefined if the request lacks a part of it, as when a callback is optional. */
function urlFor(template: string, exchange: Answered): string | undefined {
  let isComplete = true;
  const url = (template[0] === '$' ? `{${template}}` : template).replace(
    /\{(\$[^}]*)\}/g,
    (_, expression, at) => {
      const value = evaluate(expression, exchange);
      isComplete &&= value !== undefined && value !== null;
      return at === 0 ? String(value) : encodeURIComponent(String(value));
    },
  );
  return isComplete ? url : undefined;
}

/** What ties a callback to its request: the parameters, the fields sent, and the fields answered. */
function correlationOf(exchange: Answered): JsonObject {
  const answered = asObject(replyJson(exchange));
  const { id } = isObject(answered.data) ? answered.data : answered;
  const noun = singular(
    plainName(
      exchange.route?.operation.path.split('/').findLast((segment) => !segment.includes('{')) ?? '',
    ),
  );
  const parameters = [...exchange.input.parameters].map(([{ name }, value]) => [
    name.replace(/^x-/i, ''),
    value,
  ]);
  return {
    [`${noun}Id`]: id,
    ...Object.fromEntries(parameters),
    ...answered,
    ...asObject(answered.data),
    ...asObject(exchange.input.body),
  };
}

/** Sends the request that a callback or a webhook describes, with `known` values wherever its schema has their names. */
export async function deliver(
  outgoing: Outgoing,
  operation: Operation,
  url: string,
  known: JsonObject,
  sandbox: string,
): Promise<Reply> {
  const { method, query, headers, body } = sampleRequest(
    { ...operation, path: '/' },
    { inventsCredentials: false, known },
  );
  const marks = [MARK, '1', ...(sandbox ? [SANDBOX_HEADER, toHeaderValue(sandbox)] : [])];
  const reply = await outgoing.send({
    method,
    url: query ? `${url}${url.includes('?') ? '&' : '?'}${query}` : url,
    headers: [...headers, ...marks],
    body,
  });
  discardBody(reply.body);
  return reply;
}

/** Sends an operation's callbacks once the mock has answered it with a success. */
export function callbackSender(
  outgoing: Outgoing,
  log: { info(message: string): void; warn(message: string): void },
): Observer {
  return (exchange) => {
    const { route, reply, request, origin, sandbox } = exchange;
    const callbacks = route?.operation.details().callbacks;
    if (
      !callbacks?.length ||
      reply.status >= 300 ||
      origin === 'upstream' ||
      getHeader(request.headers, MARK)
    )
      return;
    for (const callback of callbacks) {
      const url = urlFor(callback.path, exchange);
      const name = `The callback "${callback.name}" of ${route?.operation.name}`;
      const send = (target: string): Promise<void> =>
        deliver(outgoing, callback, target, correlationOf(exchange), sandbox).then(
          ({ status }) => log.info(`${name} was answered with ${status}.`),
          (error) => log.warn(`${name} was not delivered. ${errorMessage(error)}`),
        );
      if (url !== undefined && !outgoing.later(50, () => send(url)))
        log.warn(`${name} was not sent: too many are waiting.`);
    }
  };
}
