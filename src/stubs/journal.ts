import type { Exchange, Observer } from '../exchange/exchange.ts';
import { redactMessages } from '../exchange/redact.ts';
import { type JsonObject, parseJson, stringifyJson } from '../http/json.ts';
import { bytesOf, type HeaderList, NO_BODY } from '../http/message.ts';
import { describeSource } from '../schema/source.ts';
import type { EntryParts, Store } from '../store/store.ts';
import { describeViolation } from '../validation/violation.ts';
import { type Journaled, packExchange, unpackExchange } from './packed-exchange.ts';

/** One exchange, or one message on a WebSocket, as the journal keeps it. Bodies are in base64. */
export interface JournalEntry {
  id: string;
  time: number;
  durationMs: number;
  request: { method: string; target: string; headers: HeaderList; body: string; clientIp?: string; isSecure?: boolean };
  reply: { status: number; headers: HeaderList; body: string; isPartial?: boolean };
  answeredBy: string;
  operation?: string;
  pathValues?: Record<string, string>;
  mapping?: JsonObject;
  /** Set if the upstream, or the server behind a stub, gave the answer. */
  wasForwarded?: boolean;
  violations: {
    rule: string;
    severity: string;
    side: string;
    path: readonly (string | number)[];
    message: string;
    spec?: string;
  }[];
  direction?: 'in' | 'out';
}

export const wasForwarded = ({ answeredBy, mapping }: Pick<Exchange, 'answeredBy' | 'mapping'>): boolean =>
  answeredBy === 'upstream' || Boolean((mapping?.response as JsonObject | undefined)?.proxyBaseUrl);

export function toEntry(exchange: Journaled, redacts: boolean, id: string = crypto.randomUUID()): JournalEntry {
  const { request, reply } = redacts ? redactMessages(exchange) : exchange;
  const { route, violations, answeredBy, mapping } = exchange;
  const { method, target, headers, clientIp, isSecure } = request;
  const [sent = NO_BODY, answered] = [bytesOf(request.body), bytesOf(reply.body)];
  return {
    id,
    time: exchange.startedAt,
    durationMs: exchange.durationMs,
    request: { method, target, headers, body: sent.toString('base64'), clientIp, isSecure },
    reply: {
      status: reply.status,
      headers: reply.headers,
      body: answered?.toString('base64') ?? '',
      isPartial: answered ? undefined : true,
    },
    answeredBy,
    operation: route?.operation.name,
    pathValues: route && target === exchange.request.target ? Object.fromEntries(route.pathValues) : undefined,
    mapping,
    wasForwarded: wasForwarded(exchange) || undefined,
    violations: violations.map((violation) => {
      const { rule, severity, side, path, source } = violation;
      return {
        rule,
        severity,
        side,
        path,
        message: describeViolation(violation),
        spec: source && describeSource(source),
      };
    }),
  };
}

/** A mock keeps credentials, because tests verify them. What went to a real server is kept without. */
export function journalWriter(store: Store, isProxy: boolean): Observer {
  // An id is put together only when its entry is read: a random start, and then the entry's number.
  const idStart = crypto.randomUUID().slice(0, -12);
  let count = 0;
  const read = (parts: EntryParts): JournalEntry => {
    const [exchange, number] = unpackExchange(parts);
    return toEntry(exchange, isProxy || wasForwarded(exchange), idStart + number.toString(16).padStart(12, '0'));
  };
  return (exchange) => {
    const { text, bodies, shared } = packExchange(exchange, count++);
    store.append(exchange.sandbox, { text, bodies, shared, read });
  };
}

const readWhole = ({ text }: EntryParts): JournalEntry => parseJson(text) as JournalEntry;

export function journalMessage(
  store: Store,
  { sandbox, request, mapping }: Exchange,
  direction: 'in' | 'out',
  data: Buffer,
): void {
  const body = data.toString('base64');
  const entry: JournalEntry = {
    id: crypto.randomUUID(),
    time: Date.now(),
    durationMs: 0,
    request: { method: direction === 'in' ? 'WS_IN' : 'WS_OUT', target: request.path, headers: [], body },
    reply: { status: 101, headers: [], body: '' },
    answeredBy: 'stub',
    mapping,
    violations: [],
    direction,
  };
  store.append(sandbox, { text: stringifyJson(entry), bodies: [], shared: [], read: readWhole });
}

export const readJournal = (store: Store, sandbox: string, last?: number): Promise<JournalEntry[]> =>
  store.entries(sandbox, last) as Promise<JournalEntry[]>;
