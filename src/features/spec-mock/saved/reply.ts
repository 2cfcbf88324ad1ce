import { encodeLatin1, encodeUtf8 } from '../../../base/bytes.ts';
import { memoize } from '../../../base/memo.ts';
import { hashText } from '../../../base/random.ts';
import type { Placeholder, SavedExample } from '../../../core/contract/saved/model.ts';
import { isPlaceholder } from '../../../core/contract/saved/template.ts';
import type { Exchange } from '../../../core/exchange/exchange.ts';
import {
  getHeader,
  NO_BODY,
  type Reply,
  statusForbidsBody,
  toHeaderValue,
} from '../../../core/http/message.ts';
import type { Candidate } from './candidates.ts';
import { fillBody, fillText, type Values } from './fill.ts';

const LATIN_1 = /charset="?(iso-8859-1|latin1|windows-1252)\b/i;

const listPlaceholders = memoize(({ headers, body }: SavedExample): Placeholder[] =>
  [...body, ...headers.flatMap(([, value]) => value)].filter(isPlaceholder),
);

/** A body is saved as text, so it is encoded again in the charset that its type names. */
function encodeBody(text: string, contentType = ''): Uint8Array {
  const isLatin1 = LATIN_1.test(contentType) && !/[\u0100-\uffff]/.test(text);
  return isLatin1 ? encodeLatin1(text) : encodeUtf8(text);
}

function buildReply(example: SavedExample, values: Values): Reply {
  const { status, contentType } = example;
  const headers = example.headers.flatMap(([name, value]) => [
    name,
    toHeaderValue(fillText(value, values)),
  ]);
  if (contentType) headers.push('content-type', toHeaderValue(contentType));
  if (!getHeader(headers, 'vary')) headers.push('vary', 'Prefer, X-Apimock-Sandbox');
  const statusText = example.statusText && toHeaderValue(example.statusText);
  if (statusForbidsBody(status)) return { status, statusText, headers, body: NO_BODY };
  const body = encodeBody(fillBody(example.body, values, contentType), contentType);
  headers.push('content-length', String(body.length));
  return { status, statusText, headers, body };
}

const fixedReplies = new WeakMap<SavedExample, Reply>();

/** Makes the reply of an example. With a seed, the same request gets the same random values. */
export async function createSavedReply(
  { example, path }: Candidate,
  { request, route }: Exchange,
  seed: string | undefined,
): Promise<Reply> {
  const fixed = fixedReplies.get(example);
  // Without a spec, the contract was inferred from these answers, so a check would say nothing.
  const isDeliberate = !route?.operation.saved?.hasSpec;
  if (fixed) return { ...fixed, isDeliberate };

  const placeholders = listPlaceholders(example);
  const values: Values = { request, wildcards: path?.wildcards };
  if (placeholders.some(({ kind }) => kind === 'random')) {
    const { createRandomValues } = await import('./random-values.ts');
    const key = `${seed} ${request.method} ${request.target}`;
    values.random = createRandomValues(
      seed === undefined ? Math.random() * 2 ** 32 : hashText(key) >>> 0,
    );
  }
  const reply = buildReply(example, values);
  if (placeholders.length === 0) fixedReplies.set(example, reply);
  return { ...reply, isDeliberate };
}
