import type { HoldPolicy } from '../../core/http/client.ts';
import { kindOf } from '../../core/http/media-type.ts';
import type { HeaderList } from '../../core/http/message.ts';
import { headerOf } from '../../core/http/message.ts';
import { isCheckable } from '../../core/validation/body.ts';

/** How long a proxy that only reports waits for a whole body, so as to put its verdict in a header. */
const PATIENCE_MS = 200;
/** `apimock test` waits this many times `--upstream-timeout` for a body that keeps flowing. */
const TIMEOUTS_PER_OWN_REQUEST = 10;

export interface HoldOptions {
  maxBody: number;
  errors: boolean;
  record?: string;
  upstreamTimeout: number;
}

export function createHoldPolicies(
  { maxBody: limit, errors, record, upstreamTimeout }: HoldOptions,
  sendsOwnRequests: boolean,
) {
  const brief = { limit, patienceMs: PATIENCE_MS };
  const usual = errors ? { limit, patienceMs: Infinity } : brief;
  // A sequence, such as JSON Lines, may never end.
  const ofSequence = errors ? { limit, patienceMs: upstreamTimeout } : brief;
  const ofOwnRequest = { limit, patienceMs: upstreamTimeout * TIMEOUTS_PER_OWN_REQUEST };

  function hold(headers: HeaderList, isChecked: boolean): HoldPolicy | undefined {
    const contentType = headerOf(headers, 'content-type');
    if (contentType === undefined) return sendsOwnRequests ? ofOwnRequest : usual;
    const isSequence = kindOf(contentType) === 'sequence';
    if (sendsOwnRequests && !isSequence) return ofOwnRequest;
    const isRecorded = record !== undefined && !/event-stream/i.test(contentType);
    if (!isRecorded && !(isChecked && isCheckable(contentType))) return undefined;
    return isSequence ? ofSequence : usual;
  }

  return { brief, usual, hold };
}
