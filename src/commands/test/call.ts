import type { Service } from '../../app/service.ts';
import type { Connection } from '../../core/exchange/exchange.ts';
import type { BodyStream } from '../../core/http/message.ts';
import { type HttpRequest, isStream } from '../../core/http/message.ts';

/** A stream of events never ends, and its start says enough. */
const STREAM_WAIT_MS = 1000;

async function drain(body: BodyStream): Promise<void> {
  const timer = setTimeout(() => body.cancel(), STREAM_WAIT_MS);
  try {
    for await (const _chunk of body.chunks);
  } catch {
    // The stream's `gap` tells the checks why it ended.
  } finally {
    clearTimeout(timer);
  }
}

/**
 * Sends a request through a service with no socket, and settles once the observers have seen the
 * exchange.
 */
export async function call(
  service: Pick<Service, 'handle' | 'settled'>,
  request: HttpRequest,
): Promise<void> {
  await new Promise<void>((resolve) => {
    const connection: Connection = {
      onLeave: () => {},
      send({ body }) {
        if (!isStream(body)) return resolve();
        const drained = drain(body);
        resolve(drained);
        return drained;
      },
    };
    service.handle(request, connection);
  });
  await service.settled();
}
