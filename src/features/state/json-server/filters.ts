import { Problem } from '../../../core/http/problem.ts';
import {
  describeUncheckedPattern,
  GuardedRegex,
} from '../../../core/schema/regex/guarded-regex.ts';
import type { Row } from '../collection.ts';
import { createSearchFilter, getByPath, type RowFilter } from '../page.ts';
import { OPERATOR_NAMES, OPERATORS, type Operator } from './operators.ts';

type Matcher = (actual: unknown) => boolean;
type Version = '0' | '1';

/** What the name of a parameter, such as `price:gt` or `price_gte`, asks for. */
interface Condition {
  path: string;
  operator: string;
  /** Whose rules apply. Only 1.x reads `true`, `null` and numbers as such, and not as text. */
  rules: Version;
}

const RESERVED_NAME =
  /^(q|callback|_|_(start|end|page|per_page|limit|sort|order|embed|expand|delay|where))$/;
const SUFFIXES_OF_VERSION_0 = new Set(['ne', 'gt', 'gte', 'lt', 'lte', 'like']);
const LITERALS = new Map([
  ['true', true],
  ['false', false],
  ['null', null],
]);

function compilePattern(pattern: string): GuardedRegex {
  try {
    return new GuardedRegex(new RegExp(pattern, 'i'));
  } catch {
    throw new Problem(
      'UNPROCESSABLE_ENTITY',
      `_like needs a regular expression, and ${JSON.stringify(pattern)} is not one.`,
    );
  }
}

function createLikeMatcher(pattern: string): Matcher {
  const regex = compilePattern(pattern);
  return (actual) => {
    const isMatch = regex.test(String(actual));
    if (isMatch !== undefined) return isMatch;
    const reason = describeUncheckedPattern(pattern);
    throw new Problem('UNPROCESSABLE_ENTITY', `_like is not checked: ${reason}.`);
  };
}

function parseOperand(text: string): unknown {
  if (LITERALS.has(text)) return LITERALS.get(text);
  const isNumber = text.trim() !== '' && Number.isFinite(Number(text));
  return isNumber ? Number(text) : text;
}

/** A query cannot tell `1` from `"1"`, so both are equal to it, except in 1.x itself. */
function createEqualityMatcher(text: string, rules: Version, version: Version): Matcher {
  if (rules === '0') return (actual) => String(actual) === text;
  const operand = parseOperand(text);
  if (version === '1') return (actual) => actual === operand;
  return (actual) => actual === operand || (typeof actual !== 'object' && String(actual) === text);
}

function createMatcher({ operator, rules }: Condition, text: string, version: Version): Matcher {
  switch (operator) {
    case 'like':
      return createLikeMatcher(text);
    case 'eq':
      return createEqualityMatcher(text, rules, version);
    case 'ne': {
      const isEqual = createEqualityMatcher(text, rules, version);
      return (actual) => !isEqual(actual);
    }
    case 'in': {
      const matchers = text
        .split(',')
        .map((part) => createEqualityMatcher(part.trim(), rules, version));
      return (actual) => matchers.some((matches) => matches(actual));
    }
    default: {
      const test = OPERATORS.get(operator) as Operator;
      // A search for `007` must not become one for `7`.
      const isTyped = rules === '1' && /^[gl]te?$/.test(operator);
      const operand = isTyped ? parseOperand(text) : text;
      return (actual) => test(actual, operand);
    }
  }
}

function createFieldFilter(condition: Condition, values: string[], version: Version): RowFilter {
  const matchers = values.map((text) => createMatcher(condition, text, version));
  return (row) => {
    const actual = getByPath(row, condition.path);
    if (actual === undefined || (actual === null && condition.rules === '0')) return false;
    // A repeated parameter gives alternatives, but a repeated `ne` excludes all its values.
    return condition.operator === 'ne'
      ? matchers.every((matches) => matches(actual))
      : matchers.some((matches) => matches(actual));
  };
}

function someRowHas(rows: Iterable<Row>, path: string): boolean {
  for (const row of rows) {
    if (getByPath(row, path) !== undefined) return true;
  }
  return false;
}

/** `__delay` and its kin are for apimock, but a field of the rows may look alike, as `__v` does. */
function isOwnParameter(name: string, rows: Iterable<Row>): boolean {
  const field = /^__[a-z\d]+/i.exec(name)?.[0];
  return field !== undefined && !someRowHas(rows, field);
}

/** Returns undefined for a name that is no filter. */
function parseName(name: string, rows: Iterable<Row>, version: Version): Condition | undefined {
  const [, path = '', separator, operator = ''] = /^(.*)([:_])([a-zA-Z]+)$/s.exec(name) ?? [];
  if (separator === '_' && SUFFIXES_OF_VERSION_0.has(operator)) {
    return { path, operator, rules: operator === 'like' ? '0' : version };
  }
  // A field may itself have a name such as `logged_in` or `dc:title`.
  const equality: Condition = { path: name, operator: 'eq', rules: version };
  if (someRowHas(rows, name)) return equality;

  const isField = separator !== undefined && someRowHas(rows, path);
  if (OPERATORS.has(operator) && (separator === ':' || isField)) {
    return { path, operator, rules: '1' };
  }
  if (separator === ':' && isField) {
    throw new Problem(
      'UNPROCESSABLE_ENTITY',
      `The filter ${name} has an unknown operator. Available: ${OPERATOR_NAMES}.`,
    );
  }
  // 0.17 ignores a name that no row has. In 1.x, no row matches it.
  return version === '1' ? equality : undefined;
}

/** Reads filters such as `title=Fig`, `price:gt=5` and `price_gte=5`. */
export function parseFieldFilters(
  query: URLSearchParams,
  rows: Iterable<Row>,
  version: Version,
): RowFilter[] {
  const filters: RowFilter[] = [];
  for (const name of new Set(query.keys())) {
    if (RESERVED_NAME.test(name) || isOwnParameter(name, rows)) continue;
    const condition = parseName(name.replace(/\[\]$/, ''), rows, version);
    if (condition) filters.push(createFieldFilter(condition, query.getAll(name), version));
  }
  return filters;
}

/** Reads `q`, the search in all fields. */
export function parseSearch(query: URLSearchParams): RowFilter[] {
  const text = query.get('q');
  return text ? [createSearchFilter(text)] : [];
}
