import { isObject } from '../../base/json.ts';
import { didYouMean } from '../../base/nearest.ts';
import { parseRange } from '../../base/quantity.ts';
import { formatList } from '../../base/wording.ts';
import { findOperation } from '../../core/contract/find-operation.ts';
import type { Contract } from '../../core/contract/load.ts';
import { findResponse, type Operation } from '../../core/contract/model.ts';
import { MAX_DELAY_MS } from '../../core/exchange/pause.ts';
import { Problem } from '../../core/http/problem.ts';
import type { Table } from '../../core/store/store.ts';

/** Describes a delay or a failure, and the requests that it applies to. */
export interface ChaosRule {
  id: string;
  /** Without it, the rule applies to every request. */
  operation?: string;
  /** How many more requests the rule applies to. Without it, the rule never expires. */
  times?: number;
  /** The fraction of requests that the rule applies to, from 0 to 1. */
  rate?: number;
  /** The minimum and maximum delay, in milliseconds. */
  delay?: [number, number];
  status?: number;
  /** Answers with this named example of the operation. */
  example?: string;
  /** The value of the Retry-After header, in seconds. */
  retryAfter?: number;
  fault?: 'reset' | 'hang';
}

export const CHAOS: Table<ChaosRule> = { name: 'chaos', isBroadcast: true };
export const MAX_RULES = 1000;

interface FieldParser {
  /** Completes the message `"field" must be …`. */
  expected: string;
  /** Returns undefined for an invalid value. */
  parse(value: unknown): unknown;
}

function numberBetween(min: number, max: number): FieldParser['parse'] {
  return (value) => (typeof value === 'number' && value >= min && value <= max ? value : undefined);
}

function integerBetween(min: number, max: number): FieldParser['parse'] {
  const parseNumber = numberBetween(min, max);
  return (value) => (Number.isInteger(value) ? parseNumber(value) : undefined);
}

const parseString = (value: unknown): string | undefined =>
  typeof value === 'string' ? value : undefined;

const FIELDS: Record<keyof ChaosRule, FieldParser> = {
  id: { expected: 'a string', parse: parseString },
  operation: { expected: 'an operationId, or a method and a path', parse: parseString },
  times: { expected: 'a whole number above 0', parse: integerBetween(1, Infinity) },
  rate: { expected: 'a number from 0 to 1', parse: numberBetween(0, 1) },
  delay: {
    expected: 'milliseconds, or a range such as "100-500", up to ten minutes',
    parse: (value) => parseRange(value, MAX_DELAY_MS),
  },
  status: { expected: 'a status from 200 to 599', parse: integerBetween(200, 599) },
  example: { expected: 'the name of an example', parse: parseString },
  retryAfter: { expected: 'a whole number of seconds', parse: integerBetween(0, Infinity) },
  fault: {
    expected: '"reset" or "hang"',
    parse: (value) => (value === 'reset' || value === 'hang' ? value : undefined),
  },
};

const invalidRule = (reason: string): Problem => new Problem('UNPROCESSABLE_ENTITY', reason);

function parseField(key: string, value: unknown): unknown {
  if (!Object.hasOwn(FIELDS, key)) {
    const suggestion = didYouMean(key, Object.keys(FIELDS));
    throw invalidRule(`A chaos rule has no field "${key}".${suggestion}`);
  }
  const { expected, parse } = FIELDS[key as keyof ChaosRule];
  const parsed = parse(value);
  if (parsed === undefined) throw invalidRule(`"${key}" must be ${expected}.`);
  return parsed;
}

function listExampleNames(operations: Operation[], status: number | undefined): string[] {
  const responses = operations.flatMap(({ details }) =>
    status === undefined ? details().responses : (findResponse(details().responses, status) ?? []),
  );
  const examples = responses.flatMap(({ content }) => content.flatMap((media) => media.examples));
  return [...new Set(examples.flatMap(({ name }) => name ?? []))];
}

function assertExampleExists(example: string, available: string[]): void {
  if (available.includes(example)) return;
  const quoted = available.map((name) => `"${name}"`);
  const list = formatList(quoted, 'and') || 'none';
  const hint = didYouMean(example, available) || ` Available: ${list}.`;
  throw invalidRule(`No example named "${example}".${hint}`);
}

/** An invalid rule throws a Problem that says what is wrong with it. */
export function parseChaosRule(definition: unknown, contract: Contract): ChaosRule {
  if (!isObject(definition)) {
    throw invalidRule('A chaos rule must be an object, such as {"status": 503, "times": 2}.');
  }
  const fields = Object.entries(definition).map(([key, value]) => [key, parseField(key, value)]);
  const rule: ChaosRule = { id: crypto.randomUUID(), ...Object.fromEntries(fields) };
  if (rule.retryAfter !== undefined) rule.status ??= 429;

  const hasEffect = rule.delay || rule.status || rule.fault || rule.example;
  if (!hasEffect) {
    throw invalidRule('A chaos rule needs a "delay", a "status", an "example" or a "fault".');
  }

  const operation =
    rule.operation === undefined ? undefined : findOperation(contract, rule.operation);
  if (rule.example !== undefined) {
    const operations = operation ? [operation] : contract.operations;
    assertExampleExists(rule.example, listExampleNames(operations, rule.status));
  }
  // An operation can be named in several ways, and requests are compared with its canonical name.
  return operation ? { ...rule, operation: operation.name } : rule;
}
