import { isUtf8 } from 'node:buffer';
import { bytesOf, type HttpRequest } from '../http/message.ts';

function quote(word: string): string {
  if (/^[\w@%+=:,./-]+$/.test(word)) return word;
  if (!/\p{Cc}/u.test(word)) return `'${word.replaceAll("'", "'\\''")}'`;
  const escaped = word.replace(/[\\']/g, '\\$&').replaceAll('\r', '\\r').replaceAll('\n', '\\n');
  return `$'${escaped.replace(/\p{Cc}/gu, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`)}'`;
}

/** A request as one line for a shell. */
export function toCurl({ method, target, headers, body }: HttpRequest, baseUrl: string): string {
  const bytes = bytesOf(body);
  const words = [
    'curl',
    ...(method === 'HEAD' ? ['--head'] : method === 'GET' && !bytes?.length ? [] : ['-X', method]),
    baseUrl + target,
  ];
  if (baseUrl.startsWith('https')) words.splice(1, 0, '-k');
  for (let i = 0; i < headers.length; i += 2) words.push('-H', `${headers[i]}: ${headers[i + 1]}`);
  if (bytes?.length) words.push('--data-raw', isUtf8(bytes) ? bytes.toString() : 'binary data');
  return words.map(quote).join(' ');
}
