import { toPairs } from '../../base/pairs.ts';

function quote(word: string): string {
  if (/^[\w@%+=:,./-]+$/.test(word)) return word;
  if (!/\p{Cc}/u.test(word)) return `'${word.replaceAll("'", "'\\''")}'`;
  const escaped = word.replace(/[\\']/g, '\\$&').replaceAll('\r', '\\r').replaceAll('\n', '\\n');
  return `$'${escaped.replace(/\p{Cc}/gu, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`)}'`;
}

/** A request as one line for a shell. */
export function toCurl(
  { method, target, headers }: { method: string; target: string; headers: readonly string[] },
  body: string,
  baseUrl: string,
): string {
  const words = [
    'curl',
    ...(method === 'HEAD' ? ['--head'] : method === 'GET' && body === '' ? [] : ['-X', method]),
    baseUrl + target,
  ];
  if (baseUrl.startsWith('https')) words.splice(1, 0, '-k');
  for (const pair of toPairs(headers)) words.push('-H', pair.join(': '));
  if (body !== '') words.push('--data-raw', body);
  return words.map(quote).join(' ');
}
