import { getOrCreate } from '../../base/memo.ts';
import { snakeCase } from '../../base/names.ts';
import type { Schema } from './schema.ts';

/**
 * How likely a field is to hold a credential. It is `marked` by the spec, `secret` by its name, or
 * `suspect`. A name such as `session` or `signature` holds a credential in one API and plain data
 * in the next, so the value of a suspect field decides.
 */
export type Secrecy = 'marked' | 'secret' | 'suspect' | 'ordinary';

/** Joins patterns that are separated by white space into one alternation. */
const anyOf = (words: string): string => `(?:${words.trim().split(/\s+/).join('|')})`;

const CREDENTIAL = anyOf(`
  passw(?:or)?d pass_?phrase pass_?code secret token credential
  (?:api|access|secret|private|signing|session|subscription)_?key
  (?:auth|app|master|encryption|license|account|shared)_?key`);

const SECRET_ENDING = new RegExp(
  `(?:${CREDENTIAL}|${anyOf(`
    passwords secrets credentials api_?keys authorization cookie jwt
    jsessionid sessid client_assertion code_verifier saml_?response
    (?:^|_)(?:pwd|otp|bearer|csrf|xsrf)`)})$`,
);

const SUSPECT_ENDING = new RegExp(
  `${anyOf(`
    tokens cookies session session_?id signature authentication
    (?:auth|authorization|recovery|backup|device)_codes? (?:payment|method|card)_nonce
    (?:^|_)(?:auth|sig|pass) ^sid connect_sid`)}$`,
);

const CREDENTIAL_WORD = new RegExp(`(?:^|_)${CREDENTIAL}_`);

/** `password_confirmation`, `token_value` and `password2` are still the credential itself. */
const VARIANT_ENDING =
  /(?:_?\d+|_(?:value|string|hash|confirm|confirmation|again|plain|raw|base|header|new|old))+$/;

/** Cursors, counts and switches that only mention a credential. */
const HARMLESS = new RegExp(
  anyOf(`
    (?:page|next|prev|previous|continuation|sync|paging|pagination|cursor)_?token$
    ^(?:max|min|total|num|has|is)_ _per_token$ (?:allow|with)_credentials$`),
);

/** These endings describe a credential without holding it, as in `token_type`. */
const DESCRIPTIVE_ENDING = new RegExp(
  `(?:^|_)${anyOf(`
    ids? uuid names? username login user owner email title label description note comment
    message error types? kind format method algorithm alg provider status state scopes?
    permissions? policy version at on date time expiry expires expiration in ttl lifetime
    count length limit size usage amount currency urls? uri href endpoint path domain address
    symbol prefix hint strength ref arn supported`)}$`,
);

export const isDescriptiveName = (name: string): boolean => DESCRIPTIVE_ENDING.test(toWords(name));

/** Turns `JWTToken` into `jwt_token`. Only the end of a very long name is read. */
function toWords(name: string): string {
  const separated = name
    .slice(-100)
    .replace(/([A-Z])([A-Z][a-z]{2})/g, '$1_$2')
    .replaceAll(' ', '_');
  return snakeCase(separated).replace(/^_|_$/g, '');
}

function classify(name: string): Secrecy {
  const words = toWords(name).replace(VARIANT_ENDING, '');
  if (HARMLESS.test(words)) return 'ordinary';
  if (SECRET_ENDING.test(words)) return 'secret';
  if (SUSPECT_ENDING.test(words)) return 'suspect';
  return CREDENTIAL_WORD.test(words) && !DESCRIPTIVE_ENDING.test(words) ? 'suspect' : 'ordinary';
}

const MAX_CACHED_NAMES = 5000;
const classified = new Map<string, Secrecy>();

/** Classifies a name by what it means in most APIs. Its last word matters most. */
export function classifyName(name: string): Secrecy {
  if (name.length > 100) return classify(name);
  if (classified.size > MAX_CACHED_NAMES) classified.clear();
  return getOrCreate(classified, name, () => classify(name));
}

export const looksSecret = (name: string | number): boolean =>
  typeof name === 'string' && classifyName(name) !== 'ordinary';

/** Whether a text could be a key. Sentences, small numbers, dates and URLs cannot. */
export function looksOpaque(text: string): boolean {
  if (/\s|^\d{4}-\d\d-\d\d(?:T|$)|^https?:\/\//.test(text)) return false;
  if (/^[\d.-]*$/.test(text)) return text.length >= 12;
  return text.length >= 8 || (text.length >= 6 && /\d/.test(text));
}

export const marksSecret = ({ rules }: Schema): boolean =>
  rules.format === 'password' || rules.writeOnly === true;
