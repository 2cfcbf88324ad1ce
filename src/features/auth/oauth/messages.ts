// The requests, replies and errors of OAuth 2 (RFC 6749).
import { decodeUtf8, encodeUtf8 } from '../../../base/bytes.ts';
import { isObject, type JsonObject, stringifyJson, tryParseJson } from '../../../base/json.ts';
import type { Exchange } from '../../../core/exchange/exchange.ts';
import {
  bodyBytes,
  createReply,
  getHeader,
  type HeaderList,
  NO_BODY,
  type Reply,
} from '../../../core/http/message.ts';
import { type Fields, formDecode, parseForm } from '../../../core/http/url-encoding.ts';
import type { Replies } from '../../../core/replies/replies.ts';
import type { Issuer } from '../issue.ts';

/** One request to the provider. */
export interface ProviderRequest extends Issuer {
  exchange: Exchange;
  parameters: Parameters;
  replies: Replies;
  /** Gives the documented reply, where the spec has the endpoint as an operation. */
  answerNormally(): Promise<Reply>;
}

export class OAuthError extends Error {
  /** One of the codes of the RFCs, such as `invalid_grant`. */
  readonly code: string;
  readonly status: number;
  readonly headers: HeaderList;

  constructor(code: string, description: string, status = 400, headers: HeaderList = []) {
    super(description);
    this.code = code;
    this.status = status;
    this.headers = headers;
  }

  /** A description may have only some characters (section 5.2). */
  toFields(): Record<string, string> {
    const description = this.message.replaceAll('"', "'").replace(/[^\x20-\x5b\x5d-\x7e]/g, '?');
    return { error: this.code, error_description: description };
  }
}

export const NO_STORE = ['cache-control', 'no-store', 'pragma', 'no-cache'];

export const createJsonReply = (body: JsonObject, status = 200, headers: HeaderList = []): Reply =>
  createReply(status, 'application/json', encodeUtf8(stringifyJson(body)), [
    ...NO_STORE,
    ...headers,
  ]);

const decodePairs = (fields: Fields): [string, string][] =>
  [...fields].flatMap(([name, values]) =>
    values.map((value): [string, string] => [name, formDecode(value)]),
  );

const toText = (value: unknown): string =>
  [value ?? []]
    .flat()
    .map((item) => (typeof item === 'string' ? item : stringifyJson(item)))
    .join(' ');

/** Many providers take JSON too, and their clients send it. */
function readBodyPairs({ request, input }: Exchange): [string, string][] {
  const text = decodeUtf8(bodyBytes(request.body) ?? NO_BODY);
  const isMultipart = getHeader(request.headers, 'content-type')?.startsWith('multipart/');
  const object = isMultipart ? input.body : tryParseJson(text);
  if (isObject(object)) return Object.entries(object).map(([name, value]) => [name, toText(value)]);
  return decodePairs(parseForm(text));
}

/**
 * The parameters in the query and the body. One without a value counts as missing (section 3.1).
 */
export class Parameters {
  readonly pairs: [name: string, value: string][];

  constructor(exchange: Exchange) {
    const pairs = [...decodePairs(exchange.input.query), ...readBodyPairs(exchange)];
    this.pairs = pairs.filter(([, value]) => value !== '');
  }

  /** Throws if the parameter is given twice. */
  get(name: string): string | undefined {
    const values = this.getAll(name);
    if (values.length > 1)
      throw new OAuthError('invalid_request', `${name} is given more than once.`);
    return values[0];
  }

  getAll(name: string): string[] {
    return this.pairs.filter(([other]) => other === name).map(([, value]) => value);
  }

  require(name: string): string {
    const value = this.get(name);
    if (value === undefined) throw new OAuthError('invalid_request', `${name} is missing.`);
    return value;
  }

  /** Auth0 calls it `audience`, and RFC 8707 `resource`. */
  getAudience(): string | undefined {
    return this.get('audience') ?? this.getAll('resource')[0];
  }
}
