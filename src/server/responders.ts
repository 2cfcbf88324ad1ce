import { chaosResponder } from '../chaos/responder.ts';
import type { Composer } from '../examples/composer.ts';
import { refusalResponder } from '../examples/refusal.ts';
import { repliesOf } from '../examples/replies.ts';
import { examplesResponder } from '../examples/responder.ts';
import type { Responder } from '../exchange/exchange.ts';
import { openSandbox } from '../exchange/sandbox.ts';
import type { HoldPolicy } from '../http/body-receiver.ts';
import { kindOf } from '../http/media-type.ts';
import { type HeaderList, headerOf, isStream } from '../http/message.ts';
import { Problem } from '../http/problem.ts';
import { withFallback } from '../proxy/fallback.ts';
import type { Database } from '../resources/database.ts';
import type { Store } from '../store/store.ts';
import { isCheckable, isTooLarge } from '../validation/body.ts';
import { preflightResponder } from './cors.ts';
import type { Inspector } from './inspector.ts';
import { noRouteResponder } from './no-route.ts';
import type { Options } from './options.ts';
import type { Stubs } from './stubs.ts';

/** How long a proxy that only reports waits for a whole body, so as to put its verdict in a header. */
const PATIENCE_MS = 200;

/** A body up to this size is held even if it cannot be checked, so that it can be sent again on a new connection. */
const MAX_RETRIED_BYTES = 64 * 1024;
/** `apimock test` waits this many times `--upstream-timeout` for a body that keeps flowing. */
const TIMEOUTS_PER_OWN_REQUEST = 10;

export type Hold = (headers: HeaderList) => HoldPolicy | undefined;

export interface ResponderParts {
  options: Options;
  cors: boolean;
  store: Store;
  composer: Composer;
  inspector: Inspector;
  stubs: Stubs;
  database?: Database;
  handlers: Responder[];
}

/** What makes a server a mock or a proxy. */
export interface Role {
  responders: Responder[];
  holdRequest: Hold;
}

function sizeLimit(maxBody: number): Responder {
  return {
    name: 'size limit',
    respond({ request: { body }, violations }) {
      if (isStream(body)) body.chunks.destroy();
      else if (!violations.some(isTooLarge)) return undefined;
      throw new Problem('PAYLOAD_TOO_LARGE', `A body may have ${maxBody} bytes. --max-body raises the limit.`);
    },
  };
}

/** Those that stand before the contract has its say. */
function firstResponders({ options, cors, store, composer, stubs }: ResponderParts): Responder[] {
  const sandbox: Responder = {
    name: 'sandbox',
    respond: (exchange) => (openSandbox(store, exchange.sandbox) ?? undefined)?.then(() => undefined),
  };
  return [
    ...(cors ? [preflightResponder] : []),
    sandbox,
    chaosResponder(store, repliesOf(composer), options),
    stubs.responder,
  ];
}

/** Those that answer from the contract or the data. */
async function mockingResponders({ options, composer, database }: ResponderParts): Promise<Responder[]> {
  if (options.dynamic) await composer.loadVocabulary();
  const examples = examplesResponder(composer, options);
  if (!database) return [examples];
  if (!database.hasSpec) return [(await import('../resources/json-server/responder.ts')).jsonServerResponder(database)];
  return [(await import('../resources/responder.ts')).resourcesResponder(database, repliesOf(composer)), examples];
}

export async function mockRole(parts: ResponderParts): Promise<Role> {
  const { options, composer } = parts;
  const policy = { limit: options.maxBody, patienceMs: Infinity };
  return {
    responders: [
      sizeLimit(options.maxBody),
      ...firstResponders(parts),
      refusalResponder(composer),
      ...parts.handlers,
      ...(await mockingResponders(parts)),
      noRouteResponder(parts.stubs),
    ],
    holdRequest: () => policy,
  };
}

function holdPolicies({ maxBody: limit, errors, record, upstreamTimeout }: Options, sendsOwnRequests: boolean) {
  const brief = { limit, patienceMs: PATIENCE_MS };
  const usual = errors ? { limit, patienceMs: Infinity } : brief;
  // A sequence, such as JSON Lines, may never end.
  const ofSequence = errors ? { limit, patienceMs: upstreamTimeout } : brief;
  const ofOwnRequest = { limit, patienceMs: upstreamTimeout * TIMEOUTS_PER_OWN_REQUEST };

  function hold(headers: HeaderList, isChecked: boolean): HoldPolicy | undefined {
    const contentType = headerOf(headers, 'content-type');
    if (contentType === undefined) return sendsOwnRequests ? ofOwnRequest : usual;
    const isSequence = kindOf(contentType) === 'sequence';
    if (sendsOwnRequests && !isSequence) return ofOwnRequest;
    const isRecorded = record !== undefined && !/event-stream/i.test(contentType);
    if (!isRecorded && !(isChecked && isCheckable(contentType))) return undefined;
    return isSequence ? ofSequence : usual;
  }

  return { brief, usual, hold };
}

export async function proxyRole(url: URL, parts: ResponderParts, sendsOwnRequests = false): Promise<Role> {
  const { options, inspector } = parts;
  const { Upstream } = await import('../proxy/upstream.ts');
  const { brief, usual, hold } = holdPolicies(options, sendsOwnRequests);
  const refusals = options.errors && options.validateRequest ? [noRouteResponder(parts.stubs), refusalResponder()] : [];
  const upstream = new Upstream(url, options, (headers) => hold(headers, options.validateResponse));
  const last = options.fallback
    ? withFallback(upstream, await mockingResponders(parts), (exchange, reply) => inspector.checkReply(exchange, reply))
    : upstream;
  return {
    responders: [...firstResponders(parts), ...refusals, ...parts.handlers, last],
    holdRequest(headers) {
      if (parts.stubs.loaded() || parts.handlers.length > 0) return usual;
      const isSmall = Number(headerOf(headers, 'content-length')) <= Math.min(MAX_RETRIED_BYTES, options.maxBody);
      return hold(headers, options.validateRequest) ?? (isSmall ? brief : undefined);
    },
  };
}
