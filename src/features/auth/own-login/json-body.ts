import { decodeUtf8, encodeUtf8 } from '../../../base/bytes.ts';
import { asObject, getOwn, isObject, stringifyJson, tryParseJson } from '../../../base/json.ts';
import { findResponse, type Media, type Operation } from '../../../core/contract/model.ts';
import { bodyKind } from '../../../core/http/media-type.ts';
import {
  bodyBytes,
  filterHeaders,
  getHeader,
  NO_BODY,
  type Reply,
} from '../../../core/http/message.ts';
import { getOutline, type Outline } from '../../../core/schema/outline.ts';
import { accepts } from '../../../core/schema/validator.ts';

/** A reply's body, parsed so that tokens and users can be written into it. */
export interface EditableBody {
  value: unknown;
  outline: Outline;
  media: Media | undefined;
  isText: boolean;
}

/** Returns undefined unless the body is JSON or plain text. */
export function readBody(operation: Operation, reply: Reply): EditableBody | undefined {
  const type = getHeader(reply.headers, 'content-type') ?? '';
  const isText = type.startsWith('text/plain');
  if (!isText && bodyKind(type) !== 'json') return undefined;
  const content = findResponse(operation.details().responses, reply.status)?.content ?? [];
  const media = content.find((candidate) => type.startsWith(candidate.type)) ?? content[0];
  const text = decodeUtf8(bodyBytes(reply.body) ?? NO_BODY);
  const parsed = tryParseJson(text);
  // Some generators document their JSON as plain text too.
  const isPlain = isText && !isObject(parsed);
  const value = isPlain ? text : parsed;
  return value === undefined
    ? undefined
    : { value, outline: getOutline(media?.schema), media, isText: isPlain };
}

export function withBody(reply: Reply, { value, isText }: EditableBody): Reply {
  const body = encodeUtf8(isText ? String(value) : stringifyJson(value));
  const headers = filterHeaders(reply.headers, (name) => name !== 'content-length');
  return {
    status: reply.status,
    headers: [...headers, 'content-length', String(body.length)],
    body,
  };
}

export const fits = ({ schemas }: Outline, value: unknown): boolean =>
  schemas.every((schema) => accepts(schema, value, 'response'));

/** Lists the properties that an object has, and those that its schema lets a response have. */
export function listProperties(outline: Outline, value: unknown): string[] {
  const declared = [...outline.propertyNames].filter(
    (name) => !outline.property(name).find('writeOnly'),
  );
  return [...new Set([...declared, ...Object.keys(asObject(value))])];
}

export const getValueAt = (value: unknown, path: readonly string[]): unknown =>
  path.reduce((inner, key) => getOwn(asObject(inner), key), value);

export function withValueAt(
  target: unknown,
  [key, ...rest]: readonly string[],
  value: unknown,
): unknown {
  if (key === undefined) return value;
  const object = asObject(target);
  return { ...object, [key]: withValueAt(getOwn(object, key), rest, value) };
}
