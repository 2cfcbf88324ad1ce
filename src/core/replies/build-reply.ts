import { decodeUtf8, encodeUtf8 } from '../../base/bytes.ts';
import { memoize } from '../../base/memo.ts';
import { mix } from '../../base/random.ts';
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
import { concreteType, type Outcome } from './choose.ts';
import { withDocumentedHeaders } from './headers.ts';

/** Everything that decides a reply. */
export interface ReplyPlan extends Outcome {
  operation: Operation;
  media: Media | undefined;
  example: Example | undefined;
  accept: string | undefined;
  settings: GenerateSettings;
  seed: number;
  hint: unknown;
}

const STREAM_LENGTH = 5;
const STREAM_INTERVAL_MS = 100;

const nounOf = memoize(
  ({ path }: Operation) => path.split('/').findLast((segment) => /^[a-z]/i.test(segment)) ?? '',
);
const isSequence = memoize(({ type }: Media) => bodyKind(type) === 'sequence');

/** A stream can be sent only once, and a range such as `image/*` depends on the request. */
export const isReusable = (media: Media): boolean =>
  !media.type.includes('*') && !isSequence(media);

function generateBody(
  { operation, status, settings, seed, hint }: ReplyPlan,
  media: Media,
): unknown {
  const noun = status >= 400 ? 'error' : nounOf(operation);
  // Before OpenAPI 3.2, the schema of a stream is that of one item, or of the list of them.
  const isOfItem = isSequence(media) && !getOutline(media.schema).types.has('array');
  const itemSchema = media.itemSchema ?? (isOfItem ? media.schema : undefined);
  if (!itemSchema)
    return media.schema && getGenerator(media.schema, 'response', noun)(settings, seed, hint);
  const generate = getGenerator(itemSchema, 'response', noun);
  return Array.from({ length: STREAM_LENGTH }, (_, i) => generate(settings, mix(seed, i), hint));
}

export function buildReply(order: ReplyPlan): Reply {
  const { operation, status, response, media, example, accept, settings, seed } = order;
  const value = example ? example.value : media && generateBody(order, media);
  const type = media && concreteType(media, accept, value);
  const isReady = !media || !type || value === undefined || example?.bytes;
  const { bytes, contentType } = isReady
    ? { bytes: example?.bytes ?? NO_BODY, contentType: type }
    : writeBody(value, media, type, example !== undefined);
  const { headers, body } = withDocumentedHeaders(response.headers, bytes, settings, seed);
  if (contentType) headers.push('content-type', toHeaderValue(contentType));
  // RFC 7240 asks for this whether or not the request had a preference. A documented Vary must stay as documented.
  if (!response.headers.some(({ name }) => /^vary$/i.test(name)))
    headers.push('vary', 'Prefer, X-Apimock-Sandbox');
  if (operation.deprecated && !getHeader(headers, 'deprecation'))
    headers.push('deprecation', 'true');
  if (media && isSequence(media) && body === bytes) {
    const items = decodeUtf8(body).split(
      /event-stream/i.test(media.type) ? /(?<=\n\r?\n)/ : /(?<=\n)/,
    );
    return {
      status,
      headers: [...headers, 'cache-control', 'no-cache'],
      body: pacedBody(
        items.map((item) => encodeUtf8(item)),
        STREAM_INTERVAL_MS,
      ),
    };
  }
  if (!statusForbidsBody(status)) headers.push('content-length', String(body.length));
  return { status, headers, body };
}
