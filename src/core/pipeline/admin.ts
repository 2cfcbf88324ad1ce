import type { Context, Hono } from 'hono';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { concatBytes } from '../../base/bytes.ts';
import { parseDocument } from '../../base/documents/document.ts';
import { Fields } from '../../base/fields.ts';
import { InputError } from '../../base/input-error.ts';
import { stringifyJson } from '../../base/json.ts';
import { findOperation } from '../contract/find-operation.ts';
import type { Contract } from '../contract/load.ts';
import type { Operation } from '../contract/model.ts';
import { Problem } from '../http/problem.ts';

export type Env = { Variables: { sandbox: string }; Bindings: { isInProcess?: boolean } };
export type Admin = Hono<Env>;

/** Like Hono's `json`, but long integers keep their digits. */
export function sendJson(
  context: Context,
  value: unknown,
  status: ContentfulStatusCode = 200,
): Response {
  return context.body(stringifyJson(value), status, { 'content-type': 'application/json' });
}

export const noContent = (context: Context): Response => context.body(null, 204);

const MAX_BODY_BYTES = 128 * 2 ** 20;

export async function readBytes(context: Context): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of context.req.raw.body ?? []) {
    size += chunk.length;
    if (size > MAX_BODY_BYTES) {
      throw new Problem('PAYLOAD_TOO_LARGE', 'The admin API takes bodies of up to 128 MB.');
    }
    chunks.push(chunk);
  }
  return concatBytes(chunks);
}

/** The body of a request, read as leniently as a file. Undefined if it is empty. */
export async function readBody(context: Context): Promise<unknown> {
  const bytes = await readBytes(context);
  try {
    return bytes.length === 0 ? undefined : parseDocument('body', bytes).value;
  } catch (error) {
    throw error instanceof InputError ? new Problem('MALFORMED_BODY', error.message) : error;
  }
}

/** Reads a body that names an `operation`, and may have these other keys. */
export async function readOperationRequest(
  context: Context,
  contract: Contract,
  keys: string[],
): Promise<[Operation, Fields]> {
  const fields = new Fields(await readBody(context)).allow(['operation', ...keys]);
  return [findOperation(contract, fields.compile('operation', String)), fields];
}
