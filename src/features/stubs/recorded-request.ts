// Turns a recorded request into a WireMock request pattern that matches it when it is replayed.
import { isUtf8, toBase64 } from '../../base/bytes.ts';
import { Fields } from '../../base/fields.ts';
import {
  asObject,
  type JsonObject,
  mapLeaves,
  stringifyJson,
  tryParseJson,
} from '../../base/json.ts';
import { REDACTED } from '../../core/exchange/redaction/policy.ts';
import { bodyKind } from '../../core/http/media-type.ts';
import { compileRequestPattern, matches } from './matching/request-pattern.ts';
import { getHeaderValues, type RequestView } from './matching/request-view.ts';

export interface CaptureOptions {
  /** The headers that a replayed request must repeat, each with the options of its matcher. */
  captureHeaders?: JsonObject;
  requestBodyPattern?: JsonObject;
}

const ANYTHING = { anything: 'anything' };
const ASCII_PUNCTUATION = /[!-/:-@[-^`{-~]/g;

/** Returns a Java regex for the text, in which anything matches where a credential was. */
function toRedactedRegex(text: string): string {
  const literals = text.split(REDACTED).map((piece) => piece.replace(ASCII_PUNCTUATION, '\\$&'));
  return literals.join('.*');
}

function createTextMatcher(text: string): JsonObject {
  return text.includes(REDACTED) ? { matches: toRedactedRegex(text) } : { equalTo: text };
}

/** Puts JsonUnit placeholders where credentials were, so that any credential matches. */
function insertJsonPlaceholders(text: string): string {
  if (!text.includes(REDACTED)) return text;
  const placeholder = (name: string): string => `$\{json-unit.${name}}`;
  const value = mapLeaves(tryParseJson(text), (leaf) => {
    if (typeof leaf !== 'string' || !leaf.includes(REDACTED)) return leaf;
    if (leaf === REDACTED) return placeholder('ignore');
    return `${placeholder('regex')}(?s)${toRedactedRegex(leaf)}`;
  });
  return stringifyJson(value);
}

function chooseBodyKind(matcher: unknown, contentType: string): string | undefined {
  if (matcher === 'auto') return bodyKind(contentType);
  if (matcher === 'equalToJson') return 'json';
  return matcher === 'equalToXml' ? 'xml' : undefined;
}

/** Lists the matchers that could stand for a body, with the best one first. */
function listBodyMatchers(view: RequestView, options: JsonObject): JsonObject[] {
  const { contentType, text, bytes } = view;
  const { matcher = 'auto', ignoreArrayOrder = true, ignoreExtraElements = true } = options;
  const kind = chooseBodyKind(matcher, contentType);
  // A multipart body has a new boundary each time, so no matcher would match it again.
  if (kind === 'multipart') return [];
  const isRedacted = text.includes(REDACTED);
  const isText = isUtf8(bytes) || isRedacted;
  const literal: JsonObject = isText ? createTextMatcher(text) : { binaryEqualTo: toBase64(bytes) };
  if (options.caseInsensitive === true && 'equalTo' in literal) literal.caseInsensitive = true;
  if (kind === 'json' && tryParseJson(text) !== undefined) {
    const equalToJson = insertJsonPlaceholders(text);
    return [{ equalToJson, ignoreArrayOrder, ignoreExtraElements }, literal];
  }
  if (kind === 'xml' && !isRedacted) return [{ equalToXml: text }, literal];
  return [literal];
}

/** Tells whether a matcher compiles, and matches the body that it was made from. */
function matchesOwnBody(matcher: JsonObject, view: RequestView): boolean {
  try {
    return matches(compileRequestPattern(new Fields({ bodyPatterns: [matcher] })), view);
  } catch {
    return false;
  }
}

function createBodyPatterns(view: RequestView, options: JsonObject): JsonObject[] | undefined {
  if (view.bytes.length === 0) return undefined;
  const best = listBodyMatchers(view, options).find((matcher) => matchesOwnBody(matcher, view));
  return [best ?? ANYTHING];
}

function createUrlMatcher(path: string, hasQuery: boolean): JsonObject {
  if (path.includes(REDACTED)) return { urlPathPattern: toRedactedRegex(path) };
  return hasQuery ? { urlPath: path } : { url: path };
}

export function createRequestPattern(
  view: RequestView,
  { captureHeaders = {}, requestBodyPattern = {} }: CaptureOptions,
): JsonObject {
  const { method, path, headers } = view.request;
  const queryMatchers = [...view.query].map(([name, values]) => [
    name,
    { hasExactly: values.map(createTextMatcher) },
  ]);
  const headerMatchers: [string, JsonObject][] = [];
  for (const [name, options] of Object.entries(captureHeaders)) {
    const [value] = getHeaderValues(headers, name);
    if (value === undefined) continue;
    headerMatchers.push([name, { ...createTextMatcher(value), ...asObject(options) }]);
  }
  const hasQuery = queryMatchers.length > 0;
  return {
    method,
    ...createUrlMatcher(path, hasQuery),
    queryParameters: hasQuery ? Object.fromEntries(queryMatchers) : undefined,
    headers: headerMatchers.length > 0 ? Object.fromEntries(headerMatchers) : undefined,
    bodyPatterns: createBodyPatterns(view, requestBodyPattern),
  };
}
