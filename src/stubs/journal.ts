import type { Contract } from '../contract/load.ts';
import type { Exchange, Observer } from '../exchange/exchange.ts';
import { Redactor } from '../exchange/redaction/redactor.ts';
import { type JsonObject, parseJson, stringifyJson } from '../http/json.ts';
import { bytesOf, createRequest, type HeaderList } from '../http/message.ts';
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

/** The bodies are decompressed, searched and encoded each time they are read, because most never are. */
export function toEntry(exchange: Journaled, redacts: boolean, id: string = crypto.randomUUID()): JournalEntry {
  const { request, reply, route, violations, answeredBy, mapping } = exchange;
  const createRedactor = (): Redactor | undefined => (redacts ? new Redactor(exchange) : undefined);
  const target = createRedactor()?.target() ?? request.target;
  return {
    id,
    time: exchange.startedAt,
    durationMs: exchange.durationMs,
    get request() {
      const { method, clientIp, isSecure } = request;
      const redactor = createRedactor();
      const { headers, body } = redactor?.message('request') ?? { ...request, body: bytesOf(request.body) };
      const safeTarget = redactor?.target() ?? target;
      return { method, target: safeTarget, headers, body: body?.toString('base64') ?? '', clientIp, isSecure };
    },
    get reply() {
      const { headers, body } = createRedactor()?.message('response') ?? { ...reply, body: bytesOf(reply.body) };
      return {
        status: reply.status,
        headers,
        body: body?.toString('base64') ?? '',
        isPartial: body ? undefined : true,
      };
    },
    answeredBy,
    operation: route?.operation.name,
    pathValues: route && target === request.target ? Object.fromEntries(route.pathValues) : undefined,
    mapping,
    wasForwarded: wasForwarded(exchange) || undefined,
    get violations() {
      const redactor = createRedactor();
      return violations.map((found) => {
        const violation = redactor?.violation(found) ?? found;
        const { rule, severity, side, path, source } = violation;
        return {
          rule,
          severity,
          side,
          path,
          message: describeViolation(violation),
          spec: source && describeSource(source),
        };
      });
    },
  };
}

/** A mock's journal keeps credentials. A stub that is made from one of its entries must not. */
export function redactEntry(entry: JournalEntry, contract: Contract): JournalEntry {
  const { request: sent, reply: answered, time: startedAt, mapping } = entry;
  if (entry.wasForwarded || answered.isPartial) return { ...entry };
  const request = createRequest(sent.method, sent.target, sent.headers, Buffer.from(sent.body, 'base64'));
  const reply = { ...answered, body: Buffer.from(answered.body, 'base64') };
  const [route] = contract.router.match(request.method, request.path, request.query).routes;
  return {
    ...toEntry({ ...entry, request, reply, route, contract, startedAt, mapping, violations: [] }, true, entry.id),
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
