import type { Answered, Exchange, Observer } from '../exchange/exchange.ts';
import { redactMessages } from '../exchange/redact.ts';
import type { JsonObject } from '../http/json.ts';
import { bytesOf, type HeaderList, NO_BODY } from '../http/message.ts';
import { describeSource } from '../schema/source.ts';
import type { Entry, Store } from '../store/store.ts';
import { describeViolation } from '../validation/violation.ts';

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

export const wasForwarded = ({ answeredBy, mapping }: Exchange): boolean =>
  answeredBy === 'upstream' || Boolean((mapping?.response as JsonObject | undefined)?.proxyBaseUrl);

export function toEntry(exchange: Answered, redacts: boolean, id: string = crypto.randomUUID()): JournalEntry {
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

/** Most entries are never read, so an exchange is turned into one only on demand. */
class LazyEntry implements Entry {
  readonly size: number;
  readonly #exchange: Answered;
  readonly #redacts: boolean;
  #id: string | undefined;

  constructor(exchange: Answered, redacts: boolean) {
    this.#exchange = exchange;
    this.#redacts = redacts;
    this.size = 500 + 2 * (bytesOf(exchange.request.body)?.length ?? 0) + (bytesOf(exchange.reply.body)?.length ?? 0);
  }

  toJSON(): JournalEntry {
    this.#id ??= crypto.randomUUID();
    return toEntry(this.#exchange, this.#redacts, this.#id);
  }
}

/** A mock keeps credentials, because tests verify them. What went to a real server is kept without. */
export function journalWriter(store: Store, isProxy: boolean): Observer {
  return (exchange) => store.append(exchange.sandbox, new LazyEntry(exchange, isProxy || wasForwarded(exchange)));
}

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
  store.append(sandbox, { size: 500 + body.length, toJSON: () => entry });
}

export const readJournal = (store: Store, sandbox: string): Promise<JournalEntry[]> =>
  store.entries(sandbox) as Promise<JournalEntry[]>;
