import type { Context, Hono } from 'hono';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { parseDocument } from '../contract/files/document.ts';
import { InputError } from '../contract/input-error.ts';
import { stringifyJson } from '../http/json.ts';
import { Problem } from '../http/problem.ts';

export type Env = { Variables: { sandbox: string }; Bindings: { isInProcess?: boolean } };
export type Admin = Hono<Env>;

/** Like Hono's `json`, but long integers keep their digits. */
export function sendJson(context: Context, value: unknown, status: ContentfulStatusCode = 200): Response {
  return context.body(stringifyJson(value), status, { 'content-type': 'application/json' });
}

export const done = (context: Context): Response => context.body(null, 204);

const LARGEST_BODY = 128 * 2 ** 20;

export async function bytesOf(context: Context): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of context.req.raw.body ?? []) {
    size += chunk.length;
    if (size > LARGEST_BODY) throw new Problem('PAYLOAD_TOO_LARGE', 'The admin API takes bodies of up to 128 MB.');
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** The body of a request, read as leniently as a file. Undefined if it is empty. */
export async function bodyOf(context: Context): Promise<unknown> {
  const bytes = await bytesOf(context);
  try {
    return bytes.length === 0 ? undefined : parseDocument('body', bytes).value;
  } catch (error) {
    throw error instanceof InputError ? new Problem('MALFORMED_BODY', error.message) : error;
  }
}
