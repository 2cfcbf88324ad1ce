// Compares what was written with what is read back.
import {
  asObject,
  canonicalJson,
  getOwn,
  isObject,
  type JsonObject,
  stringifyJson,
} from '../../../base/json.ts';
import type { Outline } from '../../../core/schema/outline.ts';
import { allowsNull, type Certainty } from './edge-values.ts';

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
const PROSE_NAME =
  /(name|title|description|body|content|text|summary|notes?|comment|bio|message|subject)$/i;
const isDescribed = (outline: Outline): boolean =>
  (outline.find('enum') ??
    outline.find('format') ??
    outline.find('pattern') ??
    outline.find('maxLength')) !== undefined;
const isSwitch = (outline: Outline): boolean =>
  outline.types.has('boolean') || outline.find('enum') !== undefined;
/** The server keeps these itself. */
const MOVING_NAME =
  /updated|modified|changed|edited|version|revision|etag|count|pass|secret|token/i;

/**
 * Backends trim and escape texts, change their case, and write times and numbers in their own way.
 */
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
  /** The schema of the request's body. */
  outline: Outline;
  /** The schema of the answer's body. */
  shown: Outline;
  /** The item as the answer to the write shows it. */
  echoed: JsonObject;
  /** The item before an update, or else an item that was made without this case's change. */
  before: JsonObject;
  /** The one field in which the write differs from a plain one. */
  changed: string | undefined;
}

/** Lists the plain fields of a write that the item does not have. */
export function findLostValues(
  { sent, outline, shown, echoed, before, changed }: Write,
  stored: JsonObject,
): Difference[] {
  return Object.entries(sent).flatMap(([name, value]) => {
    const own = getOwn(stored, name);
    if (
      !isPlain(value) ||
      !isPlain(own) ||
      MOVING_NAME.test(name) ||
      /created/i.test(name) ||
      isSame(value, own)
    )
      return [];
    const isContradicted = Object.hasOwn(echoed, name) && getOwn(echoed, name) === value;
    // A made-up text may be no value that the field can have, and then a backend may drop it.
    const isMadeUp =
      typeof value === 'string' && !PROSE_NAME.test(name) && !isDescribed(outline.property(name));
    // For a field that cannot be empty, null means "leave it as it is".
    const cannotBeNull = value === null && !allowsNull(shown.property(name));
    if ((isMadeUp || cannotBeNull) && !isContradicted) return [];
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
  { sent, outline, before, changed }: Write,
  stored: JsonObject,
  kept: readonly string[],
): Difference[] {
  return kept.flatMap((name) => {
    const [old, own] = [getOwn(before, name), getOwn(stored, name)];
    const isUntouched =
      old === undefined || isObject(old) || canonicalJson(old) === canonicalJson(own ?? null);
    if (Object.hasOwn(asObject(sent), name) || isUntouched || MOVING_NAME.test(name)) return [];
    // A field that gets its first value may follow from the one that was sent.
    if (isEmpty(old) && old !== false) return [];
    // So may any field follow from a switch, as `closed_at` does from `state`.
    const switches =
      changed === undefined
        ? Object.keys(sent).filter((key) => sent[key] !== before[key])
        : [changed];
    const certainty = switches.some((key) => isSwitch(outline.property(key)))
      ? 'doubtful'
      : 'certain';
    return {
      name,
      expected: `${show(old)} as before an update of other fields`,
      found: show(own),
      certainty,
    };
  });
}
