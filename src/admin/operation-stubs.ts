import { type Operation, responseFor } from '../contract/model.ts';
import { didYouMean } from '../contract/nearest.ts';
import { chooseMedia, concreteType } from '../examples/choose.ts';
import { fillBody } from '../examples/fill.ts';
import { withDocumentedHeaders } from '../examples/headers.ts';
import { writeBody } from '../examples/write-body.ts';
import { scalarText } from '../examples/write-styles.ts';
import { asObject, isObject, type JsonObject } from '../http/json.ts';
import { kindOf } from '../http/media-type.ts';
import { NO_BODY } from '../http/message.ts';
import type { Fields } from '../stubs/fields.ts';
import { headersObject } from '../stubs/serve-events.ts';
import { FAULTS } from '../stubs/stub.ts';

/** The library's replies and verifications, written as the stubs and request patterns that they are. */

const GROUPS = {
  path: 'pathParameters',
  query: 'queryParameters',
  querystring: 'queryParameters',
  header: 'headers',
  cookie: 'cookies',
};
const equalTo = (value: unknown): JsonObject => ({ equalTo: scalarText(value) });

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
    const matcher = !Array.isArray(value)
      ? equalTo(value)
      : parameter.explode
        ? { hasExactly: value.map(equalTo) }
        : equalTo(value.join());
    pattern[GROUPS[parameter.in]] = { ...pattern[GROUPS[parameter.in]], [parameter.name]: matcher };
  }
  const { body } = fields.value;
  const isForm = isObject(body) && documented?.content.every(({ type }) => kindOf(type) === 'form');
  if (isForm)
    pattern.formParameters = Object.fromEntries(Object.entries(body).map(([name, value]) => [name, equalTo(value)]));
  const bodyPattern = typeof body === 'string' ? { equalTo: body } : { equalToJson: body, ignoreExtraElements: true };
  return {
    operation: operation.name,
    ...pattern,
    bodyPatterns: body === undefined || isForm ? undefined : [bodyPattern],
  };
}

export function responseWith(operation: Operation, fields: Fields): JsonObject {
  const status = fields.number('status', 200, 599) ?? 200;
  const response = responseFor(operation.details().responses, status);
  const media = response && chooseMedia({ status, response }, undefined);
  const value = fields.value.reply === undefined && media ? fillBody(operation, status, undefined) : fields.value.reply;
  const type = media
    ? concreteType(media, undefined, value)
    : typeof value === 'string'
      ? 'text/plain'
      : 'application/json';
  const { bytes = NO_BODY, contentType } =
    value === undefined
      ? {}
      : writeBody(value, media ?? { type, examples: [], encoding: new Map(), source: operation.source }, type, true);
  const own = asObject(fields.value.headers);
  const isGiven = (name: string): boolean =>
    Object.keys(own).some((other) => other.toLowerCase() === name.toLowerCase());
  const required = response?.headers.filter(({ name, required: isRequired }) => isRequired && !isGiven(name)) ?? [];
  const fault = Object.keys(FAULTS).find((name) => FAULTS[name] === fields.value.fault);
  if (fields.has('fault') && !fault) fields.fail('fault', `"fault" must be one of ${Object.values(FAULTS).join(', ')}`);
  return {
    status,
    headers: {
      ...headersObject(withDocumentedHeaders(required, NO_BODY, {}, 0).headers),
      ...(contentType && !isGiven('content-type') && { 'Content-Type': contentType }),
      ...own,
    },
    body: bytes.toString(),
    fixedDelayMilliseconds: fields.value.delay,
    fault,
  };
}
