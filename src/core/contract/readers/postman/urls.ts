import { asObject, asString, isObject } from '../../../../base/json.ts';
import { percentDecode } from '../../../http/url-encoding.ts';
import type { SavedSegment } from '../../saved/model.ts';
import { listWildcards } from '../../saved/template.ts';
import { type Pair, readAllPairs, toValueText } from './pairs.ts';
import { parseTemplate, toVariableMap, VARIABLE, type Variables } from './variables.ts';

export interface SavedUrl {
  host: string;
  /** These two are path templates, as in `/plants/{id}`. */
  basePath: string;
  path: string;
  base: SavedSegment[];
  segments: SavedSegment[];
  /** The saved values of the path's parameters. */
  pathValues: Map<string, string>;
  /** This has the disabled parameters too. */
  query: Pair[];
}

const PATH_VARIABLE = /^:([^.{}]+)/;
const SCHEME = /^(?:\w+|\{\{[^{}]+\}\}):\/\//;

/** A collection that was converted from a spec has a type, such as `<integer>`, for a value. */
export const isTypeName = (text: string): boolean => /^<[\w -]+>$/.test(text);

function parseQuery(search: string): Pair[] {
  const entries = search.split('&').map((pair) => {
    const [key, ...rest] = pair.split('=');
    return { key, value: rest.join('=') };
  });
  return readAllPairs(entries);
}

/** A URL is a string, or an object with both the `raw` string and its parts. The parts win. */
function splitUrl(declared: unknown): { origin: string; path: string; query: Pair[] } {
  const url = asObject(declared);
  const raw = (asString(declared) ?? asString(url.raw) ?? '').trim();
  const [, origin = '', path = '', search = ''] =
    /^([^/?#]*)([^?#]*)\??([^#]*)/.exec(raw.replace(SCHEME, '')) ?? [];
  const query = url.query ? readAllPairs(url.query) : parseQuery(search);
  // Postman splits a URL with no host, as in `http:///plants`, in the wrong places.
  if (/^\w+:\/\/\//.test(raw)) return { origin, path, query };
  const listed = [url.path].flat().map((part) => toValueText(isObject(part) ? part.value : part));
  const listedPath = Array.isArray(url.path) ? listed.join('/') : listed[0]?.replace(/^\//, '');
  return {
    origin: url.host === undefined ? origin : [url.host].flat().join('.'),
    path: url.path === undefined ? path : `/${listedPath}`,
    query,
  };
}

/** In `{{baseUrl}}plants`, the variable ends with the slash, and the rest belongs to the path. */
function splitOrigin(origin: string, variables: Variables): [origin: string, path: string] {
  const [, first, rest] = /^(\{\{[^{}]+\}\})(.+)$/.exec(origin) ?? [];
  if (first === undefined || rest === undefined) return [origin, ''];
  if (variables.fill(rest).startsWith('/')) return [first, variables.fill(rest)];
  const filled = variables.fill(first);
  const isPath = filled === first ? /^\w[\w-]*$/.test(rest) : /[^/]\/$/.test(filled);
  return isPath ? [first, `/${rest}`] : [origin, ''];
}

/** Turns `:id`, and the `{id}` of converted collections, into `{{id}}`. */
const toVariableForm = (segment: string): string =>
  segment.replace(PATH_VARIABLE, '{{$1}}').replace(/(?<!\{)\{([^{}]+)\}(?!\})/g, '{{$1}}');

const toPathTemplate = (segments: string[]): string =>
  segments.map((segment) => `/${toVariableForm(segment).replace(VARIABLE, '{$1}')}`).join('');

export function readUrl(declared: unknown, variables: Variables): SavedUrl {
  const parts = splitUrl(declared);
  const [origin, pathStart] = splitOrigin(parts.origin, variables);
  const [, host = '', basePath = '', baseSearch = ''] =
    /^([^/?]*)([^?]*)\??(.*)/.exec(variables.fill(origin).trim().replace(SCHEME, '')) ?? [];

  const given = toVariableMap(asObject(declared).variable);
  const fillSegment = (segment: string): string =>
    variables.fill(segment.replace(PATH_VARIABLE, (_, name) => given.get(name) || `{{:${name}}}`));
  // A variable stands for one segment, unless its value has several.
  const unfold = (segment: string): string[] => {
    const filled = fillSegment(segment);
    return /[/?]/.test(filled) ? filled.replace(/^\//, '').split('/') : [segment];
  };
  const written = pathStart && parts.path === '/' ? pathStart : pathStart + parts.path;
  const unfolded = written.split('/').slice(1).flatMap(unfold).join('/');
  const [path = '', ...pathSearch] = unfolded.split('?');

  const pathValues = new Map<string, string>();
  const toSegment = (segment: string): SavedSegment => {
    const template = parseTemplate(percentDecode(toVariableForm(segment)));
    const value = percentDecode(fillSegment(segment));
    if (segment === fillSegment(segment) || value.includes('{{') || isTypeName(value)) {
      return { template };
    }
    const [name] = listWildcards([template]);
    if (name !== undefined && template.length === 1) pathValues.set(name, value);
    return { template, value };
  };
  const base = basePath.split('/').filter(Boolean);
  const segments = path.split('/');
  return {
    host,
    basePath: toPathTemplate(base),
    path: toPathTemplate(segments),
    base: base.map(toSegment),
    segments: segments.map(toSegment),
    pathValues,
    query: [...parseQuery(baseSearch), ...parseQuery(pathSearch.join('?')), ...parts.query],
  };
}
