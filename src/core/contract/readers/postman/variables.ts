import type { Placeholder, RequestPart, Template } from '../../saved/model.ts';
import { isRandomName } from '../../saved/random-names.ts';
import { readPairs } from './pairs.ts';

export const VARIABLE = /\{\{([^{}]+)\}\}/g;

/** Variables may refer to each other, also in a circle, so the work on one text is bounded. */
const MAX_DEPTH = 10;
const MAX_GROWTH = 10_000_000;

const HELPER = /^\$(body|queryParams|pathSegments|headers)(\s.*)?$/s;
/** In a JSON string, the double quotes around an argument are escaped. */
const ARGUMENT = /'([^']*)'|\\?"([^"]*?)\\?"|(\S+)/g;
const HELPER_PARTS: Record<string, RequestPart> = {
  body: 'body',
  queryParams: 'query',
  pathSegments: 'path',
  headers: 'headers',
};

/** The variables that apply to a request. The environment wins over folders and the collection. */
export class Variables {
  readonly #environment: ReadonlyMap<string, string>;
  readonly #values: ReadonlyMap<string, string>;

  constructor(environment: ReadonlyMap<string, string>, values = new Map<string, string>()) {
    this.#environment = environment;
    this.#values = values;
  }

  /** Adds the `variable` list of a collection, a folder or an item. */
  with(declared: unknown): Variables {
    const added = toVariableMap(declared);
    if (added.size === 0) return this;
    return new Variables(this.#environment, new Map([...this.#values, ...added]));
  }

  /** Fills in the variables that have a value. An empty one is taken to be set by a script. */
  fill(text: string): string {
    return this.#fill(text, (_, value) => value !== '');
  }

  /** Fills in the empty variables too, except those that the request's path gives a value. */
  fillAnswer(text: string, wildcards: ReadonlySet<string>): string {
    return this.#fill(text, (name, value) => value !== '' || !wildcards.has(name));
  }

  #fill(text: string, isUsable: (name: string, value: string) => boolean): string {
    let growth = 0;
    const replace = (written: string, name: string): string => {
      const value = this.#environment.get(name) ?? this.#values.get(name);
      if (value === undefined || !isUsable(name, value) || growth > MAX_GROWTH) return written;
      growth += value.length;
      return value;
    };
    let filled = text;
    for (let depth = 0; depth < MAX_DEPTH && filled.includes('{{'); depth++) {
      const next = filled.replace(VARIABLE, replace);
      if (next === filled) break;
      filled = next;
    }
    return filled;
  }
}

export const toVariableMap = (declared: unknown): Map<string, string> =>
  new Map(readPairs(declared).map(({ key, value }) => [key, value]));

function toPlaceholder(text: string, content: string): Placeholder {
  const name = content.trim();
  const bareName = name.slice(1);
  if (name.startsWith('$') && isRandomName(bareName))
    return { kind: 'random', name: bareName, text };
  const [, helper = '', rest = ''] = HELPER.exec(name) ?? [];
  const part = HELPER_PARTS[helper];
  if (!part) return { kind: 'wildcard', name, text };
  const [path, fallback] = [...rest.matchAll(ARGUMENT)].map(
    ([, single, double, bare]) => single ?? double ?? bare,
  );
  // A backslash keeps a dot in its key.
  const keys = path ? path.split(/(?<!\\)\./).map((key) => key.replace(/\\+\./g, '.')) : [];
  return { kind: 'request', part, keys, fallback, text };
}

/** Splits a text at the variables that are left in it. */
export function parseTemplate(text: string): Template {
  return text
    .split(VARIABLE)
    .map((piece, i) => (i % 2 === 0 ? piece : toPlaceholder(`{{${piece}}}`, piece)))
    .filter((part) => part !== '');
}
