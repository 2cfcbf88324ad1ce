import { FUNCTIONS, OPERATORS } from './json-path-operators.ts';
import {
  applySelectors,
  type Expression,
  filterSelector,
  indexSelector,
  type JsonNode,
  multiNameSelector,
  nameSelector,
  type Selector,
  selectChildren,
  selectDescendants,
  sliceSelector,
} from './json-path-selectors.ts';
import { compileJavaRegex } from './regex.ts';
import { Scanner } from './scanner.ts';

export interface JsonPath {
  select(root: unknown, current?: unknown): JsonNode[];
  /**
   * A definite path, which can select at most one value, returns that value or undefined. Any
   * other path returns an array.
   */
  read(root: unknown, current?: unknown): unknown;
}

interface Segment {
  selector: Selector;
  isDefinite: boolean;
}

const NAME = /[^.[\]()\s]+/y;
/** Inside a filter, an operator or a comma also ends a name. */
const NAME_IN_FILTER = /[^.[\]()\s=!<>&|,]+/y;
const STRING = /\s*(?:'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)")\s*/sy;
const REGEX_LITERAL = /\s*\/((?:[^/\\]|\\.)*)\/([a-z]*)/y;
const JSON_SCALAR = /\s*(true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)/y;
const OPERATOR = new RegExp(`\\s*(${Object.keys(OPERATORS).join('|')})`, 'iy');
const MAX_DEPTH = 50;

/** Parses the dialect of Jayway's JsonPath, which WireMock uses. No part of a path runs as code. */
class Parser extends Scanner {
  #depth = 0;

  parse(): JsonPath {
    const path = this.#parsePath(NAME);
    if (!this.isAtEnd) this.#fail('the end');
    return path;
  }

  #fail(expected: string): never {
    const path = JSON.stringify(this.source.slice(0, 100));
    throw new SyntaxError(
      `${path} is not a valid JSONPath: expected ${expected} at character ${this.position + 1}`,
    );
  }

  #expect(pattern: RegExp, description: string): string {
    return this.take(pattern)?.[0] ?? this.#fail(description);
  }

  #parsePath(namePattern: RegExp): JsonPath {
    const isRelative = this.#expect(/[$@]/y, '$') === '@';
    const selectors: Selector[] = [];
    let isDefinite = true;
    let finalFunction: ((value: unknown) => unknown) | undefined;

    while (!finalFunction) {
      const dots = this.take(/\.\.?/y)?.[0];
      const isDeepScan = dots === '..';
      if (isDeepScan) {
        selectors.push(selectDescendants);
        isDefinite = false;
      }
      if (this.take(/\[\s*/y)) {
        const segment = this.#parseBracketContent(isDeepScan);
        this.#expect(/\s*\]/y, ']');
        selectors.push(segment.selector);
        isDefinite &&= segment.isDefinite;
        continue;
      }
      if (!dots) break;

      const name = this.#expect(namePattern, 'a name');
      if (this.take(/\(\)/y)) {
        if (!Object.hasOwn(FUNCTIONS, name)) this.#fail('a known function');
        finalFunction = FUNCTIONS[name];
      } else if (name === '*') {
        selectors.push(selectChildren);
        isDefinite = false;
      } else {
        selectors.push(nameSelector(name));
      }
    }

    const select: JsonPath['select'] = (root, current = root) =>
      applySelectors(selectors, isRelative ? current : root, root);
    const read: JsonPath['read'] = (root, current) => {
      const values = select(root, current).map(({ value }) => value);
      const result = isDefinite ? values[0] : values;
      return finalFunction ? finalFunction(result) : result;
    };
    return { select, read };
  }

  #parseBracketContent(followsDeepScan: boolean): Segment {
    if (this.take(/\*/y)) return { selector: selectChildren, isDefinite: false };

    if (this.take(/\?\s*(?=\()/y)) {
      return { selector: filterSelector(this.#parseTerm(), followsDeepScan), isDefinite: false };
    }

    const slice = this.take(/(-?\d*)\s*:\s*(-?\d*)/y);
    if (slice) {
      const [, start, end] = slice;
      const selector = sliceSelector(Number(start), end ? Number(end) : undefined);
      return { selector, isDefinite: false };
    }

    const indexList = this.take(/-?\d+(\s*,\s*-?\d+)*/y);
    if (indexList) {
      const indexes = indexList[0].split(',').map(Number);
      return { selector: indexSelector(indexes), isDefinite: indexes.length === 1 };
    }

    const names: string[] = [];
    do {
      names.push(this.#parseString() ?? this.#fail('an index, a quoted name, * or a filter'));
    } while (this.take(/,/y));
    const selector = names.length > 1 ? multiNameSelector(names) : nameSelector(names[0] as string);
    return { selector, isDefinite: true };
  }

  #parseOr(): Expression {
    const parts = [this.#parseAnd()];
    while (this.take(/\s*\|\|/y)) parts.push(this.#parseAnd());
    return (current, root) => parts.some((part) => part(current, root));
  }

  #parseAnd(): Expression {
    const parts = [this.#parseTerm()];
    while (this.take(/\s*&&/y)) parts.push(this.#parseTerm());
    return (current, root) => parts.every((part) => part(current, root));
  }

  /** A term is a negation, an expression in parentheses, or a comparison. */
  #parseTerm(): Expression {
    this.#depth++;
    if (this.#depth > MAX_DEPTH) this.#fail('less nesting');
    let term: Expression;
    if (this.take(/\s*!/y)) {
      const negated = this.#parseTerm();
      term = (current, root) => !negated(current, root);
    } else if (this.take(/\s*\(/y)) {
      term = this.#parseOr();
      this.#expect(/\s*\)/y, ')');
    } else {
      term = this.#parseComparison();
    }
    this.#depth--;
    return term;
  }

  #parseComparison(): Expression {
    const left = this.#parseOperand();
    const operator = this.take(OPERATOR)?.[1] ?? '';
    const compare = OPERATORS[operator.toLowerCase()];
    // An operand on its own, as in `[?(@.isbn)]`, tests that the value exists.
    if (!compare) return (current, root) => left(current, root) !== undefined;
    const right = this.#parseOperand();
    return (current, root) => compare(left(current, root), right(current, root));
  }

  #parseOperand(): Expression {
    if (this.take(/\s*(?=[$@])/y)) {
      const path = this.#parsePath(NAME_IN_FILTER);
      return (current, root) => path.read(root, current);
    }
    const value = this.#parseLiteral();
    return () => value;
  }

  #parseLiteral(depth = 0): unknown {
    if (depth < MAX_DEPTH && this.take(/\s*\[\s*/y)) {
      const items: unknown[] = [];
      while (!this.take(/\s*\]/y)) {
        if (items.length > 0) this.#expect(/\s*,/y, ']');
        items.push(this.#parseLiteral(depth + 1));
      }
      return items;
    }

    const [, pattern, flags] = this.take(REGEX_LITERAL) ?? [];
    if (pattern !== undefined) return compileJavaRegex(pattern, flags);

    const scalar = this.take(JSON_SCALAR)?.[1];
    if (scalar !== undefined) return JSON.parse(scalar);

    return this.#parseString() ?? this.#fail('a value');
  }

  #parseString(): string | undefined {
    const [, singleQuoted, doubleQuoted] = this.take(STRING) ?? [];
    return (singleQuoted ?? doubleQuoted)?.replace(/\\(.)/gs, '$1');
  }
}

/** The leading `$.` is optional. An invalid path throws a SyntaxError that gives the position. */
export function compileJsonPath(source: string): JsonPath {
  const trimmed = source.trim();
  const path = /^[$@]/.test(trimmed) ? trimmed : `$.${trimmed}`;
  return new Parser(path).parse();
}
