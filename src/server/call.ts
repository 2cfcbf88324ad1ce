import type { Caller } from '../exchange/exchange.ts';
import { type HttpRequest, isStream, type Reply } from '../http/message.ts';
import type { Service } from './service.ts';

/** A stream of events never ends, and its start says enough. */
const STREAM_PATIENCE_MS = 1000;

/** Sends a request through a service with no socket. A streamed body is read and dropped. */
export function call(service: Pick<Service, 'handle'>, request: HttpRequest): Promise<Reply> {
  return new Promise((resolve) => {
    const caller: Caller = {
      onLeave: () => {},
      send(reply) {
        if (!isStream(reply.body)) return resolve(reply);
        const { chunks } = reply.body;
        const timer = setTimeout(() => chunks.destroy(), STREAM_PATIENCE_MS);
        return new Promise<void>((ended) => chunks.on('close', ended).resume()).then(() => {
          clearTimeout(timer);
          // The observers run when this promise settles, and whoever waits for the reply must come after them.
          setImmediate(resolve, reply);
        });
      },
    };
    service.handle(request, caller);
  });
}
