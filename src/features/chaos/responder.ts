import { hashText, mix, Random } from '../../base/random.ts';
import type { Connection, Exchange, Responder } from '../../core/exchange/exchange.ts';
import { pause } from '../../core/exchange/pause.ts';
import {
  filterHeaders,
  getHeader,
  NO_BODY,
  type Reply,
  statusForbidsBody,
} from '../../core/http/message.ts';
import { Problem } from '../../core/http/problem.ts';
import { parsePreferences } from '../../core/replies/preferences.ts';
import type { Replies } from '../../core/replies/replies.ts';
import type { Draft, Store } from '../../core/store/store.ts';
import { CHAOS, type ChaosRule } from './rules.ts';

export interface ChaosOptions {
  delay?: [number, number];
  errorRate?: number;
  seed?: string;
}

/** The first server error that an operation documents, else 500. */
function usualError({ route }: Exchange): number {
  return Number(
    route?.operation.details().responses.find(({ status }) => /^5\d\d$/.test(status))?.status ??
      500,
  );
}

const answers = ({ status, fault, example }: ChaosRule): boolean =>
  (status ?? fault ?? example) !== undefined;

/** Uses up one of the times of each rule that strikes. Of those that answer, only the first does. */
function claim(rules: ChaosRule[], draft: Draft): ChaosRule[] {
  const struck: ChaosRule[] = [];
  for (const rule of rules) {
    const left = rule.times === undefined ? Infinity : (draft.rows(CHAOS).get(rule.id)?.times ?? 0);
    if (left === 0 || (answers(rule) && struck.some(answers))) continue;
    if (left === 1) draft.delete(CHAOS, rule.id);
    else if (left !== Infinity) draft.set(CHAOS, rule.id, { ...rule, times: left - 1 });
    struck.push(rule);
  }
  return struck;
}

function undocumentedReply(status: number): Pick<Reply, 'headers' | 'body'> {
  return statusForbidsBody(status)
    ? { headers: [], body: NO_BODY }
    : new Problem('CHAOS', 'A chaos rule made this request fail.', { status }).toReply();
}

async function replyFor(rule: ChaosRule, exchange: Exchange, replies: Replies): Promise<Reply> {
  if (rule.fault)
    return { status: 502, headers: [], body: NO_BODY, fault: 'reset', isDeliberate: true };
  const documented =
    exchange.route && (await replies.documented(exchange, rule.status, rule.example));
  const status = documented?.status ?? rule.status ?? 500;
  const reply = documented ?? undocumentedReply(status);
  const retryAfter = rule.retryAfter ?? (status === 429 ? 1 : undefined);
  const headers =
    retryAfter === undefined
      ? reply.headers
      : [
          ...filterHeaders(reply.headers, (name) => name !== 'retry-after'),
          'retry-after',
          String(retryAfter),
        ];
  return { status, headers, body: reply.body, isDeliberate: true };
}

/** Delays requests and makes them fail: as flags say, as a sandbox's rules say, and as `Prefer: delay=` says. */
export function chaosResponder(store: Store, replies: Replies, options: ChaosOptions): Responder {
  const seed = options.seed === undefined ? (Math.random() * 2 ** 32) | 0 : hashText(options.seed);
  const hasFlags = options.delay !== undefined || options.errorRate !== undefined;

  async function strike(exchange: Exchange, connection: Connection): Promise<Reply | undefined> {
    const state = store.peek(exchange.sandbox);
    const random = new Random(mix(seed, state.nextTurn()));
    const preferred = parsePreferences(exchange, ['delay']).delay;
    const rules: ChaosRule[] = [...state.rows(CHAOS).values()].reverse();
    if (options.errorRate !== undefined)
      rules.push({ id: '--error-rate', rate: options.errorRate, status: usualError(exchange) });
    if (options.delay) rules.push({ id: '--delay', delay: options.delay });
    const chosen = rules.filter(
      ({ operation, rate = 1 }) =>
        (operation === undefined || operation === exchange.route?.operation.name) &&
        random.chance(rate),
    );
    const struck = chosen.some(({ times }) => times)
      ? await store.write(exchange.sandbox, (draft) => claim(chosen, draft))
      : chosen;
    const delay = preferred ?? struck.find((rule) => rule.delay)?.delay;
    const rule = struck.find(answers);
    if (rule?.fault === 'hang' || delay?.[1])
      await pause(
        rule?.fault === 'hang' ? Infinity : random.int(...(delay as [number, number])),
        connection,
      );
    return rule && replyFor(rule, exchange, replies);
  }

  return {
    name: 'chaos',
    respond(exchange, connection) {
      const { request, sandbox } = exchange;
      const mayPreferDelay =
        request.query.includes('__delay') ||
        /delay/i.test(getHeader(request.headers, 'prefer') ?? '');
      return hasFlags || mayPreferDelay || store.peek(sandbox).rows(CHAOS).size > 0
        ? strike(exchange, connection)
        : undefined;
    },
  };
}
