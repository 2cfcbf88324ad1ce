import { toPairs } from '../../base/pairs.ts';

function escapeControl(char: string): string {
  const hex = char.charCodeAt(0).toString(16).padStart(4, '0');
  return `\\u${hex}`;
}

export function quoteForShell(word: string): string {
  if (/^[\w@%+=:,./-]+$/.test(word)) return word;
  if (!/\p{Cc}/u.test(word)) return `'${word.replaceAll("'", "'\\''")}'`;
  // Only the `$'…'` form can keep control characters on one line.
  const escaped = word.replace(/[\\']/g, '\\$&').replaceAll('\r', '\\r').replaceAll('\n', '\\n');
  return `$'${escaped.replace(/\p{Cc}/gu, escapeControl)}'`;
}

/** Formats a request as a one-line curl command. */
export function toCurl(
  { method, target, headers }: { method: string; target: string; headers: readonly string[] },
  body: string,
  baseUrl: string,
): string {
  const words = ['curl'];
  if (baseUrl.startsWith('https')) words.push('-k');
  if (method === 'HEAD') words.push('--head');
  else if (method !== 'GET' || body !== '') words.push('-X', method);
  words.push(baseUrl + target);
  for (const pair of toPairs(headers)) words.push('-H', pair.join(': '));
  if (body !== '') words.push('--data-raw', body);
  return words.map(quoteForShell).join(' ');
}
