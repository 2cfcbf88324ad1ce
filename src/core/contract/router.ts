import { getOrCreate } from '../../base/memo.ts';
import { percentDecode } from '../http/url-encoding.ts';
import type { Operation } from './model.ts';

/** An operation that matches a request. The values of path parameters are still percent-encoded. */
export interface Route {
  operation: Operation;
  basePath: string;
  pathValues: ReadonlyMap<string, string>;
}

export interface Match {
  /** There are several only if operations differ in nothing but their parameters. */
  routes: Route[];
  /** If there is no route, these are the methods that the path does have. */
  allowed: string[];
}

interface Entry {
  operation: Operation;
  basePath: string;
  /** The names of the path parameters, in order. */
  names: string[];
}

interface Node {
  literals?: Map<string, Node>;
  /** Segments such as `{name}.{ext}`, by their literal pieces, the most specific first. */
  mixed?: { pieces: string[]; node: Node }[];
  parameter?: Node;
  methods?: Map<string, Entry[]>;
}

const PARAMETER = /\{([^{}]*)\}/g;
const NO_METHODS: string[] = [];
/** A fixed query pair that the request lacks outweighs several that it has. */
const MISSING_PAIR_SCORE = -9;

/** Strips suffixes that only tell operations apart, as in `/#Action=List` or `/books?draft`. */
export const getPathTemplate = (operation: Operation): string =>
  operation.path.replace(/(\{[?&#]|[?#]).*/s, '');

/** Returns the query pairs that are written into a path, as in `/rest?method=list`. */
export function getFixedQueryPairs({ path }: Operation): string[] {
  const pairs = /(?<!\{)\?([^#]*)/.exec(path)?.[1]?.split('&') ?? [];
  return pairs.filter((pair) => /^[\w.=-]+$/.test(pair));
}

function scoreQuery(operation: Operation, sentPairs: string[]): number {
  let score = 0;
  for (const pair of getFixedQueryPairs(operation)) {
    score += sentPairs.includes(pair) ? 1 : MISSING_PAIR_SCORE;
  }
  return score;
}

/** Decodes a segment for comparison. Printable ASCII with no `%` needs no work. */
function normalize(segment: string): string {
  return /^[ -$&-~]*$/.test(segment) ? segment : percentDecode(segment).normalize();
}

/**
 * Extracts the values between the literal pieces of a segment. Earlier parameters are greedy, so
 * `{name}.{ext}` splits `a.tar.gz` into `a.tar` and `gz`.
 */
function splitMixed(segment: string, pieces: string[]): string[] | undefined {
  const first = pieces[0] ?? '';
  const last = pieces.at(-1) ?? '';
  if (!segment.startsWith(first) || !segment.endsWith(last)) return undefined;
  const values: string[] = [];
  let end = segment.length - last.length;
  for (const piece of pieces.slice(1, -1).reverse()) {
    // Between two parameters that touch, as in `{id}{extension}`, a dot is the likeliest border.
    const dot = piece === '' ? segment.lastIndexOf('.', end - 1) : -1;
    const at = dot > first.length ? dot : segment.lastIndexOf(piece, end - piece.length - 1);
    if (at <= first.length) return undefined;
    values.unshift(segment.slice(at + piece.length, end));
    end = at;
  }
  return end > first.length ? [segment.slice(first.length, end), ...values] : undefined;
}

function getOrAddChild(node: Node, segment: string): Node {
  if (!segment.includes('{')) {
    node.literals ??= new Map();
    return getOrCreate(node.literals, normalize(segment), () => ({}));
  }
  const pieces = segment.split(/\{[^{}]*\}/).map(normalize);
  if (pieces.length === 2 && pieces.join('') === '') {
    node.parameter ??= {};
    return node.parameter;
  }
  node.mixed ??= [];
  const known = node.mixed.find((mixed) => mixed.pieces.join('/') === pieces.join('/'));
  if (known) return known.node;
  const added = { pieces, node: {} };
  node.mixed.push(added);
  node.mixed.sort((a, b) => b.pieces.join('').length - a.pieces.join('').length);
  return added.node;
}

/** A depth-first search that tries literal segments, then mixed ones, then plain parameters. */
class Search {
  readonly #method: string;
  readonly #segments: string[];
  readonly #allowsEmpty: boolean;
  allowed = NO_METHODS;

  constructor(method: string, path: string, allowsEmpty: boolean) {
    this.#method = method;
    this.#segments = path.split('/');
    this.#allowsEmpty = allowsEmpty;
  }

  from(node: Node, depth: number, values: string[]): Route[] | undefined {
    const segment = this.#segments[depth];
    if (segment === undefined) return this.#getRoutes(node, values);
    const literal = node.literals?.get(segment) ?? node.literals?.get(normalize(segment));
    const routes =
      (literal && this.from(literal, depth + 1, values)) ??
      this.#fromMixed(node, segment, depth, values);
    if (routes) return routes;
    if (!node.parameter || (segment === '' && !this.#allowsEmpty)) return undefined;
    return this.from(node.parameter, depth + 1, [...values, segment]);
  }

  #fromMixed(node: Node, segment: string, depth: number, values: string[]): Route[] | undefined {
    if (!node.mixed) return undefined;
    for (const { pieces, node: next } of node.mixed) {
      // A client may encode a literal piece, such as `:`. The values are decoded again later, so
      // a `%` that is left after decoding has to be escaped.
      const found =
        splitMixed(segment, pieces) ??
        splitMixed(normalize(segment).replaceAll('%', '%25'), pieces);
      const routes = found && this.from(next, depth + 1, [...values, ...found]);
      if (routes) return routes;
    }
    return undefined;
  }

  #getRoutes({ methods }: Node, values: string[]): Route[] | undefined {
    const entries = methods?.get(this.#method);
    if (!entries && methods) this.allowed = [...new Set([...this.allowed, ...methods.keys()])];
    return entries?.map(({ operation, basePath, names }) => {
      const pathValues = new Map<string, string>();
      for (let i = 0; i < names.length; i++) {
        pathValues.set(names[i] as string, values[i] as string);
      }
      return { operation, basePath, pathValues };
    });
  }
}

/** Finds operations in time that depends on the length of the path, not on their number. */
export class Router {
  readonly #root: Node = {};

  /** Adds a route, and returns the operations that already had it. Those keep their priority. */
  add(operation: Operation, basePath: string): Operation[] {
    const template = basePath + getPathTemplate(operation);
    const node = template.split('/').slice(1).reduce(getOrAddChild, this.#root);
    node.methods ??= new Map();
    const entries = getOrCreate(node.methods, operation.method, () => []);
    const earlier = entries.map((entry) => entry.operation);
    const names = template.includes('{')
      ? [...template.matchAll(PARAMETER)].map(([, name = '']) => name)
      : [];
    if (!earlier.includes(operation)) entries.push({ operation, basePath, names });
    return earlier;
  }

  match(method: string, path: string, query = ''): Match {
    const exact = this.#search(method, path, false);
    if (exact.routes.length > 1) {
      const sent = query.split('&');
      exact.routes.sort((a, b) => scoreQuery(b.operation, sent) - scoreQuery(a.operation, sent));
    }
    if (exact.routes.length > 0 || exact.allowed.length > 0) return exact;
    const toggledPath = path.endsWith('/') ? path.slice(0, -1) : `${path}/`;
    const toggled = this.#search(method, toggledPath, false);
    if (toggled.routes.length > 0) return toggled;
    // `/books//reviews` most likely lacks an id. A parameter error explains that better than a 404.
    const withGaps = path === '/' ? exact : this.#search(method, path, true);
    return withGaps.routes.length > 0 ? withGaps : toggled;
  }

  /** Finds the positions at which documented paths that start like this one have a parameter. */
  parameterPositions(segments: string[]): Set<number> {
    const positions = new Set<number>();
    let node: Node | undefined = this.#root;
    for (const [i, segment] of segments.entries()) {
      const literal: Node | undefined = node?.literals?.get(segment);
      if (!literal && node?.parameter) positions.add(i);
      node = literal ?? node?.parameter;
    }
    return positions;
  }

  #search(method: string, path: string, allowsEmpty: boolean): Match {
    const search = new Search(method, path, allowsEmpty);
    const routes = search.from(this.#root, 1, []);
    return routes ? { routes, allowed: NO_METHODS } : { routes: [], allowed: search.allowed };
  }
}
