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

/** What goes wrong, and for which requests. */
export interface ChaosRule {
  id: string;
  /** Without it, the rule is for every request. */
  operation?: string;
  /** How many more requests it strikes. Without it, there is no end. */
  times?: number;
  /** The share of the requests that it strikes, from 0 to 1. */
  rate?: number;
  /** The least and the most milliseconds. */
  delay?: [number, number];
  status?: number;
  /** Answers with this named example of the operation. */
  example?: string;
  retryAfter?: number;
  fault?: 'reset' | 'hang';
}

export const CHAOS: Table<ChaosRule> = { name: 'chaos', isBroadcast: true };
export const MAX_RULES = 1000;

const numberIn = (min: number, max: number, isWhole: boolean) => (value: unknown) =>
  typeof value === 'number' && value >= min && value <= max && (!isWhole || Number.isInteger(value))
    ? value
    : undefined;
const text = (value: unknown): string | undefined =>
  typeof value === 'string' ? value : undefined;

const FIELDS: Record<keyof ChaosRule, [needs: string, read: (value: unknown) => unknown]> = {
  id: ['a text', text],
  operation: ['an operationId, or a method and a path', text],
  times: ['a whole number above 0', numberIn(1, Infinity, true)],
  rate: ['a number from 0 to 1', numberIn(0, 1, false)],
  delay: [
    'milliseconds, or a range such as "100-500", up to ten minutes',
    (value) => parseRange(value, MAX_DELAY_MS),
  ],
  status: ['a status from 200 to 599', numberIn(200, 599, true)],
  example: ['the name of an example', text],
  retryAfter: ['a whole number of seconds', numberIn(0, Infinity, true)],
  fault: [
    '"reset" or "hang"',
    (value) => (value === 'reset' || value === 'hang' ? value : undefined),
  ],
};

function exampleNames(operations: Operation[], status: number | undefined): string[] {
  const responses = operations.flatMap(({ details }) =>
    status === undefined ? details().responses : (findResponse(details().responses, status) ?? []),
  );
  const examples = responses.flatMap(({ content }) => content.flatMap((media) => media.examples));
  return [...new Set(examples.flatMap(({ name }) => name ?? []))];
}

/** Throws a Problem that says what is wrong with a rule. */
export function readChaosRule(given: unknown, contract: Contract): ChaosRule {
  const refuse = (reason: string): Problem => new Problem('UNPROCESSABLE_ENTITY', reason);
  if (!isObject(given))
    throw refuse('A chaos rule must be an object, such as {"status": 503, "times": 2}.');
  const entries = Object.entries(given).map(([key, value]) => {
    if (!Object.hasOwn(FIELDS, key))
      throw refuse(`A chaos rule has no field "${key}".${didYouMean(key, Object.keys(FIELDS))}`);
    const [needs, read] = FIELDS[key as keyof ChaosRule];
    if (read(value) === undefined) throw refuse(`"${key}" must be ${needs}.`);
    return [key, read(value)];
  });
  const rule: ChaosRule = { id: crypto.randomUUID(), ...Object.fromEntries(entries) };
  if (rule.retryAfter !== undefined) rule.status ??= 429;
  if (!(rule.delay ?? rule.status ?? rule.fault ?? rule.example))
    throw refuse('A chaos rule needs a "delay", a "status", an "example" or a "fault".');
  const operation =
    rule.operation === undefined ? undefined : findOperation(contract, rule.operation);
  if (rule.example !== undefined) {
    const names = exampleNames(operation ? [operation] : contract.operations, rule.status);
    const help =
      didYouMean(rule.example, names) || ` There are: ${formatList(names, 'and') || 'none'}.`;
    if (!names.includes(rule.example))
      throw refuse(`There is no such example as "${rule.example}".${help}`);
  }
  return operation ? { ...rule, operation: operation.name } : rule;
}
