import { textToBase64 } from '../../base/bytes.ts';
import { getOwn, type JsonObject, stringifyJson } from '../../base/json.ts';
import { findCodec } from '../codecs/codecs.ts';
import { writeBody } from '../codecs/write-body.ts';
import { percentEncode, scalarText, writePairs, writeText } from '../codecs/write-styles.ts';
import type { Example, Media, Operation, Parameter, SecurityScheme } from '../contract/model.ts';
import { getMultiSegmentNames, toPlainName } from '../contract/path-parameters.ts';
import { getFixedQueryPairs, getPathTemplate } from '../contract/router.ts';
import { getGenerator } from '../generate/generate.ts';
import { applyHint } from '../generate/hints.ts';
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
import { getPairedOutcomes } from './named-examples.ts';
import { createHintByName } from './named-hints.ts';
import { chooseContentType } from './negotiation.ts';

export interface SampleOptions {
  /** Gives a value for a parameter. It is used only if the parameter's schema accepts it. */
  getParameterValue?(parameter: Parameter): unknown;
  /** Whether to send placeholder credentials, which only a mock accepts. */
  inventsCredentials: boolean;
  basePath?: string;
  /** Values for the parameters and body fields of the same name. The body then has all fields. */
  known?: JsonObject;
  changeBody?(value: unknown, schema: Schema | undefined): unknown;
}

interface RequestParts {
  path: string;
  /** The slashes in the values of these parameters are not encoded. */
  multiSegmentNames: ReadonlySet<string>;
  query: string[];
  cookie: string[];
  headers: string[];
}

const AUTHORIZATIONS: Record<string, string> = {
  basic: `Basic ${textToBase64('user:password')}`,
  bearer: 'Bearer TOKEN',
  digest: 'Digest username="user", realm="*", nonce="apimock", uri="/", response="0"',
};

const hasPair = (pairs: string[], name: string): boolean =>
  pairs.some((pair) => pair.startsWith(`${name}=`));

function addCredential(parts: RequestParts, scheme: SecurityScheme): void {
  if (scheme.type !== 'apiKey') {
    const name = scheme.type === 'http' ? scheme.scheme : 'bearer';
    const otherHeaders = filterHeaders(parts.headers, (other) => other !== 'authorization');
    parts.headers = [...otherHeaders, 'Authorization', AUTHORIZATIONS[name] ?? `${name} TOKEN`];
    return;
  }
  // An API key that is also declared as a parameter is in the request already.
  if (scheme.in === 'header') {
    if (!getHeader(parts.headers, scheme.key.toLowerCase())) parts.headers.push(scheme.key, 'KEY');
    return;
  }
  const name = percentEncode(scheme.key);
  if (!hasPair(parts[scheme.in], name)) parts[scheme.in].push(`${name}=KEY`);
}

function addParameter(parts: RequestParts, parameter: Parameter, sample: unknown): void {
  const { name, in: location, mediaType } = parameter;
  const value = bodyKind(mediaType ?? '') === 'json' ? stringifyJson(sample) : sample;
  // A path such as `/search?type=book` fixes the value of a query parameter.
  if (location === 'query' && hasPair(parts.query, name)) return;

  if (location === 'path') {
    const plainName = toPlainName(name);
    const text = writeText(name, value, parameter, percentEncode);
    const written = parts.multiSegmentNames.has(plainName) ? text.replaceAll('%2F', '/') : text;
    parts.path = parts.path.replaceAll(`{${plainName}}`, () => written);
  } else if (location === 'header') {
    parts.headers.push(name, toHeaderValue(writeText(name, value, parameter, String)));
  } else if (location === 'cookie') {
    parts.cookie.push(...writePairs(name, value, parameter));
  } else if (location === 'querystring' && typeof value === 'string') {
    parts.query.push(percentEncode(value));
  } else {
    parts.query.push(...writePairs(name, value, parameter));
  }
}

const isValid = (schema: Schema | undefined, value: unknown): boolean =>
  !schema || accepts(schema, value, 'request');

/** Finds the first example that is valid and is not paired with an error response. */
function findUsableExample(
  operation: Operation,
  { examples, schema }: { examples: Example[]; schema?: Schema },
): Example | undefined {
  return examples.find(({ name = '', value }) => {
    const status = getPairedOutcomes(operation).get(name)?.status ?? 200;
    return status < 400 && isValid(schema, value);
  });
}

/** These values vanish from a URL, or count as missing. */
const isBlank = (value: unknown): boolean => /^(|\[\]|\{\}|\.\.?)$/.test(scalarText(value));

function sampleParameter(operation: Operation, parameter: Parameter, given: unknown): unknown {
  const { schema, name } = parameter;
  if (given !== undefined && isValid(schema, given)) return given;
  const example = findUsableExample(operation, parameter)?.value;
  if (!schema || !isBlank(example ?? null)) return example ?? '1';

  const generated = getGenerator(schema, 'request', name)({}, 0);
  // Ids usually start at 1.
  if (generated === 0) return isValid(schema, 1) ? 1 : 0;
  if (!isBlank(generated)) return generated;
  const enumValues = (schema.rules.enum ?? []).filter((value) => !isBlank(value));
  const alternatives = [1, 'string', ['string'], ...enumValues];
  return alternatives.find((value) => isValid(schema, value)) ?? generated;
}

function sampleBodyValue(
  { type, schema }: Media,
  example: Example | undefined,
  known: JsonObject | undefined,
): unknown {
  const hint = known && createHintByName(known, getOutline(schema));
  if (example) return applyHint(example.value, hint, (changed) => isValid(schema, changed));
  const isJson = bodyKind(type) === 'json';
  if (!schema) return isJson ? (known ?? {}) : 'text';
  // A form cannot express an empty object or an empty list, so it gets all its fields.
  const isMinimal = isJson && !known;
  const generate = getGenerator(schema, 'request');
  const minimal = isMinimal ? generate({ shape: 'minimal' }, 0, hint) : undefined;
  // Only their optional properties may tell the branches of a `oneOf` apart.
  return isMinimal && isValid(schema, minimal) ? minimal : generate({}, 0, hint);
}

function sampleBody(
  operation: Operation,
  content: Media[],
  { known, changeBody }: SampleOptions,
): { bytes: Uint8Array; contentType: string } | undefined {
  const media = content.find(({ type }) => bodyKind(type) === 'json') ?? content[0];
  if (!media) return undefined;
  const example = findUsableExample(operation, media);
  const sample = sampleBodyValue(media, example, known);
  const value = changeBody ? changeBody(sample, media.schema) : sample;
  const contentType = chooseContentType(media, undefined, value);
  if (example?.bytes && stringifyJson(value) === stringifyJson(sample)) {
    return { bytes: example.bytes, contentType };
  }
  const isPlainText =
    bodyKind(contentType) === 'text' && findCodec(contentType).writesStructure === false;
  const writable = isPlainText ? scalarText(value) : value;
  return writeBody(writable, media, contentType, example !== undefined);
}

/** Builds a valid request with all that an operation requires, from its examples or schemas. */
export function sampleRequest(operation: Operation, options: SampleOptions): HttpRequest {
  const { getParameterValue, inventsCredentials, basePath = '', known } = options;
  const { parameters, body, security } = operation.details();
  const parts: RequestParts = {
    // Spaces and non-ASCII characters are encoded, except in the names of parameters.
    path: getPathTemplate(operation).replace(/[^\x21-\x7e]+(?![^{]*\})/g, percentEncode),
    multiSegmentNames: getMultiSegmentNames(operation),
    query: getFixedQueryPairs(operation),
    cookie: [],
    headers: [],
  };
  for (const parameter of parameters) {
    if (!parameter.required) continue;
    const given = known
      ? getOwn(known, parameter.name.replace(/^x-/i, ''))
      : getParameterValue?.(parameter);
    addParameter(parts, parameter, sampleParameter(operation, parameter, given));
  }

  const allowsAnonymous = security.some((schemes) => schemes.length === 0);
  if (inventsCredentials && !allowsAnonymous) {
    for (const scheme of security[0] ?? []) addCredential(parts, scheme);
  }
  if (parts.cookie.length > 0) parts.headers.push('Cookie', parts.cookie.join('; '));

  // POST, PUT and PATCH get a body even where it is optional.
  const sendsBody = body && (body.required || operation.method.startsWith('P'));
  const content = sendsBody ? sampleBody(operation, body.content, options) : undefined;
  if (content) parts.headers.push('Content-Type', toHeaderValue(content.contentType));

  // A path may have a parameter that the spec does not declare.
  const path = parts.path.replace(/\{[^}]*\}/g, '1');
  const query = parts.query.length > 0 ? `?${parts.query.join('&')}` : '';
  const target = basePath + path + query;
  return createRequest(operation.method, target, parts.headers, content?.bytes ?? NO_BODY);
}
