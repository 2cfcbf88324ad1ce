import { decodeLatin1, decodeUtf8, encodeUtf8, fromBase64 } from '../../base/bytes.ts';
import { lazy, memoize } from '../../base/memo.ts';
import {
  filterHeaders,
  getHeader,
  NO_BODY,
  type Reply,
  statusForbidsBody,
  toHeaderValue,
} from '../../core/http/message.ts';
import { pacedBody } from '../../core/http/paced.ts';
import { compress } from '../../core/platform/content-encoding.ts';
import type { Stub, StubResponse } from './stub.ts';
import { createFill, fillHeaders } from './templates/fill.ts';
import { compileJsonTemplate, compileTemplate, type Renderer } from './templates/render.ts';

const MIN_BYTES_TO_COMPRESS = 32;

const getJsonTemplate = memoize(({ body }: StubResponse) => compileJsonTemplate(body?.text ?? ''));

function renderBody(
  response: StubResponse,
  file: Uint8Array | undefined,
  renderer: Renderer | undefined,
): Uint8Array {
  if (file) {
    if (!renderer || !decodeLatin1(file).includes('{{')) return file;
    return encodeUtf8(renderer.render(compileTemplate(decodeUtf8(file))));
  }
  const { body } = response;
  if (!body) return NO_BODY;
  if (body.kind === 'base64') return fromBase64(body.text);
  if (body.kind === 'json' && renderer) return encodeUtf8(getJsonTemplate(response)(renderer));
  return encodeUtf8(createFill(response, renderer)(body.text));
}

/** Returns the headers that tell a client which stub answered. */
export function createStubHeaders({ id, name }: Stub): string[] {
  const headers = ['Matched-Stub-Id', id];
  if (name) headers.push('Matched-Stub-Name', toHeaderValue(name));
  return headers;
}

function dribbleBody(bytes: Uint8Array, maxChunks: number, totalMs: number): Reply['body'] {
  const count = Math.min(maxChunks, bytes.length);
  const chunks = Array.from({ length: count }, (_, i) =>
    bytes.subarray((i * bytes.length) / count, ((i + 1) * bytes.length) / count),
  );
  return pacedBody(chunks, totalMs / count, totalMs / count);
}

export function createStubReply(
  response: StubResponse,
  file: Uint8Array | undefined,
  renderer: Renderer | undefined,
  allowsGzip: boolean,
): Reply {
  const { status, statusMessage: statusText, fault, isDeliberate, dribble } = response;
  // Templates and gzip change the length, so the stub's own framing headers may be wrong.
  const ownHeaders = filterHeaders(
    fillHeaders(response.headers, createFill(response, renderer)),
    (name) => name !== 'content-length' && name !== 'transfer-encoding',
  );
  const plain = statusForbidsBody(status) ? NO_BODY : renderBody(response, file, renderer);
  const shouldCompress =
    allowsGzip &&
    !dribble &&
    plain.length >= MIN_BYTES_TO_COMPRESS &&
    !getHeader(ownHeaders, 'content-encoding');
  const compressed = shouldCompress ? compress(plain, 'gzip') : undefined;
  const bytes = compressed ?? plain;

  const headers = [...ownHeaders, ...createStubHeaders(response.stub)];
  if (compressed) headers.push('Content-Encoding', 'gzip', 'Vary', 'Accept-Encoding');
  if (dribble && bytes.length > 0) {
    const body = dribbleBody(bytes, dribble.chunks, dribble.totalMs);
    return { status, statusText, headers, body, isDeliberate };
  }
  if (!statusForbidsBody(status)) headers.push('Content-Length', String(bytes.length));
  return { status, statusText, headers, body: bytes, fault, isDeliberate };
}

const getPreparedReplies = memoize((response: StubResponse) => {
  const prepare = (allowsGzip: boolean) =>
    lazy(() => ({
      ...createStubReply(response, undefined, undefined, allowsGzip),
      isPrepared: true,
    }));
  return { plain: prepare(false), gzip: prepare(true) };
});

/** A response with no template, file or dribble is always the same, so it is built only once. */
export function getPreparedReply(response: StubResponse, allowsGzip: boolean): Reply {
  const replies = getPreparedReplies(response);
  return allowsGzip ? replies.gzip() : replies.plain();
}
