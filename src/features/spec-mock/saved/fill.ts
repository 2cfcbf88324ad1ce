import { getOwn, type JsonObject, stringifyJson } from '../../../base/json.ts';
import { escapeMarkup } from '../../../base/markup.ts';
import { splitPath } from '../../../core/contract/saved/match-path.ts';
import type { Placeholder, RequestPart, Template } from '../../../core/contract/saved/model.ts';
import type { RandomName } from '../../../core/contract/saved/random-names.ts';
import { isPlaceholder } from '../../../core/contract/saved/template.ts';
import { bodyKind } from '../../../core/http/media-type.ts';
import { getHeader, type HttpRequest } from '../../../core/http/message.ts';
import { listFields, readSentBody } from './sent-request.ts';

/** Where the values of placeholders come from. */
export interface Values {
  request: HttpRequest;
  wildcards: ReadonlyMap<string, string> | undefined;
  random?(name: RandomName): string;
}

const JSON_LITERAL = /^(true|false|null|-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?)$/;

function readPart(request: HttpRequest, part: RequestPart): unknown {
  if (part === 'path') return splitPath(request.path);
  if (part === 'query') return Object.fromEntries(listFields(request.query));
  if (part === 'body') {
    const { value, text } = readSentBody(request);
    return value ?? (text || undefined);
  }
  const names = request.headers.filter((_, i) => i % 2 === 0).map((name) => name.toLowerCase());
  return Object.fromEntries(names.map((name) => [name, getHeader(request.headers, name)]));
}

/** Returns undefined for a variable that has no value. */
function resolve(placeholder: Placeholder, values: Values): unknown {
  if (placeholder.kind === 'wildcard') return values.wildcards?.get(placeholder.name);
  if (placeholder.kind === 'random') return values.random?.(placeholder.name);
  const { part, keys, fallback = '' } = placeholder;
  let value = readPart(values.request, part);
  for (const key of keys) {
    if (typeof value !== 'object' || value === null) return fallback;
    value = getOwn(value as JsonObject, part === 'headers' ? key.toLowerCase() : key);
  }
  return value === undefined ? fallback : value;
}

const toText = (value: unknown): string =>
  typeof value === 'string' ? value : stringifyJson(value);

function fillWith(
  template: Template,
  values: Values,
  write: (value: unknown, index: number) => string,
): string {
  const pieces = template.map((part, i) => {
    if (!isPlaceholder(part)) return part;
    const value = resolve(part, values);
    return value === undefined ? part.text : write(value, i);
  });
  return pieces.join('');
}

/** Tells for each part of a JSON template whether it starts inside a string. */
function findQuotedParts(template: Template): boolean[] {
  let isQuoted = false;
  return template.map((part) => {
    const startsQuoted = isQuoted;
    const quotes = isPlaceholder(part) ? [] : (part.replace(/\\./gs, '').match(/"/g) ?? []);
    if (quotes.length % 2 === 1) isQuoted = !isQuoted;
    return startsQuoted;
  });
}

export const fillText = (template: Template, values: Values): string =>
  fillWith(template, values, toText);

/** Values are escaped for the body's format, so that a request cannot break the answer. */
export function fillBody(template: Template, values: Values, contentType = ''): string {
  if (/html|xml/i.test(contentType)) {
    return fillWith(template, values, (value) => escapeMarkup(toText(value)));
  }
  if (bodyKind(contentType) !== 'json') return fillText(template, values);
  const quoted = findQuotedParts(template);
  return fillWith(template, values, (value, i) => {
    if (quoted[i]) return JSON.stringify(toText(value)).slice(1, -1);
    return typeof value === 'string' && JSON_LITERAL.test(value) ? value : stringifyJson(value);
  });
}
