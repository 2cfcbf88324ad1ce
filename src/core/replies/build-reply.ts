import { decodeUtf8, encodeUtf8 } from '../../base/bytes.ts';
import { memoize } from '../../base/memo.ts';
import { mixSeed } from '../../base/random.ts';
import { writeBody } from '../codecs/write-body.ts';
import type { Example, Media, Operation } from '../contract/model.ts';
import { getGenerator } from '../generate/generate.ts';
import type { GenerateSettings } from '../generate/run.ts';
import { bodyKind } from '../http/media-type.ts';
import {
  getHeader,
  NO_BODY,
  type Reply,
  statusForbidsBody,
  toHeaderValue,
} from '../http/message.ts';
import { pacedBody } from '../http/paced.ts';
import { getOutline } from '../schema/outline.ts';
import { chooseContentType, type Outcome } from './choose.ts';
import { withDocumentedHeaders } from './headers.ts';

/** Everything that decides a reply. */
export interface ReplyPlan extends Outcome {
  operation: Operation;
  media: Media | undefined;
  example: Example | undefined;
  accept: string | undefined;
  settings: GenerateSettings;
  seed: number;
  /** Values that a generated body should have, where its schema allows them. */
  hint: unknown;
}

const STREAM_LENGTH = 5;
const STREAM_INTERVAL_MS = 100;

/** The last word of the path, such as `books`, tells the generator what the body describes. */
const getPathNoun = memoize(
  ({ path }: Operation) => path.split('/').findLast((segment) => /^[a-z]/i.test(segment)) ?? '',
);

const isSequence = memoize(({ type }: Media) => bodyKind(type) === 'sequence');

/** A stream can be sent only once, and a range such as `image/*` depends on the request. */
export const isCacheable = (media: Media): boolean =>
  !media.type.includes('*') && !isSequence(media);

function generateBody(plan: ReplyPlan, media: Media): unknown {
  const { operation, status, settings, seed, hint } = plan;
  const noun = status >= 400 ? 'error' : getPathNoun(operation);
  // Before OpenAPI 3.2, the schema of a stream describes either one item or the list of all items.
  const describesOneItem = isSequence(media) && !getOutline(media.schema).types.has('array');
  const itemSchema = media.itemSchema ?? (describesOneItem ? media.schema : undefined);
  if (itemSchema) {
    const generate = getGenerator(itemSchema, 'response', noun);
    return Array.from({ length: STREAM_LENGTH }, (_, i) =>
      generate(settings, mixSeed(seed, i), hint),
    );
  }
  return media.schema && getGenerator(media.schema, 'response', noun)(settings, seed, hint);
}

function encodeBody(plan: ReplyPlan): { bytes: Uint8Array; contentType: string | undefined } {
  const { media, example, accept } = plan;
  const value = example ? example.value : media && generateBody(plan, media);
  const contentType = media && chooseContentType(media, accept, value);
  if (example?.bytes) return { bytes: example.bytes, contentType };
  if (!media || !contentType || value === undefined) return { bytes: NO_BODY, contentType };
  return writeBody(value, media, contentType, example !== undefined);
}

/** A server-sent event ends with a blank line. In the other formats, each line is an item. */
function splitIntoItems(body: Uint8Array, { type }: Media): Uint8Array[] {
  const boundary = /event-stream/i.test(type) ? /(?<=\n\r?\n)/ : /(?<=\n)/;
  return decodeUtf8(body)
    .split(boundary)
    .map((item) => encodeUtf8(item));
}

export function buildReply(plan: ReplyPlan): Reply {
  const { operation, status, response, media, settings, seed } = plan;
  const { bytes, contentType } = encodeBody(plan);
  const { headers, body } = withDocumentedHeaders(response.headers, bytes, settings, seed);
  if (contentType) headers.push('content-type', toHeaderValue(contentType));

  // RFC 7240 asks for Vary even if the request had no preference. A documented Vary is left alone.
  const documentsVary = response.headers.some(({ name }) => /^vary$/i.test(name));
  if (!documentsVary) headers.push('vary', 'Prefer, X-Apimock-Sandbox');
  if (operation.deprecated && !getHeader(headers, 'deprecation')) {
    headers.push('deprecation', 'true');
  }

  const isCompressed = body !== bytes;
  if (media && isSequence(media) && !isCompressed) {
    headers.push('cache-control', 'no-cache');
    return { status, headers, body: pacedBody(splitIntoItems(body, media), STREAM_INTERVAL_MS) };
  }
  if (!statusForbidsBody(status)) headers.push('content-length', String(body.length));
  return { status, headers, body };
}
