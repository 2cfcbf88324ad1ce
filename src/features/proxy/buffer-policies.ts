import type { BufferPolicy } from '../../core/http/client.ts';
import { bodyKind, isEventStream } from '../../core/http/media-type.ts';
import type { HeaderList } from '../../core/http/message.ts';
import { getHeader } from '../../core/http/message.ts';
import { isCheckable } from '../../core/validation/body.ts';

/**
 * How long a proxy that only reports waits for a whole body, so as to put its verdict in a header.
 */
const MAX_WAIT_MS = 200;
/** How long `--errors` holds lines of JSON back, so that a bad one can still give a 500. */
const MAX_SEQUENCE_WAIT_MS = 1000;
/** `apimock test` waits this many times `--upstream-timeout` for a body that keeps flowing. */
const TIMEOUTS_PER_OWN_REQUEST = 10;

export interface BufferOptions {
  maxBody: number;
  errors: boolean;
  record?: string;
  upstreamTimeout: number;
}

export function createBufferPolicies(
  { maxBody: limit, errors, record, upstreamTimeout }: BufferOptions,
  sendsOwnRequests: boolean,
) {
  const brief = { limit, maxWaitMs: MAX_WAIT_MS };
  const usual = errors ? { limit, maxWaitMs: Infinity } : brief;
  // A sequence, such as JSON Lines, may never end.
  const ofSequence = errors ? { limit, maxWaitMs: MAX_SEQUENCE_WAIT_MS } : brief;
  const ofOwnRequest = { limit, maxWaitMs: upstreamTimeout * TIMEOUTS_PER_OWN_REQUEST };

  function hold(headers: HeaderList, isChecked: boolean): BufferPolicy | undefined {
    const contentType = getHeader(headers, 'content-type');
    if (contentType === undefined) return sendsOwnRequests ? ofOwnRequest : usual;
    const isSequence = bodyKind(contentType) === 'sequence';
    if (sendsOwnRequests && !isSequence) return ofOwnRequest;
    const isRecorded = record !== undefined && !isEventStream(contentType);
    if (!isRecorded && !(isChecked && isCheckable(contentType))) return undefined;
    return isSequence ? ofSequence : usual;
  }

  return { brief, usual, hold };
}
