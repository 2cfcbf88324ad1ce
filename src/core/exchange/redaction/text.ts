import { formDecode } from '../../http/url-encoding.ts';
import { looksOpaque, type Secrecy } from '../../schema/secrets.ts';
import { isSecretValue, type Policy, REDACTED } from './policy.ts';

/** Credentials that show what they are, under whatever name. Each match is replaced whole. */
const SELF_EVIDENT = new RegExp(
  [
    // A JSON Web Token.
    /(?<![\w-])eyJ[\w-]{8,}\.[\w-]{2,}\.[\w.-]*/,
    /-----BEGIN [A-Z ]{0,30}PRIVATE KEY-----[^-]*(?:-----END [A-Z ]{0,30}PRIVATE KEY-----)?/,
    // The keys of GitHub, GitLab, Stripe, Slack, Google, OpenAI and Anthropic.
    /(?<![\w-])(?:gh[pousr]_|github_pat_|glpat-|[sr]k_(?:live|test)_|xox[abpr]-|AIza|sk-(?=[\w-]{32}))[\w-]{16,}/,
    // The password in a URL.
    /(?<=:\/\/[^\s/:@"<>]{0,100}:)[^\s/@"<>]{1,200}(?=@)/,
    // Prose such as "Bearer authentication" has letters only.
    /(?<=\b[Bb]earer )(?![A-Za-z]{1,19}\b(?![-_.~+/]\w))[\w.~+/-]{6,}=*/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'g',
);

/**
 * A name and what joins it to its value: `a=`, `a: `, `"a":`, `\"a\":`, or `a%3D` in an encoded
 * URL.
 */
const NAME_AND_SEPARATOR =
  /(?:(?<=%3F|%26)([\w.-]{1,80})%3D)|(?<![\w.[\]-])([\w.[\]-]{1,80})(\\*["']|&quot;)?([ \t]{0,8}(?:=>?|:)[ \t]{0,8})/gi;

const OPENING_QUOTE = /\\*["']|&quot;/y;
const BARE_VALUE = /(?:[^\s&"'<>\\#,;]|[,;](?![\s,;]|$|[\w-]{1,40}=)){0,4096}/y;
const MATRIX_VALUE = /[^\s&"'<>\\#;/?]*/y;
const ENCODED_VALUE = /(?:(?!%26)[\w.~%+-]){0,4096}/y;
const REST_OF_LINE = /[^\r\n"\\<]*/y;
/** What follows a name in source code is an expression, and hiding it would break the script. */
const CODE =
  /^(?:[=!]$|=|![01]|[({[]|[\w$.]+\(|(?:await|new|null|true|false|undefined|function)\b|(?:this|[a-z])\.[a-zA-Z_$]+\b)/;
const JSON_LITERAL = /^(?:true|false|null|[[{]|\d{1,3}\b)/;

function matchFrom(pattern: RegExp, text: string, start: number): string {
  pattern.lastIndex = start;
  return pattern.exec(text)?.[0] ?? '';
}

/**
 * The position of the quote that closes a value. One that has more backslashes before it is part of
 * the value.
 */
export function closingQuote(text: string, quote: string, start: number): number {
  for (let at = text.indexOf(quote, start); at >= 0; at = text.indexOf(quote, at + 1)) {
    let backslashes = 0;
    while (text[at - backslashes - 1] === '\\') backslashes++;
    if (backslashes % (2 * quote.length) === 0) return at;
  }
  return text.length;
}

/**
 * Where the value lies that follows a name. Undefined if it is rather prose, as in "password: too
 * short".
 */
function findValue(
  match: RegExpExecArray,
  isDocument: boolean,
): [start: number, end: number] | undefined {
  const { input: text, index } = match;
  const [whole, encodedName, name = '', nameQuote, separator = ''] = match;
  const start = index + whole.length;
  const until = (pattern: RegExp): [number, number] => [
    start,
    start + matchFrom(pattern, text, start).length,
  ];
  if (encodedName) return until(ENCODED_VALUE);
  const before = text.slice(Math.max(0, index - 40), index);
  const quote = matchFrom(OPENING_QUOTE, text, start);
  if (quote) {
    // In a script, the quote after `"?token=` closes a string.
    const isClosing =
      !nameQuote && /^ ?[+,;)]/.test(text.slice(start + quote.length, start + quote.length + 2));
    const isPair = nameQuote || separator !== ':' || /[{,]\s*$/.test(before);
    return isPair && !isClosing
      ? [start + quote.length, closingQuote(text, quote, start + quote.length)]
      : undefined;
  }
  const word = matchFrom(BARE_VALUE, text, start);
  const startsLine = /(?:^|\n)[ \t-]*$/.test(before);
  const isInUrl = /(?:[?&#]|&amp;)$/.test(before);
  if (!isInUrl && CODE.test(word)) return undefined;
  if (/sessid|sessionid/i.test(name) && before.endsWith(';') && separator === '=') {
    return until(MATRIX_VALUE);
  }
  if (separator === '=' || (separator.includes('=') && startsLine)) return until(BARE_VALUE);
  if (JSON_LITERAL.test(word)) return undefined;
  if (startsLine && (isDocument || /cookie|authorization/i.test(name))) return until(REST_OF_LINE);
  // `arn:aws:secret:name` is an identifier, and no pair.
  const isPair = nameQuote !== undefined || separator !== ':';
  return isPair && looksOpaque(word) && !/^[a-z.]+;?$/i.test(word) ? until(BARE_VALUE) : undefined;
}

/**
 * In a URL, `key` and `code` are credentials if they are long and random, and OAuth's `code` by its
 * company.
 */
function secrecyInUrl(name: string, text: string, policy: Policy): Secrecy {
  if (!/^(?:key|code|appid)$/.test(name) || policy.ofParameter(name) !== 'ordinary') {
    return policy.ofParameter(name);
  }
  const start = text.slice(0, 4096);
  const isOAuthCode =
    name === 'code' && /(?:^|[?&#])(?:state|grant_type|redirect_uri)=/.test(start);
  const isRandom = new RegExp(
    `(?:^|[?&#])${name}=(?=[\\w-]*\\d)[\\w-]*[A-Za-z\\d]{20}[\\w-]*(?![\\w.%/-])`,
  ).test(start);
  return isOAuthCode || isRandom ? 'suspect' : 'ordinary';
}

function redactPairs(text: string, policy: Policy, isDocument: boolean): string {
  let redacted = '';
  let copiedUpTo = 0;
  for (const match of text.matchAll(NAME_AND_SEPARATOR)) {
    if (match.index < copiedUpTo) continue;
    const name = match[1] ?? match[2] ?? '';
    const secrecy = match[4]?.includes(':')
      ? policy.ofField(name)
      : secrecyInUrl(name, text, policy);
    const [start, end] = (secrecy !== 'ordinary' && findValue(match, isDocument)) || [0, 0];
    if (!isSecretValue(text.slice(start, end), secrecy, policy)) continue;
    redacted += text.slice(copiedUpTo, start) + REDACTED;
    copiedUpTo = end;
  }
  return redacted + text.slice(copiedUpTo);
}

/**
 * Hides the credentials in any text: URLs, `key=value`, YAML, and pieces of JSON.
 * `isDocument` is set for a whole body, in which a line such as `password: two words` is data and
 * not prose.
 */
export function redactText(text: string, policy: Policy, isDocument = false): string {
  const withSafePath = text.replace(
    /^(https?:\/\/[^/\s]+)?(\/[^\s?#]{1,2000})/,
    (_, origin = '', path) => origin + policy.redactPath(path),
  );
  const safe =
    withSafePath.length < 12 ? withSafePath : withSafePath.replace(SELF_EVIDENT, REDACTED);
  return /[=:%]/.test(safe) ? redactPairs(safe, policy, isDocument) : safe;
}

/**
 * Hides the credentials in a query or a form. `redactValue` looks into the other values, which may
 * be URLs or JSON.
 */
export function redactForm(
  form: string,
  policy: Policy,
  redactValue: (text: string) => string,
): string {
  const pairs = form.split('&').map((pair) => {
    const valueStart = pair.indexOf('=') + 1;
    const name = pair.slice(0, valueStart);
    const value = formDecode(pair.slice(valueStart));
    const secrecy =
      valueStart > 1 ? secrecyInUrl(formDecode(name.slice(0, -1)), form, policy) : 'ordinary';
    if (isSecretValue(value, secrecy, policy)) return name + REDACTED;
    const safe = redactValue(value);
    return safe === value
      ? pair
      : name + safe.split(REDACTED).map(encodeURIComponent).join(REDACTED);
  });
  return pairs.join('&');
}
