import { decodeUtf8, isUtf8, toBase64 } from '../../../base/bytes.ts';
import type { Fields } from '../../../base/fields.ts';
import { asObject, isObject, type JsonObject } from '../../../base/json.ts';
import { didYouMean } from '../../../base/nearest.ts';
import { writeBody } from '../../../core/codecs/write-body.ts';
import { scalarText } from '../../../core/codecs/write-styles.ts';
import { findResponse, type Operation, type Parameter } from '../../../core/contract/model.ts';
import { bodyKind } from '../../../core/http/media-type.ts';
import { NO_BODY, statusForbidsBody } from '../../../core/http/message.ts';
import { chooseMedia, concreteType } from '../../../core/replies/choose.ts';
import { fillBody } from '../../../core/replies/fill.ts';
import { withDocumentedHeaders } from '../../../core/replies/headers.ts';
import { FAULTS } from '../formats/wiremock/compile.ts';
import { headersObject } from '../serve-events.ts';

/** The library's replies and verifications, written as the stubs and request patterns that they are. */

const GROUPS = {
  path: 'pathParameters',
  query: 'queryParameters',
  querystring: 'queryParameters',
  header: 'headers',
  cookie: 'cookies',
};
const equalTo = (value: unknown): JsonObject => ({ equalTo: scalarText(value) });

const eachEqual = (values: JsonObject, nameOf = (key: string) => key): JsonObject =>
  Object.fromEntries(Object.entries(values).map(([key, value]) => [nameOf(key), equalTo(value)]));

/** By the names under which the parameter's style writes the value. */
function matchersFor(
  { name, style, explode, mediaType, in: place }: Parameter,
  value: unknown,
): JsonObject {
  const isExploded = explode && place === 'query';
  const separator = { spaceDelimited: ' ', pipeDelimited: '|' }[style as string] ?? ',';
  if (mediaType && typeof value === 'object')
    return { [name]: { equalToJson: value, ignoreExtraElements: true } };
  if (Array.isArray(value))
    return {
      [name]: isExploded ? { hasExactly: value.map(equalTo) } : equalTo(value.join(separator)),
    };
  if (!isObject(value)) return { [name]: equalTo(value) };
  if (style === 'deepObject') return eachEqual(value, (key) => `${name}[${key}]`);
  return isExploded
    ? eachEqual(value)
    : {
        [name]: equalTo(
          Object.entries(value)
            .map((pair) => pair.join(explode ? '=' : separator))
            .join(separator),
        ),
      };
}

export function patternFor(operation: Operation, fields: Fields): JsonObject {
  const { parameters, body: documented } = operation.details();
  const pattern: Record<string, JsonObject> = {};
  for (const [name, value] of Object.entries(asObject(fields.value.params))) {
    const parameter = parameters.find((known) => known.name.toLowerCase() === name.toLowerCase());
    if (!parameter)
      fields.fail(
        'params',
        `${operation.name} has no parameter "${name}".${didYouMean(
          name,
          parameters.map((known) => known.name),
        )}`,
      );
    const group = GROUPS[parameter.in];
    pattern[group] = { ...pattern[group], ...matchersFor(parameter, value) };
  }
  const { body } = fields.value;
  const isOnly = (kind: string): boolean =>
    documented?.content.every(({ type }) => bodyKind(type) === kind) ?? false;
  if (isObject(body) && isOnly('form'))
    return { operation: operation.name, ...pattern, formParameters: eachEqual(body) };
  if (isObject(body) && isOnly('multipart')) {
    const multipartPatterns = Object.entries(body).map(([name, value]) => ({
      name,
      bodyPatterns: [
        isObject(value) ? { equalToJson: value, ignoreExtraElements: true } : equalTo(value),
      ],
    }));
    return { operation: operation.name, ...pattern, multipartPatterns };
  }
  const bodyPattern =
    typeof body === 'string' ? { equalTo: body } : { equalToJson: body, ignoreExtraElements: true };
  return {
    operation: operation.name,
    ...pattern,
    bodyPatterns: body === undefined ? undefined : [bodyPattern],
  };
}

export function responseWith(operation: Operation, fields: Fields): JsonObject {
  const status = fields.number('status', 200, 599) ?? 200;
  const response = findResponse(operation.details().responses, status);
  const media = response && chooseMedia({ status, response }, undefined);
  const base64Body = fields.text('base64Reply');
  const isGiven = fields.value.reply !== undefined || base64Body !== undefined;
  if (isGiven && statusForbidsBody(status)) fields.fail('reply', `A ${status} has no body.`);
  const value =
    isGiven || !media
      ? fields.value.reply
      : fillBody(operation, status, undefined, '', asObject(fields.value.params));
  const type = media
    ? concreteType(media, undefined, value)
    : typeof value === 'string'
      ? 'text/plain'
      : 'application/json';
  const {
    bytes = NO_BODY,
    contentType = base64Body && (media ? type : 'application/octet-stream'),
  } =
    value === undefined
      ? {}
      : writeBody(
          value,
          media ?? { type, examples: [], encoding: new Map(), source: operation.source },
          type,
          true,
        );
  const own = asObject(fields.value.headers);
  const hasHeader = (name: string): boolean =>
    Object.keys(own).some((other) => other.toLowerCase() === name.toLowerCase());
  const required =
    response?.headers.filter(({ name, required: isRequired }) => isRequired && !hasHeader(name)) ??
    [];
  const fault = Object.keys(FAULTS).find((name) => FAULTS[name] === fields.value.fault);
  if (fields.has('fault') && !fault)
    fields.fail('fault', `"fault" must be one of ${Object.values(FAULTS).join(', ')}`);
  return {
    status,
    headers: {
      ...headersObject(withDocumentedHeaders(required, NO_BODY, {}, 0).headers),
      ...(contentType && !hasHeader('content-type') && { 'Content-Type': contentType }),
      ...own,
    },
    ...(base64Body === undefined && isUtf8(bytes)
      ? { body: decodeUtf8(bytes) }
      : { base64Body: base64Body ?? toBase64(bytes) }),
    fixedDelayMilliseconds: fields.value.delay,
    fault,
  };
}
