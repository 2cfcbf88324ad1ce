import { decodeUtf8 } from '../../base/bytes.ts';
import { memoize } from '../../base/memo.ts';
import type { Media } from '../../core/contract/model.ts';
import { bodyKind, mediaEssence, parseParameters } from '../../core/http/media-type.ts';
import { bodyBytes, getHeader, type Reply } from '../../core/http/message.ts';
import { parseMultipart } from '../../core/http/multipart.ts';
import { decodeBody } from '../../core/validation/body.ts';

type Message = Pick<Reply, 'headers' | 'body'>;

/** Stands for the content of an uploaded file. */
export const FILE = Symbol('file');

/** A body as it reads with no spec. */
export interface SeenBody {
  type: string;
  /** It is undefined unless the body is JSON or a form, and was recorded whole. */
  value?: unknown;
}

const NO_MEDIA: Omit<Media, 'type'> = {
  examples: [],
  encoding: new Map(),
  source: { file: { name: '', findLine: () => undefined }, pointer: '' },
};

function readParts(bytes: Uint8Array, contentType: string): unknown {
  try {
    const values = new Map<string, unknown[]>();
    for (const { name, filename, body } of parseMultipart(
      bytes,
      parseParameters(contentType).get('boundary') ?? '',
    )) {
      values.set(name, [
        ...(values.get(name) ?? []),
        filename === undefined ? decodeUtf8(body) : FILE,
      ]);
    }
    return Object.fromEntries(
      [...values].map(([name, list]) => [name, list.length > 1 ? list : list[0]]),
    );
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

function read(message: Message): SeenBody | null {
  const bytes = bodyBytes(message.body);
  const contentType = getHeader(message.headers, 'content-type');
  if (bytes?.length === 0 || (!bytes && contentType === undefined)) return null;
  const type = mediaEssence(contentType ?? 'application/octet-stream');
  const kind = bodyKind(type);
  if (kind === 'multipart' && bytes) return { type, value: readParts(bytes, contentType ?? '') };
  const isReadable = kind === 'json' || kind === 'form';
  return {
    type,
    value: isReadable ? decodeBody(message, { ...NO_MEDIA, type }, 'request') : undefined,
  };
}

/** Gives null for a message that has no body. */
export const readBody = memoize(read);
