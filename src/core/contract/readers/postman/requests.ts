import { asObject, asString, isObject } from '../../../../base/json.ts';
import { childSource, type Source } from '../../../../base/source.ts';
import { formDecode } from '../../../http/url-encoding.ts';
import type { Located } from '../../../schema/schema-set.ts';
import type { SavedRequest, TemplatePair } from '../../saved/model.ts';
import { type Auth, readAuth } from './auth.ts';
import { readBody, type SavedBody } from './bodies.ts';
import { findValue, type Pair, readPairs } from './pairs.ts';
import { readUrl, type SavedUrl } from './urls.ts';
import { parseTemplate, type Variables } from './variables.ts';

/** What a request inherits from its folders and its collection. */
export interface Scope {
  variables: Variables;
  auth: Auth;
}

/** A request of an item or of an example. The variables in `query` and `headers` are filled in. */
export interface CollectionRequest {
  saved: SavedRequest;
  url: SavedUrl;
  query: Pair[];
  headers: Pair[];
  body: SavedBody | undefined;
  auth: Auth;
  source: Source;
}

export function inheritAuth(declared: unknown, scope: Scope, source: Source): Auth {
  const isOwn = isObject(declared) && declared.type !== undefined && declared.type !== 'inherit';
  return isOwn ? readAuth(declared, scope.variables, source) : scope.auth;
}

function isEmptyUrl(declared: unknown): boolean {
  if (!isObject(declared)) return !declared;
  return !declared.raw && !declared.host && !declared.path;
}

/** Reads a request. One that has no URL of its own is taken to have that of its `parent`. */
export function readRequest(
  { value: declared, source }: Located,
  scope: Scope,
  parent?: CollectionRequest,
): CollectionRequest {
  const { variables } = scope;
  const value = typeof declared === 'string' ? { url: declared } : asObject(declared);
  const fill = (pair: Pair): Pair => ({
    ...pair,
    key: variables.fill(pair.key).trim(),
    value: variables.fill(pair.value),
  });
  const url = parent && isEmptyUrl(value.url) ? parent.url : readUrl(value.url, variables);
  const query = url.query.map(fill).map((pair) => ({ ...pair, key: formDecode(pair.key) }));
  const headers = readPairs(value.header).map(fill);
  const body = readBody(value.body, {
    contentType: findValue(headers, 'content-type') || undefined,
    variables,
    source: childSource(source, 'body'),
  });
  const auth = inheritAuth(value.auth, scope, source);
  const saved: SavedRequest = {
    method: (asString(value.method)?.trim() || parent?.saved.method || 'GET').toUpperCase(),
    base: url.base,
    segments: url.segments,
    query: query
      .filter(({ isDisabled }) => !isDisabled)
      .map((pair): TemplatePair => [pair.key, parseTemplate(formDecode(pair.value))]),
    headers: headers.map((pair) => [pair.key.toLowerCase(), parseTemplate(pair.value.trim())]),
    bodies: body?.spellings ?? [],
    addsCredentials: auth.addsCredentials,
  };
  return { saved, url, query, headers, body, auth, source };
}
