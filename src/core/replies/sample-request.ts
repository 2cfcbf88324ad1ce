import { textToBase64 } from '../../base/bytes.ts';
import { getOwn, type JsonObject, stringifyJson } from '../../base/json.ts';
import { writeBody } from '../codecs/write-body.ts';
import { percentEncode, scalarText, writePairs, writeText } from '../codecs/write-styles.ts';
import type { Example, Media, Operation, Parameter, SecurityScheme } from '../contract/model.ts';
import { fixedQueryPairs, pathTemplate } from '../contract/router.ts';
import { getGenerator } from '../generate/generate.ts';
import { overlay } from '../generate/hints.ts';
import { bodyKind } from '../http/media-type.ts';
import {
  createRequest,
  filterHeaders,
  getHeader,
  type HttpRequest,
  NO_BODY,
  toHeaderValue,
} from '../http/message.ts';
import { getOutline } from '../schema/outline.ts';
import type { Schema } from '../schema/schema.ts';
import { accepts } from '../schema/validator.ts';
import { concreteType } from './choose.ts';
import { hintByName } from './echo.ts';
import { pairedOutcomes } from './named-examples.ts';

export interface SampleOptions {
  /** A value to use for a parameter, where its schema accepts it. */
  valueFor?(parameter: Parameter): unknown;
  /** Whether to send made-up credentials, which only a mock accepts. */
  inventsCredentials: boolean;
  basePath?: string;
  /** Values to use wherever a parameter or a field of the body has their name. The body then has all its fields. */
  known?: JsonObject;
  changeBody?(value: unknown, schema: Schema | undefined): unknown;
}

interface Parts {
  query: string[];
  cookie: string[];
  headers: string[];
}

const AUTHORIZATIONS: Record<string, string> = {
  basic: `Basic ${textToBase64('user:password')}`,
  bearer: 'Bearer TOKEN',
  digest: 'Digest username="user", realm="*", nonce="apimock", uri="/", response="0"',
};

/** A credential that is also declared as a parameter is there already. */
function addCredential(scheme: SecurityScheme, parts: Parts): void {
  const [place, key] =
    scheme.type === 'apiKey' ? [scheme.in, scheme.key] : ['header' as const, 'Authorization'];
  if (place !== 'header') {
    const start = `${percentEncode(key)}=`;
    if (!parts[place].some((pair) => pair.startsWith(start))) parts[place].push(`${start}KEY`);
  } else if (scheme.type !== 'apiKey') {
    const name = scheme.type === 'http' ? scheme.scheme : 'bearer';
    parts.headers = [
      ...filterHeaders(parts.headers, (other) => other !== 'authorization'),
      key,
      AUTHORIZATIONS[name] ?? `${name} TOKEN`,
    ];
  } else if (!getHeader(parts.headers, key.toLowerCase())) parts.headers.push(key, 'KEY');
}

/** The first example that is valid and is not there to show an error. */
function workingExample(
  operation: Operation,
  { examples, schema }: { examples: Example[]; schema?: Schema },
): Example | undefined {
  const leadsToError = ({ name = '' }: Example): boolean =>
    (pairedOutcomes(operation).get(name)?.status ?? 200) >= 400;
  return examples.find(
    (example) => !leadsToError(example) && (!schema || accepts(schema, example.value, 'request')),
  );
}

const isBlank = (value: unknown): boolean => /^(|\[\]|\{\}|\.\.?)$/.test(scalarText(value));

function sampleValue(operation: Operation, parameter: Parameter, given: unknown): unknown {
  const { schema, name } = parameter;
  if (given !== undefined && (!schema || accepts(schema, given, 'request'))) return given;
  const example = workingExample(operation, parameter)?.value;
  if (!schema || !isBlank(example ?? null)) return example ?? '1';
  // Ids start at 1, and a blank value would count as none.
  const generate = getGenerator(schema, 'request', name);
  const sampled = generate({}, 0);
  const better = [
    1,
    'string',
    ['string'],
    ...(schema.rules.enum ?? []).filter((value) => !isBlank(value)),
  ].find((value) => accepts(schema, value, 'request'));
  return sampled === 0 ? (better === 1 ? 1 : 0) : isBlank(sampled) ? (better ?? sampled) : sampled;
}

function sampleBody(
  operation: Operation,
  content: Media[],
  { known, changeBody }: SampleOptions,
): { bytes: Uint8Array; contentType: string } | undefined {
  const media = content.find(({ type }) => bodyKind(type) === 'json') ?? content[0];
  if (!media) return undefined;
  const example = workingExample(operation, media);
  const generate = media.schema && getGenerator(media.schema, 'request');
  const isJson = bodyKind(media.type) === 'json';
  // A form cannot say that it is empty, or that a list in it is, so it gets all its fields.
  const hint = known && hintByName(known, getOutline(media.schema));
  const made = (): unknown =>
    generate
      ? generate(isJson && !known ? { shape: 'minimal' } : {}, 0, hint)
      : isJson
        ? (known ?? {})
        : 'text';
  const sampled = example
    ? overlay(
        example.value,
        hint,
        (changed) => !media.schema || accepts(media.schema, changed, 'request'),
      )
    : made();
  const value = changeBody ? changeBody(sampled, media.schema) : sampled;
  const contentType = concreteType(media, undefined, value);
  if (example?.bytes && stringifyJson(value) === stringifyJson(sampled))
    return { bytes: example.bytes, contentType };
  return writeBody(
    bodyKind(contentType) === 'text' ? scalarText(value) : value,
    media,
    contentType,
    example !== undefined,
  );
}

/** A request that an operation accepts: what it requires, from its examples or its schemas. */
export function sampleRequest(operation: Operation, options: SampleOptions): HttpRequest {
  const { valueFor, inventsCredentials, basePath = '', known } = options;
  const { parameters, body, security } = operation.details();
  const parts: Parts = { query: fixedQueryPairs(operation), cookie: [], headers: [] };
  let path = pathTemplate(operation).replace(/[^\x21-\x7e]+(?![^{]*\})/g, percentEncode);
  for (const parameter of parameters.filter(({ required }) => required)) {
    const { name, in: place, mediaType } = parameter;
    const sampled = sampleValue(
      operation,
      parameter,
      known ? getOwn(known, name.replace(/^x-/i, '')) : valueFor?.(parameter),
    );
    const value = bodyKind(mediaType ?? '') === 'json' ? stringifyJson(sampled) : sampled;
    if (place === 'query' && parts.query.some((pair) => pair.startsWith(`${name}=`))) continue;
    if (place === 'path')
      path = path.replaceAll(`{${name}}`, () => writeText(name, value, parameter, percentEncode));
    else if (place === 'header')
      parts.headers.push(name, toHeaderValue(writeText(name, value, parameter, String)));
    else if (place === 'querystring' && typeof value === 'string')
      parts.query.push(percentEncode(value));
    else parts[place === 'cookie' ? 'cookie' : 'query'].push(...writePairs(name, value, parameter));
  }
  if (inventsCredentials && !security.some(({ length }) => length === 0))
    for (const scheme of security[0] ?? []) addCredential(scheme, parts);
  if (parts.cookie.length > 0) parts.headers.push('Cookie', parts.cookie.join('; '));
  const content =
    body && (body.required || /^P/.test(operation.method))
      ? sampleBody(operation, body.content, options)
      : undefined;
  if (content) parts.headers.push('Content-Type', toHeaderValue(content.contentType));
  const query = parts.query.length > 0 ? `?${parts.query.join('&')}` : '';
  return createRequest(
    operation.method,
    basePath + path.replace(/\{[^}]*\}/g, '1') + query,
    parts.headers,
    content?.bytes ?? NO_BODY,
  );
}
