// Compares what was written with what is read back.
import {
  asObject,
  canonicalJson,
  getOwn,
  isObject,
  type JsonObject,
  stringifyJson,
} from '../../../base/json.ts';
import type { Certainty } from './edge-values.ts';

export interface Difference {
  name: string;
  expected: string;
  found: string;
  certainty: Certainty;
}

const show = (value: unknown): string =>
  value === undefined ? 'none' : stringifyJson(value).slice(0, 60);
const isPlain = (value: unknown): boolean =>
  value === null || (typeof value !== 'object' && value !== undefined);
const isEmpty = (value: unknown): boolean => !value;
const toLetters = (value: unknown): string =>
  String(value)
    .toLowerCase()
    .replace(/&#?\w+;|<[^>]*>|[^\p{L}\p{N}]/gu, '');
/** The server keeps these itself. */
const MOVING_NAME =
  /updated|modified|changed|edited|version|revision|etag|count|pass|secret|token/i;

/** Backends trim and escape texts, change their case, and write times and numbers in their own way. */
function isSame(sent: unknown, stored: unknown): boolean {
  if (sent === stored || (isEmpty(sent) && isEmpty(stored))) return true;
  if (typeof sent === 'number') return Number(stored) === sent;
  if (typeof sent !== 'string' || stored === null) return String(sent) === String(stored);
  if (/^\d{4}-\d\d-\d\d/.test(sent))
    return !(Math.abs(Date.parse(sent) - Date.parse(String(stored))) >= 24 * 3_600_000);
  return toLetters(sent) === toLetters(stored);
}

/** A text that is cut short, or whose letters have become question marks, is no normal form. */
function isDamaged(sent: unknown, stored: unknown): boolean {
  if (typeof sent !== 'string' || typeof stored !== 'string' || stored === '') return false;
  const hasLostLetters = /[^\0-\x7f]/.test(sent) && /[?\ufffd]|Ã|Ð/.test(stored);
  return sent.startsWith(stored) || hasLostLetters;
}

export interface Write {
  sent: JsonObject;
  /** The item as the answer to the write shows it. */
  echoed: JsonObject;
  /** The item before an update, or else an item that was made without this case's change. */
  before: JsonObject;
  /** The one field in which the write differs from a plain one. */
  changed: string | undefined;
}

/** Lists the plain fields of a write that the item does not have. */
export function findLostValues(
  { sent, echoed, before, changed }: Write,
  stored: JsonObject,
): Difference[] {
  return Object.entries(sent).flatMap(([name, value]) => {
    const own = getOwn(stored, name);
    if (!isPlain(value) || !isPlain(own) || MOVING_NAME.test(name) || isSame(value, own)) return [];
    const isContradicted = Object.hasOwn(echoed, name) && getOwn(echoed, name) === value;
    // An empty value often means "leave it as it is".
    const isIgnored =
      (name === changed || /^(name|title)$/.test(name)) &&
      own === getOwn(before, name) &&
      value !== '';
    const isCertain = isContradicted || isIgnored || isDamaged(value, own);
    return {
      name,
      expected: `the value that was written, ${show(value)}`,
      found: show(own),
      certainty: isCertain ? 'certain' : 'doubtful',
    };
  });
}

/** Lists the fields that an update has changed, though it did not send them. */
export function findSideEffects(
  { sent, before }: Write,
  stored: JsonObject,
  kept: readonly string[],
): Difference[] {
  return kept.flatMap((name) => {
    const [old, own] = [getOwn(before, name), getOwn(stored, name)];
    const isUntouched =
      old === undefined || isObject(old) || canonicalJson(old) === canonicalJson(own ?? null);
    if (Object.hasOwn(asObject(sent), name) || isUntouched || MOVING_NAME.test(name)) return [];
    // A field that gets its first value may follow from the one that was sent.
    const certainty = isEmpty(old) && old !== false ? 'guess' : 'certain';
    return {
      name,
      expected: `${show(old)} as before an update of other fields`,
      found: show(own),
      certainty,
    };
  });
}
