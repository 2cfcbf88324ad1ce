import { asArray, asObject, asString, isObject, type JsonObject } from '../../../base/json.ts';
import type { Source } from '../../../base/source.ts';
import type { SecurityScheme } from '../model.ts';
import { childEntries, childNode, type Node, readText } from './reader.ts';

/** One request of a collection, with what it inherits from its folders. */
export interface SavedRequest {
  item: Node;
  request: Node;
  method: string;
  host: string;
  basePath: string;
  path: string;
  query: JsonObject[];
  pathVariables: JsonObject[];
  scheme?: SecurityScheme;
}

/** Returns the entries of a list of `{key, value}` that are not disabled. */
export function getEnabledPairs(list: unknown): JsonObject[] {
  return asArray(list)
    .filter(isObject)
    .filter((pair) => pair.disabled !== true && readText(pair.key));
}

export function findPairValue(list: unknown, key: string): string | undefined {
  const wanted = key.toLowerCase();
  const pair = getEnabledPairs(list).find((entry) => String(entry.key).toLowerCase() === wanted);
  return readText(pair?.value);
}

function readAuth(auth: JsonObject, source: Source): SecurityScheme | undefined {
  const name = String(auth.type);
  const common = { name, source, scopes: [], isJwt: false };
  if (name === 'basic' || name === 'digest' || name === 'bearer') {
    return { ...common, type: 'http', scheme: name };
  }
  if (name === 'oauth2')
    return { ...common, type: name, urls: { authorize: [], token: [], discovery: [] } };
  if (name !== 'apikey') return undefined;
  const key = findPairValue(auth.apikey, 'key');
  if (!key) return undefined;
  const place = findPairValue(auth.apikey, 'in') === 'query' ? 'query' : 'header';
  return { ...common, type: 'apiKey', key, in: place };
}

/** A URL is a string, or an object with both the `raw` string and its parts. The parts win. */
function splitUrl(declared: unknown): { origin: string; segments: string[]; query: JsonObject[] } {
  const url = asObject(declared);
  const raw = asString(declared) ?? asString(url.raw) ?? '';
  const [, origin = '', path = '', search = ''] =
    /^((?:\w+:\/\/)?[^/?#]*)([^?#]*)\??([^#]*)/.exec(raw) ?? [];
  const listed = Array.isArray(url.path)
    ? url.path.map((part) => readText(part) ?? String(asObject(part).value))
    : undefined;
  return {
    origin: url.host === undefined ? origin : [url.host].flat().join('.'),
    segments: listed ?? (asString(url.path) ?? path).replace(/^\//, '').split('/'),
    query: url.query
      ? getEnabledPairs(url.query)
      : [...new URLSearchParams(search)].map(([key, value]) => ({ key, value })),
  };
}

/** Turns Postman's `:id` and `{{id}}` into `{id}`. */
const toTemplateSegment = (segment: string): string =>
  segment.replace(/^:(.+)/, '{$1}').replace(/\{(\{[^{}]+\})\}/g, '$1');

/** Collects the requests from all folders of a collection. */
export function readSavedRequests(root: Node): SavedRequest[] {
  const fillVariables = (text: string): string =>
    text.replace(
      /\{\{([^{}]+)\}\}/g,
      (all, name) => findPairValue(root.value.variable, name) ?? all,
    );

  const walk = (item: Node, inherited: SecurityScheme | undefined): SavedRequest[] => {
    const declared = childNode(item, 'request');
    const value =
      typeof declared.value === 'string' ? { url: declared.value } : asObject(declared.value);
    const auth = value.auth ?? item.value.auth;
    const scheme =
      isObject(auth) && auth.type !== 'inherit' ? readAuth(auth, item.source) : inherited;
    if (declared.value === undefined) {
      return childEntries(item, 'item').flatMap(([, child]) =>
        walk({ ...child, value: asObject(child.value) }, scheme),
      );
    }
    const { origin, segments, query } = splitUrl(value.url);
    const [, host = '', basePath = ''] =
      /^(?:\w+:\/\/)?([^/]*)(.*?)\/*$/.exec(fillVariables(origin)) ?? [];
    const path = `/${segments.map(toTemplateSegment).join('/')}`;
    const method = (asString(value.method) ?? 'GET').toUpperCase();
    const pathVariables = getEnabledPairs(asObject(value.url).variable);
    const request = { value, source: declared.source };
    return [{ item, request, method, host, basePath, path, query, pathVariables, scheme }];
  };

  return walk(root, undefined);
}
