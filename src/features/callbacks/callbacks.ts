import { errorMessage } from '../../base/error-message.ts';
import { asObject, isObject, type JsonObject } from '../../base/json.ts';
import { normalizeName, singular } from '../../base/names.ts';
import type { Operation } from '../../core/contract/model.ts';
import type { Answered, Observer } from '../../core/exchange/exchange.ts';
import { SANDBOX_HEADER } from '../../core/exchange/sandbox.ts';
import { discardBody, getHeader, type Reply, toHeaderValue } from '../../core/http/message.ts';
import type { Outgoing } from '../../core/platform/outgoing.ts';
import { sampleRequest } from '../../core/replies/sample-request.ts';
import { expandCallbackUrl, parseReplyJson } from './runtime-expressions.ts';

/** Marks our own calls, so that a callback to the mock itself cannot start another. */
const CALLBACK_HEADER = 'x-apimock-callback';
/** The delay gives the client time to read the response before the callback arrives. */
const CALLBACK_DELAY_MS = 50;

/** Returns `job` for a path such as `/jobs` or `/jobs/{id}`. */
function getResourceName(path: string): string {
  const lastLiteral = path.split('/').findLast((segment) => !segment.includes('{'));
  return singular(normalizeName(lastLiteral ?? ''));
}

/**
 * Collects the values by which a client can match a callback to its request: the parameters,
 * the response's fields and the request's fields. A later one wins over an earlier one.
 */
function collectCorrelationFields(exchange: Answered): JsonObject {
  const response = asObject(parseReplyJson(exchange));
  const { id } = isObject(response.data) ? response.data : response;
  const resource = getResourceName(exchange.route?.operation.path ?? '');
  const parameters = [...exchange.input.parameters].map(([{ name }, value]) => [
    name.replace(/^x-/i, ''),
    value,
  ]);
  return {
    // The `id` in the response to `POST /jobs` is likely to be the callback's `jobId`.
    [`${resource}Id`]: id,
    ...Object.fromEntries(parameters),
    ...response,
    ...asObject(response.data),
    ...asObject(exchange.input.body),
  };
}

function appendQuery(url: string, query: string): string {
  if (!query) return url;
  const separator = url.includes('?') ? '&' : '?';
  return url + separator + query;
}

/**
 * Sends the request that a callback or a webhook describes. The values in `known` are used
 * wherever its schema has their names, and the rest is generated.
 */
export async function deliver(
  outgoing: Outgoing,
  operation: Operation,
  url: string,
  known: JsonObject,
  sandbox: string,
): Promise<Reply> {
  // A callback's path is a runtime expression, which `url` has already replaced.
  const sample = sampleRequest({ ...operation, path: '/' }, { inventsCredentials: false, known });
  const headers = [...sample.headers, CALLBACK_HEADER, '1'];
  if (sandbox) headers.push(SANDBOX_HEADER, toHeaderValue(sandbox));
  const reply = await outgoing.send({
    method: sample.method,
    url: appendQuery(url, sample.query),
    headers,
    body: sample.body,
  });
  discardBody(reply.body);
  return reply;
}

/** Sends an operation's callbacks after the mock has answered it successfully. */
export function createCallbackSender(
  outgoing: Outgoing,
  log: { info(message: string): void; warn(message: string): void },
): Observer {
  function schedule(callback: Operation, exchange: Answered): void {
    const url = expandCallbackUrl(callback.path, exchange);
    if (url === undefined) return;
    const label = `The callback "${callback.name}" of ${exchange.route?.operation.name}`;
    const isScheduled = outgoing.later(CALLBACK_DELAY_MS, () => {
      const known = collectCorrelationFields(exchange);
      return deliver(outgoing, callback, url, known, exchange.sandbox).then(
        ({ status }) => log.info(`${label} was answered with ${status}.`),
        (error) => log.warn(`${label} was not delivered. ${errorMessage(error)}`),
      );
    });
    if (!isScheduled) log.warn(`${label} was not sent: too many are waiting.`);
  }

  return (exchange) => {
    const { route, reply, request, origin } = exchange;
    const callbacks = route?.operation.details().callbacks;
    if (!callbacks?.length || reply.status >= 300) return;
    // A real upstream sends its own callbacks.
    if (origin === 'upstream') return;
    if (getHeader(request.headers, CALLBACK_HEADER)) return;
    for (const callback of callbacks) schedule(callback, exchange);
  };
}
