import type { Observer } from '../../core/exchange/exchange.ts';
import { type Body, bodyBytes, type HeaderList, isStream } from '../../core/http/message.ts';
import { missingBody } from '../../core/http/paced.ts';
import {
  type JournaledExchange,
  toEntry,
  wasForwarded,
} from '../../core/pipeline/journal-entry.ts';
import type { Store } from '../../core/store/store.ts';

/** What an entry and a violation cost beside the messages, roughly. */
const ENTRY_BYTES = 1000;
const VIOLATION_BYTES = 300;
/** Node cuts small buffers from pools of this size, which their neighbours in the journal share. */
const POOL_BYTES = 8192;

function messageSize({ headers, body }: { headers: HeaderList; body: Body }): number {
  let size = bodyBytes(body)?.length ?? 0;
  for (const text of headers) size += text.length;
  return size;
}

/**
 * A stream would keep its connection alive, and a small slice the large buffer that it was cut
 * from.
 */
function detach<Message extends { body: Body }>(message: Message): Message {
  const bytes = bodyBytes(message.body);
  if (!bytes) return { ...message, body: missingBody('not-saved') };
  const isSmallSlice = bytes.length > 0 && bytes.buffer.byteLength > 2 * bytes.length + POOL_BYTES;
  if (!isSmallSlice && !isStream(message.body)) return message;
  return { ...message, body: isSmallSlice ? new Uint8Array(bytes) : bytes };
}

/**
 * A mock keeps credentials, because tests verify them. What went to a real server is read without
 * them.
 */
export function journalWriter(store: Store, isProxy: boolean): Observer {
  // An id is put together only when its entry is read: a random start, and then the entry's number.
  const idStart = crypto.randomUUID().slice(0, -12);
  let count = 0;

  function append(sandbox: string, kept: JournaledExchange, number: number): void {
    const { request, reply, violations } = kept;
    const ofMessages = request.target.length + messageSize(request) + messageSize(reply);
    store.append(sandbox, {
      size: ENTRY_BYTES + ofMessages + violations.length * VIOLATION_BYTES,
      read: () =>
        toEntry(
          kept,
          isProxy || wasForwarded(kept),
          idStart + number.toString(16).padStart(12, '0'),
        ),
    });
  }

  return (exchange) => {
    const { contract, route, violations, origin, answeredBy, mapping, startedAt, durationMs } =
      exchange;
    const request = detach(exchange.request);
    const reply = detach(exchange.reply);
    // The rest of the exchange, such as its parsed body, is let go.
    const kept = {
      request,
      reply,
      contract,
      route,
      violations,
      origin,
      answeredBy,
      mapping,
      isForwardedByStub: exchange.isForwardedByStub,
      startedAt,
      durationMs,
    };
    append(exchange.sandbox, kept, count++);
  };
}
