import { isObject, mapLeaves, parseExactInteger } from '../../../../../base/json.ts';
import { getOrCreate } from '../../../../../base/memo.ts';
import { compileTemplate, Renderer, type Template } from '../../../templates/render.ts';
import { Composite } from '../../../templates/values.ts';
import { parseJsonContainer } from '../matching/request-parts.ts';
import { NET_DIALECT } from './dialect.ts';
import { lookUp } from './values.ts';

/** Renders the templates of one response. */
export interface Filler {
  text(source: string): string;
  /** A file can change, so its template is not kept. */
  file(source: string): string;
  /** Each string in the value is a template of its own. */
  json(value: unknown, convertsScalars: boolean): unknown;
}

/** For a response that is no template. */
export const VERBATIM: Filler = { text: String, file: String, json: (value) => value };

/** Captures the path of a template that is one tag with no helper. */
const LONE_PATH = /^\{\{\{?\s*((?:[\w.-]|\[[^\]]*\])+)\s*\}?\}\}$/;
const SEGMENT = /\[([^\]]*)\]|[^.[]+/g;

function parseScalar(text: string): unknown {
  const trimmed = text.trim();
  if (/^(true|false)$/i.test(trimmed)) return trimmed.toLowerCase() === 'true';
  if (/^[+-]?\d{1,19}$/.test(trimmed)) return parseExactInteger(trimmed);
  const isDecimal = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(trimmed);
  return isDecimal && Number.isFinite(Number(trimmed)) ? Number(trimmed) : undefined;
}

function convertText(text: string, convertsScalars: boolean): unknown {
  const json = parseJsonContainer(text);
  if (isObject(json)) return json;
  return (convertsScalars ? parseScalar(text) : undefined) ?? text;
}

/** A lone tag gives the value itself. Returns undefined for any other template. */
function evaluateLoneTag(source: string, model: object, convertsScalars: boolean): unknown {
  const path = LONE_PATH.exec(source)?.[1];
  if (path === undefined) return undefined;
  const keys = [...path.matchAll(SEGMENT)].map(([segment, bracketed]) => bracketed ?? segment);
  const value = keys.reduce<unknown>(lookUp, model);
  if (value instanceof Composite) {
    return value.items.length > 1 ? value.items : convertText(value.text, false);
  }
  // A value of a JSON body keeps its type, so that "007" stays a string.
  const isFromJson = /bodyasjson|^data\./i.test(path);
  if (typeof value === 'string' && !isFromJson) return convertText(value, convertsScalars);
  return isFromJson || typeof value !== 'object' ? value : undefined;
}

/** The fillers of one factory share their parsed templates. */
export function createFillerFactory(): (model: object) => Filler {
  const templates = new Map<string, Template>();
  return (model) => {
    const renderer = new Renderer(model, NET_DIALECT, []);
    const text = (source: string): string =>
      renderer.render(getOrCreate(templates, source, () => compileTemplate(source)));

    function fillLeaf(leaf: unknown, convertsScalars: boolean): unknown {
      if (typeof leaf !== 'string' || !leaf.includes('{{')) return leaf;
      const value = evaluateLoneTag(leaf, model, convertsScalars);
      if (value !== undefined) return value;
      if (leaf.includes('String.FormatAsString')) return text(leaf);
      return convertText(text(leaf), convertsScalars);
    }

    return {
      text,
      file: (source) => renderer.render(compileTemplate(source)),
      json: (value, convertsScalars) => mapLeaves(value, (leaf) => fillLeaf(leaf, convertsScalars)),
    };
  };
}
