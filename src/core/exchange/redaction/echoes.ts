import { textFromBase64 } from '../../../base/bytes.ts';
import { looksSecret } from '../../schema/secrets.ts';
import { REDACTED } from './policy.ts';

/** A shorter text would turn up in ordinary data by chance. */
const MIN_LENGTH = 8;
/** Each one costs a pass over the body. */
const MAX_SPELLINGS = 64;
/**
 * A cookie this long is a key, whatever its name. Shorter ones are mostly settings, such as
 * `theme=light-blue`.
 */
const MIN_COOKIE_LENGTH = 20;

/**
 * The credentials of one exchange, to hide them where they come back under another name, or in a
 * message.
 */
export class Echoes {
  readonly #spellings = new Set<string>();

  add(secret: string): void {
    if (
      secret.length < MIN_LENGTH ||
      this.#spellings.size >= MAX_SPELLINGS ||
      secret.includes(REDACTED)
    ) {
      return;
    }
    // Digits alone may be part of a number, and "password" is also the name of its field.
    if (/^[\d\s.:+-]*$/.test(secret) || /^(password|undefined)$/i.test(secret)) return;
    this.#spellings.add(secret);
    if (/^[\w.-]*$/.test(secret)) return;
    const inJson = JSON.stringify(secret).slice(1, -1);
    const inUrl = new URLSearchParams({ '': secret }).toString().slice(1);
    for (const spelling of [inJson, inJson.replaceAll('/', '\\/'), inUrl]) {
      this.#spellings.add(spelling);
    }
  }

  /** Adds the parts of a header that are credentials by themselves. */
  addHeader(name: string, value: string): void {
    if (/cookie$/i.test(name)) {
      for (const pair of value.split(';', /^set-/i.test(name) ? 1 : undefined)) {
        const equals = pair.indexOf('=');
        const content = pair
          .slice(equals + 1)
          .trim()
          .replace(/^"|"$/g, '');
        if (content.length >= MIN_COOKIE_LENGTH || looksSecret(pair.slice(0, equals).trim())) {
          this.add(content);
        }
      }
      return;
    }
    const [, scheme = '', credentials = value] = /^(\w+) +(\S+)$/.exec(value) ?? [];
    this.add(credentials);
    if (scheme.toLowerCase() === 'basic') {
      this.add(textFromBase64(credentials).replace(/^[^:]*:/, ''));
    }
  }

  list(): string[] {
    return [...this.#spellings];
  }

  hide(text: string): string {
    let safe = text;
    for (const spelling of this.#spellings) safe = safe.replaceAll(spelling, REDACTED);
    return safe;
  }

  /**
   * A message quotes only the start of a long value, and may so end in the start of a credential.
   */
  hideInMessage(message: string): string {
    let safe = this.hide(message);
    for (const spelling of this.#spellings) {
      const start = safe.indexOf(spelling.slice(0, MIN_LENGTH));
      const end = safe.indexOf('"…', start);
      if (start >= 0 && end >= 0 && spelling.startsWith(safe.slice(start, end))) {
        safe = safe.slice(0, start) + REDACTED + safe.slice(end);
      }
    }
    return safe;
  }
}
