import {
  getOwn,
  isObject,
  MAX_NESTING,
  nestsDeeperThan,
  tryParseJson,
} from '../../../base/json.ts';
import { Problem } from '../../../core/http/problem.ts';
import type { RowFilter } from '../page.ts';
import { OPERATOR_NAMES, OPERATORS } from './operators.ts';

type Test = (value: unknown) => boolean;

function refuse(place: string, expected: string): never {
  throw new Problem('UNPROCESSABLE_ENTITY', `${place} must be ${expected}.`);
}

function compileAlternatives(conditions: unknown, place: string): Test {
  if (!Array.isArray(conditions)) refuse(place, 'a list of conditions');
  const tests = conditions.map((condition, i) => compileFields(condition, `${place}[${i}]`));
  return (value) => tests.some((test) => test(value));
}

/** A condition has either operators, or conditions for the fields of a nested object. */
function compileCondition(condition: unknown, place: string): Test {
  if (!isObject(condition)) {
    refuse(place, `an object such as {"eq": 1}, with any of ${OPERATOR_NAMES}`);
  }
  const tests = Object.entries(condition).map(([name, operand]): Test => {
    const operator = OPERATORS.get(name);
    if (!operator) return compileField(name, operand, place);
    return (value) => value !== undefined && operator(value, operand);
  });
  return (value) => tests.every((test) => test(value));
}

function compileField(name: string, condition: unknown, parentPlace: string): Test {
  const place = `${parentPlace}.${name}`;
  if (name === 'or') return compileAlternatives(condition, place);
  const test = compileCondition(condition, place);
  return (value) => isObject(value) && test(getOwn(value, name));
}

function compileFields(fields: unknown, place: string): Test {
  if (!isObject(fields)) refuse(place, 'a JSON object, such as {"price": {"gt": 5}}');
  const tests = Object.entries(fields).map(([name, value]) => compileField(name, value, place));
  return (value) => tests.every((test) => test(value));
}

/** Reads `_where`, such as `{"or": [{"price": {"lt": 5}}, {"shop": {"city": {"eq": "Oslo"}}}]}`. */
export function parseWhere(query: URLSearchParams): RowFilter[] {
  const text = query.get('_where');
  if (!text) return [];
  const where = tryParseJson(text);
  if (nestsDeeperThan(where, MAX_NESTING)) refuse('_where', `at most ${MAX_NESTING} levels deep`);
  return [compileFields(where, '_where')];
}
