import { Composer } from '../examples/composer.ts';
import { refusalResponder } from '../examples/refusal.ts';
import { examplesResponder } from '../examples/responder.ts';
import type { Exchange, Responder } from '../exchange/exchange.ts';
import type { HoldPolicy } from '../http/body-receiver.ts';
import { type HeaderList, headerOf, isStream, type Reply } from '../http/message.ts';
import { Problem } from '../http/problem.ts';
import { withFallback } from '../proxy/fallback.ts';
import { isCheckable } from '../validation/body.ts';
import type { Inspector } from './inspector.ts';
import { noRouteResponder } from './no-route.ts';
import type { Options } from './options.ts';

/** How long a proxy that only reports waits for a whole body, so as to put its verdict in a header. */
const PATIENCE_MS = 200;

export type Hold = (headers: HeaderList) => HoldPolicy | undefined;

/** What makes a server a mock or a proxy. */
export interface Role {
  responders: Responder[];
  holdRequest: Hold;
}

function sizeLimit(maxBody: number): Responder {
  return {
    name: 'size limit',
    respond({ request: { body } }) {
      if (!isStream(body)) return undefined;
      body.chunks.destroy();
      throw new Problem('PAYLOAD_TOO_LARGE', `A body may have ${maxBody} bytes. --max-body raises the limit.`);
    },
  };
}

export async function mockRole(options: Options): Promise<Role> {
  const composer = new Composer(options);
  if (options.dynamic) await composer.loadVocabulary();
  const policy = { limit: options.maxBody, patienceMs: Infinity };
  return {
    responders: [
      sizeLimit(options.maxBody),
      refusalResponder(composer),
      examplesResponder(composer, options),
      noRouteResponder,
    ],
    holdRequest: () => policy,
  };
}

export async function proxyRole(url: URL, options: Options, inspector: Inspector): Promise<Role> {
  const { Upstream } = await import('../proxy/upstream.ts');
  const policy = { limit: options.maxBody, patienceMs: options.errors ? Infinity : PATIENCE_MS };
  const holdIf =
    (isChecked: boolean): Hold =>
    (headers) => {
      const contentType = headerOf(headers, 'content-type');
      return contentType === undefined || (isChecked && isCheckable(contentType)) ? policy : undefined;
    };
  const refusals = options.errors && options.validateRequest ? [noRouteResponder, refusalResponder()] : [];
  const upstream = new Upstream(url, options, holdIf(options.validateResponse));
  const check = (exchange: Exchange, reply: Reply) => inspector.checkReply(exchange, reply);
  return {
    responders: [
      ...refusals,
      options.fallback ? withFallback(upstream, examplesResponder(new Composer(options), options), check) : upstream,
    ],
    holdRequest: holdIf(options.validateRequest),
  };
}
