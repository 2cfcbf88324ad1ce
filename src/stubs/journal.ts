import type { Answered, Exchange, Observer } from '../exchange/exchange.ts';
import { redactMessages } from '../exchange/redact.ts';
import type { JsonObject } from '../http/json.ts';
import { bytesOf, createRequest, type HeaderList, type HttpRequest, NO_BODY } from '../http/message.ts';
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

type Journaled = Pick<
  Answered,
  'request' | 'reply' | 'contract' | 'route' | 'violations' | 'answeredBy' | 'mapping' | 'startedAt' | 'durationMs'
>;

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

/** A small body is a slice of some larger buffer, which a copy lets go of. */
const pack = (bytes: Buffer | undefined): Buffer | string | undefined =>
  bytes && bytes.length < 16_384 ? bytes.toString('latin1') : bytes;
const unpack = (body: Buffer | string): Buffer => (typeof body === 'string' ? Buffer.from(body, 'latin1') : body);
const unpackHeaders = (lines: string): HeaderList => (lines === '' ? [] : lines.split('\n'));

/**
 * Most entries are never read, so one is built only on demand. Until then it is a few flat strings:
 * a whole exchange is hundreds of objects, and to keep those costs the garbage collector a third of the throughput.
 */
class LazyEntry implements Entry {
  readonly size: number;
  readonly #facts: Omit<Journaled, 'request' | 'reply'> &
    Pick<HttpRequest, 'method' | 'target' | 'clientIp' | 'isSecure'> & { status: number };
  readonly #requestHeaders: string;
  readonly #replyHeaders: string;
  readonly #requestBody: Buffer | string | undefined;
  readonly #replyBody: Buffer | string | undefined;
  readonly #redacts: boolean;
  #id: string | undefined;

  constructor(exchange: Answered, redacts: boolean) {
    const { request, reply, contract, route, violations, answeredBy, mapping, startedAt, durationMs } = exchange;
    const { method, target, clientIp, isSecure } = request;
    this.#facts = {
      contract,
      route,
      violations,
      answeredBy,
      mapping,
      startedAt,
      durationMs,
      method,
      target,
      clientIp,
      isSecure,
      status: reply.status,
    };
    this.#requestHeaders = request.headers.join('\n');
    this.#replyHeaders = reply.headers.join('\n');
    this.#requestBody = pack(bytesOf(request.body));
    this.#replyBody = pack(bytesOf(reply.body));
    this.#redacts = redacts;
    this.size = 500 + this.#requestHeaders.length + (this.#requestBody?.length ?? 0) + (this.#replyBody?.length ?? 0);
  }

  toJSON(): JournalEntry {
    const { method, target, clientIp, isSecure, status, ...facts } = this.#facts;
    const request = {
      ...createRequest(method, target, unpackHeaders(this.#requestHeaders), unpack(this.#requestBody ?? '')),
      clientIp,
      isSecure,
    };
    const reply = { status, headers: unpackHeaders(this.#replyHeaders), body: unpack(this.#replyBody ?? '') };
    this.#id ??= crypto.randomUUID();
    const entry = toEntry({ ...facts, request, reply }, this.#redacts, this.#id);
    if (this.#replyBody === undefined) entry.reply.isPartial = true;
    return entry;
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

export const readJournal = (store: Store, sandbox: string, last?: number): Promise<JournalEntry[]> =>
  store.entries(sandbox, last) as Promise<JournalEntry[]>;
