import { getOutline, type Outline } from '../../schema/outline.ts';
import { marksSecret, type Secrecy } from '../../schema/secrets.ts';
import { childPlace, isSecretValue, type Place, type Policy, REDACTED, TOP } from './policy.ts';
import { closingQuote } from './text.ts';

export interface JsonSettings {
  policy: Policy;
  outline?: Outline;
  /** What is known of the whole document. */
  place?: Place;
  /** The JSON text that stands in for a number that is a credential. */
  numberPlaceholder: string;
  /** Looks into a string that is not itself a credential. */
  redactString(text: string): string;
}

interface Slot extends Place {
  outline: Outline;
}

/** An object or an array that is open. */
interface Container {
  slot: Slot;
  isArray: boolean;
  /** Where the next value goes. In an object it is undefined until the key has been read. */
  next: Slot | undefined;
  /** In `{"name": "password", "value": …}`, what the name says of the value. */
  label?: Secrecy;
}

const TOKEN = /["{}[\],]|-?\d[\d.eE+-]*|true|false|null|[^\s:]/g;
/** A smaller number, as in `"token": 42`, is a count or an index. */
const MIN_SECRET_DIGITS = 4;

function decode(literal: string): string {
  try {
    return literal.includes('\\') ? JSON.parse(literal) : literal.slice(1, -1);
  } catch {
    return literal.slice(1, -1);
  }
}

const withMark = (place: Place, outline: Outline): Slot => ({
  name: place.name,
  secrecy: outline.members.some(marksSecret) ? 'marked' : place.secrecy,
  outline,
});

function propertySlot({ slot, label }: Container, key: string, policy: Policy): Slot {
  const isLabelled = label !== undefined && label !== 'ordinary' && /^values?$/i.test(key);
  return withMark(
    isLabelled ? { name: key, secrecy: label } : childPlace(slot, key, policy),
    slot.outline.property(key),
  );
}

function isSecretNumber(digits: string, { secrecy }: Slot): boolean {
  return secrecy === 'marked' || (secrecy === 'secret' && digits.length >= MIN_SECRET_DIGITS);
}

/**
 * Hides the credentials in JSON or JSON Lines. It edits the text and does not parse it, so that all
 * else stays to the byte, at any depth. `isWellFormed` is false if it passed over something that is
 * not JSON.
 */
export function redactJson(
  text: string,
  settings: JsonSettings,
): { redacted: string; isWellFormed: boolean } {
  const { policy, redactString } = settings;
  const top = withMark(settings.place ?? TOP, settings.outline ?? getOutline(undefined));
  const open: Container[] = [];
  const tokens = new RegExp(TOKEN);
  let redacted = '';
  let copiedUpTo = 0;
  let isWellFormed = true;

  const replace = (start: number, replacement: string): void => {
    redacted += text.slice(copiedUpTo, start) + replacement;
    copiedUpTo = tokens.lastIndex;
  };

  const readString = (start: number, container: Container | undefined): void => {
    const end = closingQuote(text, '"', start + 1);
    tokens.lastIndex = Math.min(end + 1, text.length);
    const value = decode(`${text.slice(start, end)}"`);
    const slot = container ? container.next : top;
    if (container && !slot) container.next = propertySlot(container, value, policy);
    if (container && /^(name|key)$/i.test(slot?.name ?? '')) {
      container.label = policy.ofField(value);
    }
    // The tokens of a language model are words, most of them with a space in front.
    const isWord = slot?.name === 'token' && slot.secrecy !== 'marked' && value.startsWith(' ');
    const safe =
      slot && !isWord && isSecretValue(value, slot.secrecy, policy)
        ? REDACTED
        : redactString(value);
    // A string that was cut off gets no closing quote that it did not have.
    if (safe !== value) {
      replace(start, JSON.stringify(safe).slice(0, end < text.length ? undefined : -1));
    }
  };

  for (let match = tokens.exec(text); match; match = tokens.exec(text)) {
    const [token] = match;
    const container = open.at(-1);
    const slot = container?.next ?? top;
    if (token === '"') readString(match.index, container);
    else if (token === '{') open.push({ slot, isArray: false, next: undefined });
    else if (token === '[') {
      open.push({ slot, isArray: true, next: withMark(slot, slot.outline.item()) });
    } else if (token === '}' || token === ']') open.pop();
    else if (token === ',') {
      if (container && !container.isArray) container.next = undefined;
    } else if (/\d/.test(token)) {
      if (isSecretNumber(token, slot)) replace(match.index, settings.numberPlaceholder);
    } else if (token.length === 1) isWellFormed = false;
  }
  return { redacted: redacted + text.slice(copiedUpTo), isWellFormed };
}
