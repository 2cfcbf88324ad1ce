import { decodeUtf8, encodeLatin1, isUtf8 } from '../../../base/bytes.ts';
import { MAX_DELAY_MS } from '../../../core/exchange/pause.ts';
import { getHeader, type HeaderList } from '../../../core/http/message.ts';
import { Problem } from '../../../core/http/problem.ts';

/** What a request asks for in its `x-mock-*` headers. */
export interface Controls {
  code?: number;
  id?: string;
  name?: string;
  matchesBody: boolean;
  /** The names of the headers that must be as they were saved, in lower case. */
  matchedHeaders: string[];
  delayMs?: number;
}

function readNumber(
  headers: HeaderList,
  name: string,
  min: number,
  max: number,
): number | undefined {
  const text = getHeader(headers, name);
  if (!text) return undefined;
  const value = Number(text);
  if (/^\d+$/.test(text) && value >= min && value <= max) return value;
  throw new Problem(
    'UNPROCESSABLE_ENTITY',
    `The header ${name} must be a number from ${min} to ${max}, not ${JSON.stringify(text)}.`,
  );
}

/** A header arrives as Latin-1, but a terminal sends a name such as "Grün" as UTF-8. */
function decodeName(text: string | undefined): string | undefined {
  if (!text) return undefined;
  const bytes = encodeLatin1(text);
  return isUtf8(bytes) ? decodeUtf8(bytes) : text;
}

/** Throws a Problem for an invalid value. */
export function parseControls(headers: HeaderList): Controls {
  const matched = getHeader(headers, 'x-mock-match-request-headers') ?? '';
  return {
    code: readNumber(headers, 'x-mock-response-code', 100, 999),
    id: getHeader(headers, 'x-mock-response-id') || undefined,
    name: decodeName(getHeader(headers, 'x-mock-response-name')),
    matchesBody: getHeader(headers, 'x-mock-match-request-body')?.toLowerCase() === 'true',
    matchedHeaders: matched.toLowerCase().match(/[^\s,]+/g) ?? [],
    delayMs: readNumber(headers, 'x-mock-response-delay', 0, MAX_DELAY_MS),
  };
}
