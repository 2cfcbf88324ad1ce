import { concatBytes } from '../../base/bytes.ts';
import { toPairs } from '../../base/pairs.ts';
import {
  type BodyStream,
  discardBody,
  getHeader,
  isStream,
  type Reply,
  statusForbidsBody,
} from '../../core/http/message.ts';
import { decompress } from '../../core/platform/content-encoding.ts';

const MAX_DECOMPRESSED_BYTES = 2 ** 30;
/**
 * This much is read ahead, as a socket would buffer it. So a short stream ends even if nobody reads
 * it.
 */
const READ_AHEAD_BYTES = 64 * 1024;

interface Streaming {
  ended: Promise<void>;
  abort(reason: unknown): void;
}

function decode(bytes: Uint8Array, encoding: string): Uint8Array {
  const plain = decompress(bytes, encoding, MAX_DECOMPRESSED_BYTES);
  return typeof plain === 'string' ? bytes : plain;
}

async function* decodeWhole(
  chunks: AsyncIterable<Uint8Array>,
  encoding: string,
): AsyncIterable<Uint8Array> {
  const pieces: Uint8Array[] = [];
  for await (const chunk of chunks) pieces.push(chunk);
  yield decode(concatBytes(pieces), encoding);
}

function toWebStream(
  body: BodyStream,
  encoding: string,
): { stream: ReadableStream<Uint8Array>; streaming: Streaming } {
  const iterator = (encoding ? decodeWhole(body.chunks, encoding) : body.chunks)[
    Symbol.asyncIterator
  ]();
  let controller: ReadableStreamDefaultController<Uint8Array>;
  let markEnded: () => void;
  const ended = new Promise<void>((resolve) => {
    markEnded = resolve;
  });
  const stop = (): void => {
    body.cancel();
    markEnded();
  };
  const abort = (reason: unknown): void => {
    controller.error(reason);
    stop();
  };
  const pull = async (): Promise<void> => {
    const { done, value } = await iterator.next();
    if (!done) return controller.enqueue(value);
    controller.close();
    markEnded();
  };
  const stream = new ReadableStream<Uint8Array>(
    {
      start(created) {
        controller = created;
      },
      pull: () => pull().catch(abort),
      cancel: stop,
    },
    { highWaterMark: READ_AHEAD_BYTES, size: (chunk) => chunk?.length ?? 0 },
  );
  return { stream, streaming: { ended, abort } };
}

/**
 * A reply as `fetch` gives it: decompressed, with its headers as they were. There is no response if
 * the connection breaks.
 */
export function toResponse(
  reply: Reply,
  method: string,
): { response?: Response; streaming?: Streaming } {
  const { status, statusText, headers, body, fault } = reply;
  const isBroken = fault !== undefined || status < 200 || status > 599;
  const init = { status, statusText, headers: toPairs(headers) };
  if (isBroken || statusForbidsBody(status) || status === 205 || method === 'HEAD') {
    discardBody(body);
    return { response: isBroken ? undefined : new Response(null, init) };
  }
  const encoding = getHeader(headers, 'content-encoding') ?? '';
  if (!isStream(body)) {
    return { response: new Response(new Uint8Array(decode(body, encoding)), init) };
  }
  const { stream, streaming } = toWebStream(body, encoding);
  return { response: new Response(stream, init), streaming };
}
