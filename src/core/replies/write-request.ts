// Turns the values of a request into its path, headers and bytes.
import { textToBase64 } from '../../base/bytes.ts';
import { stringifyJson } from '../../base/json.ts';
import { findCodec } from '../codecs/codecs.ts';
import { writeBody } from '../codecs/write-body.ts';
import { percentEncode, scalarText, writePairs, writeText } from '../codecs/write-styles.ts';
import type { Example, Media, Operation, Parameter, SecurityScheme } from '../contract/model.ts';
import { getMultiSegmentNames, toPlainName } from '../contract/path-parameters.ts';
import { getFixedQueryPairs, getPathTemplate } from '../contract/router.ts';
import { bodyKind } from '../http/media-type.ts';
import {
  createRequest,
  filterHeaders,
  getHeader,
  type HttpRequest,
  NO_BODY,
  toHeaderValue,
} from '../http/message.ts';
import { chooseContentType } from './negotiation.ts';

export interface BodyValue {
  media: Media;
  value: unknown;
  /** The example that the value started from. */
  example?: Example;
}

export interface RequestValues {
  operation: Operation;
  parameters: ReadonlyMap<Parameter, unknown>;
  body?: BodyValue;
}

export interface WriteOptions {
  /** Whether to send placeholder credentials, which only a mock accepts. */
  inventsCredentials: boolean;
  basePath?: string;
  /** Gives a real value for the API key of this name. */
  getApiKey?(name: string): string | undefined;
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

function addCredential(parts: RequestParts, scheme: SecurityScheme, key: string): void {
  if (scheme.type !== 'apiKey') {
    const name = scheme.type === 'http' ? scheme.scheme : 'bearer';
    const otherHeaders = filterHeaders(parts.headers, (other) => other !== 'authorization');
    parts.headers = [...otherHeaders, 'Authorization', AUTHORIZATIONS[name] ?? `${name} TOKEN`];
    return;
  }
  // An API key that is also declared as a parameter is in the request already.
  if (scheme.in === 'header') {
    if (!getHeader(parts.headers, scheme.key.toLowerCase())) parts.headers.push(scheme.key, key);
    return;
  }
  const name = percentEncode(scheme.key);
  if (!hasPair(parts[scheme.in], name)) parts[scheme.in].push(`${name}=${percentEncode(key)}`);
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

function encodeBody({ media, value, example }: BodyValue): {
  bytes: Uint8Array;
  contentType: string;
} {
  const contentType = chooseContentType(media, undefined, value);
  if (example?.bytes && stringifyJson(value) === stringifyJson(example.value))
    return { bytes: example.bytes, contentType };
  const isPlainText =
    bodyKind(contentType) === 'text' && findCodec(contentType).writesStructure === false;
  const writable = isPlainText ? scalarText(value) : value;
  return writeBody(writable, media, contentType, example !== undefined);
}

export function writeRequest(
  { operation, parameters, body }: RequestValues,
  { inventsCredentials, basePath = '', getApiKey }: WriteOptions,
): HttpRequest {
  const parts: RequestParts = {
    // Spaces and non-ASCII characters are encoded, except in the names of parameters.
    path: getPathTemplate(operation).replace(/[^\x21-\x7e]+(?![^{]*\})/g, percentEncode),
    multiSegmentNames: getMultiSegmentNames(operation),
    query: getFixedQueryPairs(operation),
    cookie: [],
    headers: [],
  };
  for (const [parameter, value] of parameters) addParameter(parts, parameter, value);

  const { security } = operation.details();
  const allowsAnonymous = security.some((schemes) => schemes.length === 0);
  for (const scheme of inventsCredentials && !allowsAnonymous ? (security[0] ?? []) : []) {
    const key = scheme.type === 'apiKey' ? getApiKey?.(scheme.key) : undefined;
    addCredential(parts, scheme, key ?? 'KEY');
  }
  if (parts.cookie.length > 0) parts.headers.push('Cookie', parts.cookie.join('; '));

  const content = body && encodeBody(body);
  if (content) parts.headers.push('Content-Type', toHeaderValue(content.contentType));

  // A path may have a parameter that the spec does not declare.
  const path = parts.path.replace(/\{[^}]*\}/g, '1');
  const query = parts.query.length > 0 ? `?${parts.query.join('&')}` : '';
  const target = basePath + path + query;
  return createRequest(operation.method, target, parts.headers, content?.bytes ?? NO_BODY);
}
