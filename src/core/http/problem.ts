import { encodeUtf8 } from '../../base/bytes.ts';
import { type JsonObject, stringifyJson } from '../../base/json.ts';
import { createReply, type HeaderList, type Reply } from './message.ts';

/** Every error that apimock answers by itself. The codes are Prism's, where Prism has one. */
export const PROBLEMS = {
  MALFORMED_BODY: [400, 'The body cannot be parsed'],
  UNAUTHORIZED: [401, 'Credentials are missing or malformed'],
  INVALID_CREDENTIALS: [401, 'The credentials are not accepted'],
  INSUFFICIENT_SCOPE: [403, 'The credentials lack a scope'],
  FORBIDDEN: [403, 'The admin API is closed to this caller'],
  NO_PATH_MATCHED_ERROR: [404, 'No such path'],
  NOT_FOUND: [404, 'Not found'],
  NO_METHOD_MATCHED_ERROR: [405, 'No such method on this path'],
  NOT_ACCEPTABLE: [406, 'No response has an accepted media type'],
  REQUEST_TIMEOUT: [408, 'The client stopped sending its body'],
  CONFLICT: [409, 'The request conflicts with the state'],
  PAYLOAD_TOO_LARGE: [413, 'The body is too large'],
  INVALID_CONTENT_TYPE: [415, 'The operation does not take this media type'],
  UNPROCESSABLE_ENTITY: [422, 'The request is not valid'],
  CLIENT_LEFT: [499, 'The client left before its answer'],
  VIOLATIONS: [500, 'The response breaks the contract'],
  NO_RESPONSE_DEFINED: [500, 'The operation documents no response'],
  NO_COMPLEX_OBJECT_TEXT: [500, 'An object cannot be sent as text'],
  INTERNAL_ERROR: [500, 'apimock failed'],
  TEMPLATE_ERROR: [500, "A stub's template cannot be rendered"],
  BODY_FILE_ERROR: [500, "A stub's body file cannot be served"],
  HANDLER_ERROR: [500, 'A handler failed'],
  CHAOS: [500, 'A failure on demand'],
  BAD_GATEWAY: [502, 'The upstream failed'],
  UNAVAILABLE: [503, 'The state cannot be reached'],
  GATEWAY_TIMEOUT: [504, 'The upstream is too slow'],
  LIMIT_REACHED: [507, 'A limit is reached'],
} as const satisfies Record<string, readonly [status: number, title: string]>;

export type ProblemCode = keyof typeof PROBLEMS;

/** Thrown to answer with a problem document (RFC 9457). */
export class Problem extends Error {
  readonly code: ProblemCode;
  readonly status: number;
  readonly members: JsonObject;
  readonly headers: HeaderList;
  /**
   * The part of the message that suggests a fix. The log shows only this part if a violation has
   * already said the rest.
   */
  hint: string | undefined;

  constructor(
    code: ProblemCode,
    detail: string,
    members: JsonObject = {},
    headers: HeaderList = [],
  ) {
    super(detail);
    this.code = code;
    this.status = PROBLEMS[code][0];
    this.members = members;
    this.headers = headers;
  }

  toReply(): Reply {
    const [status, title] = PROBLEMS[this.code];
    const document = {
      type: `urn:apimock:error#${this.code}`,
      title,
      status,
      detail: this.message,
      ...this.members,
    };
    return createReply(
      status,
      'application/problem+json',
      encodeUtf8(stringifyJson(document)),
      this.headers,
    );
  }
}
