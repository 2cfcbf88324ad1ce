import type { Caller } from '../../exchange/exchange.ts';
import { type HttpRequest, isStream } from '../../http/message.ts';
import type { Service } from '../../server/service.ts';

/** A stream of events never ends, and its start says enough. */
const STREAM_WAIT_MS = 1000;

/** Sends a request through a service with no socket, and settles once the observers have seen the exchange. */
export async function call(service: Pick<Service, 'handle' | 'settled'>, request: HttpRequest): Promise<void> {
  await new Promise<void>((resolve) => {
    const caller: Caller = {
      onLeave: () => {},
      send({ body }) {
        if (!isStream(body)) return resolve();
        const timer = setTimeout(() => body.chunks.destroy(), STREAM_WAIT_MS);
        const closed = new Promise<void>((ended) =>
          body.chunks.closed ? ended() : body.chunks.on('close', ended).resume(),
        );
        resolve(closed);
        return closed.then(() => clearTimeout(timer));
      },
    };
    service.handle(request, caller);
  });
  await service.settled();
}
