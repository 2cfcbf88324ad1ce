import { getOwn, isObject, type JsonObject } from '../../../base/json.ts';
import { FUNCTIONS, OPERATORS } from './json-path-operators.ts';
import { compileJavaRegex } from './regex.ts';

/** A value that a path has found, and where it hangs. */
export interface Hit {
  value: unknown;
  parent?: JsonObject | unknown[];
  key?: string | number;
}

export interface JsonPath {
  hits(root: unknown, current?: unknown): Hit[];
  /** A path that can find only one value gives that, or undefined. Any other gives a list. */
  read(root: unknown, current?: unknown): unknown;
}

type Step = (hit: Hit, root: unknown) => Hit[];
type Expression = (current: unknown, root: unknown) => unknown;

const STRING = /\s*(?:'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)")\s*/sy;
const OPERATOR = new RegExp(`\\s*(${Object.keys(OPERATORS).join('|')})`, 'iy');
const DEEPEST = 50;
const MAX_HITS = 1_000_000;

function childrenOf({ value }: Hit): Hit[] {
  if (Array.isArray(value)) return value.map((item, key) => ({ value: item, parent: value, key }));
  return isObject(value)
    ? Object.entries(value).map(([key, item]) => ({ value: item, parent: value, key }))
    : [];
}

const descendantsOf = (hit: Hit): Hit[] => [hit, ...childrenOf(hit).flatMap(descendantsOf)];
const property =
  (key: string): Step =>
  ({ value }) =>
    isObject(value) && getOwn(value, key) !== undefined
      ? [{ value: value[key], parent: value, key }]
      : [];

/** Reads the dialect of Jayway's JsonPath, which WireMock uses. No part of a path is run as code. */
class Parser {
  readonly #source: string;
  #at = 0;
  #depth = 0;

  constructor(source: string) {
    this.#source = source;
  }

  whole(): JsonPath {
    const path = this.#path(/[^.[\]()\s]+/y);
    if (this.#at < this.#source.length) this.#fail('the end');
    return path;
  }

  #take(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.#at;
    const match = pattern.exec(this.#source) ?? undefined;
    this.#at += match?.[0].length ?? 0;
    return match;
  }

  #fail(expected: string): never {
    throw new SyntaxError(
      `${JSON.stringify(this.#source.slice(0, 100))} is not a valid JSONPath: expected ${expected} at character ${this.#at + 1}`,
    );
  }

  #string(): string | undefined {
    const match = this.#take(STRING);
    return (match?.[1] ?? match?.[2])?.replace(/\\(.)/gs, '$1');
  }

  #path(name: RegExp): JsonPath {
    const isRelative = (this.#take(/[$@]/y) ?? this.#fail('$'))[0] === '@';
    const steps: Step[] = [];
    let isDefinite = true;
    let apply: ((value: unknown) => unknown) | undefined;
    while (!apply) {
      const dots = this.#take(/\.\.?/y)?.[0];
      if (dots === '..') steps.push(descendantsOf);
      const [step, isSingle] = this.#take(/\[\s*/y)
        ? this.#bracket(dots === '..')
        : [undefined, true];
      const key = step || !dots ? undefined : (this.#take(name) ?? this.#fail('a name'))[0];
      if (!step && key === undefined) break;
      if (key !== undefined && this.#take(/\(\)/y))
        apply = Object.hasOwn(FUNCTIONS, key) ? FUNCTIONS[key] : this.#fail('a known function');
      else steps.push(step ?? (key === '*' ? childrenOf : property(key as string)));
      isDefinite &&= dots !== '..' && isSingle && key !== '*';
    }
    const hits: JsonPath['hits'] = (root, current = root) =>
      steps.reduce(
        (found: Hit[], step) => {
          const next: Hit[] = [];
          for (const hit of found)
            for (const child of next.length > MAX_HITS ? [] : step(hit, root)) next.push(child);
          return next;
        },
        [{ value: isRelative ? current : root }],
      );
    const read: JsonPath['read'] = (root, current) => {
      const values = hits(root, current).map(({ value }) => value);
      const result = isDefinite ? values[0] : values;
      return apply ? apply(result) : result;
    };
    return { hits, read };
  }

  #bracket(isDeep: boolean): [Step, isSingle: boolean] {
    const result = this.#selector(isDeep);
    return this.#take(/\s*\]/y) ? result : this.#fail(']');
  }

  #selector(isDeep: boolean): [Step, isSingle: boolean] {
    if (this.#take(/\*/y)) return [childrenOf, false];
    if (this.#take(/\?\s*(?=\()/y)) {
      const test = this.#term();
      // A filter tests each item of a list, but an object itself. A deep scan has reached the items already.
      return [
        (hit, root) =>
          (Array.isArray(hit.value)
            ? isDeep
              ? []
              : childrenOf(hit)
            : isObject(hit.value)
              ? [hit]
              : []
          ).filter(({ value }) => test(value, root)),
        false,
      ];
    }
    const items = (hit: Hit): Hit[] => (Array.isArray(hit.value) ? childrenOf(hit) : []);
    const [, from, to] = this.#take(/(-?\d*)\s*:\s*(-?\d*)/y) ?? [];
    if (from !== undefined)
      return [(hit) => items(hit).slice(Number(from), to ? Number(to) : undefined), false];
    const indexes = this.#take(/-?\d+(\s*,\s*-?\d+)*/y)?.[0]
      .split(',')
      .map(Number);
    if (indexes)
      return [
        (hit) => indexes.flatMap((index) => items(hit).at(index) ?? []),
        indexes.length === 1,
      ];
    const names: string[] = [];
    do names.push(this.#string() ?? this.#fail('an index, a quoted name, * or a filter'));
    while (this.#take(/,/y));
    const several: Step = (hit, root) =>
      isObject(hit.value)
        ? [
            {
              value: Object.fromEntries(
                names
                  .flatMap((key) => property(key)(hit, root))
                  .map(({ key, value }) => [key, value]),
              ),
            },
          ]
        : [];
    return [names.length === 1 ? property(names[0] as string) : several, true];
  }

  #joined(joint: RegExp, method: 'some' | 'every', read: () => Expression): Expression {
    const parts = [read()];
    while (this.#take(joint)) parts.push(read());
    return (current, root) => parts[method]((part) => part(current, root));
  }

  #term(): Expression {
    if (++this.#depth > DEEPEST) this.#fail('less nesting');
    let term: Expression;
    if (this.#take(/\s*!/y)) {
      const inner = this.#term();
      term = (current, root) => !inner(current, root);
    } else if (this.#take(/\s*\(/y)) {
      term = this.#joined(/\s*\|\|/y, 'some', () =>
        this.#joined(/\s*&&/y, 'every', () => this.#term()),
      );
      if (!this.#take(/\s*\)/y)) this.#fail(')');
    } else term = this.#comparison();
    this.#depth--;
    return term;
  }

  #comparison(): Expression {
    const left = this.#operand();
    const compare = OPERATORS[this.#take(OPERATOR)?.[1]?.toLowerCase() ?? ''];
    if (!compare) return (current, root) => left(current, root) !== undefined;
    const right = this.#operand();
    return (current, root) => compare(left(current, root), right(current, root));
  }

  #operand(): Expression {
    if (this.#take(/\s*(?=[$@])/y)) {
      const path = this.#path(/[^.[\]()\s=!<>&|,]+/y);
      return (current, root) => path.read(root, current);
    }
    const value = this.#literal();
    return () => value;
  }

  #literal(depth = 0): unknown {
    if (depth < DEEPEST && this.#take(/\s*\[\s*/y)) {
      const items: unknown[] = [];
      while (!this.#take(/\s*\]/y))
        if (items.length === 0 || this.#take(/\s*,/y) || this.#fail(']'))
          items.push(this.#literal(depth + 1));
      return items;
    }
    const [, pattern, flags] = this.#take(/\s*\/((?:[^/\\]|\\.)*)\/([a-z]*)/y) ?? [];
    if (pattern !== undefined) return compileJavaRegex(pattern, flags);
    const word = this.#take(
      /\s*(true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)/y,
    )?.[1];
    return word === undefined ? (this.#string() ?? this.#fail('a value')) : JSON.parse(word);
  }
}

/** Throws a SyntaxError that says where the path goes wrong. */
export function compileJsonPath(source: string): JsonPath {
  const trimmed = source.trim();
  return new Parser(/^[$@]/.test(trimmed) ? trimmed : `$.${trimmed}`).whole();
}
