// Helpers for data buckets, global variables, the process's variables and the response's status.

import { isObject } from '../../../../../base/json.ts';
import { Problem } from '../../../../../core/http/problem.ts';
import { getPlatform } from '../../../../../core/platform/platform.ts';
import type { Bucket } from '../environment.ts';
import type { Session } from '../session.ts';
import { findValue, getByPath, getChild, splitPath, withValue } from '../value-paths.ts';
import { type MockoonHelpers, printRaw, toText } from './helper.ts';

const VARIABLE_PREFIX = 'MOCKOON_';
/** A request may choose the name of a global variable, so their number needs a limit. */
const MAX_GLOBALS = 10_000;

function add(old: unknown, step: unknown, sign: number): unknown {
  const sum = Number(old) + sign * Number(step || 1);
  return Number.isNaN(sum) ? old : sum;
}

/** Each returns the value that takes the place of the old one. */
const OPERATIONS: Record<string, (old: unknown, value: unknown) => unknown> = {
  set: (_, value) => value,
  merge: (old, value) => (isObject(old) && isObject(value) ? { ...old, ...value } : value),
  push: (old, value) => (Array.isArray(old) ? [...old, value] : old),
  del: () => undefined,
  inc: (old, step) => add(old, step, 1),
  dec: (old, step) => add(old, step, -1),
  invert: (old) => (typeof old === 'boolean' ? !old : old),
};

/** A bucket is found by its id, or by any part of its name. */
function findBucket({ environment }: Session, wanted: unknown): Bucket | undefined {
  if (wanted === undefined) return undefined;
  const text = String(wanted);
  return environment.buckets.find(
    ({ id, name }) => id === text || name.toLowerCase().includes(text.toLowerCase()),
  );
}

function readData(session: Session, [name, path]: unknown[]): unknown {
  const bucket = findBucket(session, name);
  return bucket && findValue(session.readBucket(bucket), path, '');
}

/** What is stored must be JSON, so that it is the same on every replica. */
const toStored = (value: unknown): unknown =>
  value === undefined ? undefined : JSON.parse(JSON.stringify(value));

export const STATE_HELPERS: MockoonHelpers = {
  data: (args, { session }) => {
    const value = readData(session, args);
    return value === undefined ? '' : printRaw(value);
  },
  dataRaw: (args, { session }) => readData(session, args),
  setData([operation, name, path, value], { session }) {
    const bucket = findBucket(session, name);
    if (!bucket) return;
    const data = session.readBucket(bucket);
    const operate = OPERATIONS[Object.hasOwn(OPERATIONS, `${operation}`) ? `${operation}` : 'set'];
    const changed = operate?.(getByPath(data, toText(path)), toStored(value));
    session.writeBucket(bucket, withValue(data, splitPath(toText(path)), changed));
  },
  setGlobalVar([name, value], { session, args }) {
    if (args.length < 2) return;
    const globals = { ...session.globals, [String(name)]: toStored(value) };
    if (Object.keys(globals).length > MAX_GLOBALS) {
      throw new Problem('LIMIT_REACHED', `There can be ${MAX_GLOBALS} global variables.`);
    }
    session.globals = globals;
  },
  getGlobalVar([name, path, given], { session }) {
    const fallback = given ?? '';
    const value = getChild(session.globals, String(name));
    return value === undefined ? fallback : findValue(value, path, fallback);
  },
  getEnvVar([name, fallback = '']) {
    const text = toText(name);
    const fullName = text.startsWith(VARIABLE_PREFIX) ? text : VARIABLE_PREFIX + text;
    return getPlatform().system?.variable(fullName) ?? fallback;
  },
  status([code], { session }) {
    const status = Number.parseInt(toText(code), 10);
    if (status >= 200 && status <= 999) session.status = status;
  },
};
