import { getOwn, type JsonObject } from '../../base/json.ts';
import { getOrCreate } from '../../base/memo.ts';
import type { Contract } from '../../core/contract/load.ts';
import { REDACTED } from '../../core/exchange/redaction/policy.ts';
import { Redactor } from '../../core/exchange/redaction/redactor.ts';
import { NO_BODY } from '../../core/http/message.ts';
import { parseForm, percentDecode } from '../../core/http/url-encoding.ts';
import { looksOpaque } from '../../core/schema/secrets.ts';
import { readBody } from './bodies.ts';
import type { Call } from './call.ts';

/** A shorter text would turn up inside ordinary data by chance, so it counts only as a whole. */
const PREFIX_LENGTH = 8;

const LOGIN_PATH = /token|log-?in|sign-?in|auth\b|oauth|session|verify|otp|mfa|2fa/i;

function splitTarget(target: string): unknown {
  const [path = '', ...query] = target.split('?');
  return [path.split('/').map(percentDecode), Object.fromEntries(parseForm(query.join('?')))];
}

/**
 * The credentials of all calls so far. A token from one answer may come back in another call,
 * under a name that gives nothing away.
 */
export class Secrets {
  readonly #all = new Set<string>();
  readonly #byPrefix = new Map<string, string[]>();

  collect({ request, reply }: Call, contract: Contract): void {
    const [route] = contract.router.match(request.method, request.path, request.query).routes;
    const redactor = new Redactor({ contract, route, request, reply });
    for (const [side, message] of [
      ['request', request],
      ['response', reply],
    ] as const) {
      const { headers, body = NO_BODY } = redactor.message(side);
      this.#addDifferences(message.headers, redactor.headers(message.headers));
      this.#addDifferences(readBody(message)?.value, readBody({ headers, body })?.value);
    }
    this.#addDifferences(splitTarget(request.target), splitTarget(redactor.target()));
    if (LOGIN_PATH.test(request.path)) this.#addOpaqueValues(readBody(request)?.value);
    for (const credential of redactor.listCredentials()) this.#add(credential);
  }

  /** Whether a value is a credential or has one in it. */
  covers(value: unknown): boolean {
    const text = String(value);
    if (this.#all.has(text) || text.includes(REDACTED)) return true;
    for (let i = 0; i + PREFIX_LENGTH <= text.length; i++) {
      const candidates = this.#byPrefix.get(text.slice(i, i + PREFIX_LENGTH));
      if (candidates?.some((secret) => text.startsWith(secret, i))) return true;
    }
    return false;
  }

  #add(secret: string): void {
    if (secret === '' || this.#all.has(secret)) return;
    this.#all.add(secret);
    // A password such as "password" must not make a secret of every name that has this word.
    if (secret.length < PREFIX_LENGTH || /^[a-z]{1,15}$/i.test(secret)) return;
    getOrCreate(this.#byPrefix, secret.slice(0, PREFIX_LENGTH), () => []).push(secret);
  }

  /** What is traded for a token is a credential, even under a name such as `code` or `sign`. */
  #addOpaqueValues(body: unknown): void {
    if (typeof body === 'object' && body !== null) {
      for (const child of Object.values(body)) this.#addOpaqueValues(child);
    } else if (typeof body === 'string' && /\d/.test(body) && looksOpaque(body)) {
      this.#add(body);
    }
  }

  /** Whatever the redactor has changed is a credential. */
  #addDifferences(raw: unknown, safe: unknown): void {
    if (typeof raw !== 'object' || raw === null) {
      const isValue = ['string', 'number', 'bigint'].includes(typeof raw);
      if (isValue && raw !== safe) this.#add(String(raw));
      return;
    }
    const isComparable = typeof safe === 'object' && safe !== null;
    for (const [key, child] of Object.entries(raw)) {
      if (isComparable && !Array.isArray(raw) && !Object.hasOwn(safe, key)) this.#add(key);
      this.#addDifferences(child, isComparable ? getOwn(safe as JsonObject, key) : undefined);
    }
  }
}
