import type { Context } from 'hono';
import { encodeUtf8 } from '../../../base/bytes.ts';
import { Fields, MappingError } from '../../../base/fields.ts';
import { InputError } from '../../../base/input-error.ts';
import { Problem } from '../../../core/http/problem.ts';
import { type Env, readBytes } from '../../../core/pipeline/admin.ts';
import { isUuid } from '../formats/wiremock/compile.ts';
import { hasSyntaxError } from '../formats/wiremock/mapping-text.ts';
import { parseStubFile, type StubFile } from '../stub-file.ts';

export type RouteContext = Context<Env>;

/** WireMock answers most changes with an empty 200. */
export function sendOk(context: Context): Response {
  return context.body(null, 200);
}

/** Refuses a request with the code by which WireMock's clients know that kind of mistake. */
export function createRefusal(code: number, key: string, message: string): Problem {
  const errors = [{ code, title: message, detail: message, source: { pointer: `/${key}` } }];
  return new Problem('UNPROCESSABLE_ENTITY', message, { errors });
}

/** Reads the request's body as JSON. An empty body counts as `{}`. */
export async function readBody(context: Context): Promise<StubFile> {
  const bytes = await readBytes(context);
  let body: StubFile;
  try {
    body = parseStubFile('body', bytes.length > 0 ? bytes : encodeUtf8('{}'));
  } catch (error) {
    throw error instanceof InputError ? new MappingError([], error.message) : error;
  }
  if (hasSyntaxError(body)) throw new MappingError([], 'body: not valid JSON.');
  return body;
}

export async function readFields(context: Context): Promise<Fields> {
  const { document } = await readBody(context);
  return new Fields(document.value);
}

export function readIdParam(context: Context): string {
  const id = context.req.param('id') ?? '';
  if (!isUuid(id)) throw new Problem('MALFORMED_BODY', `${id} is not a UUID.`);
  return id;
}
