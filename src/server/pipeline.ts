import type { Contract } from '../contract/load.ts';
import {
  type Answered,
  type Caller,
  type Exchange,
  NO_STATUS,
  type Observer,
  type Responder,
} from '../exchange/exchange.ts';
import { type Body, type BodyStream, type HttpRequest, isStream, type Reply, withHeaders } from '../http/message.ts';
import { messageOf, Problem } from '../http/problem.ts';
import { toDiagnostics, violationsHeader } from '../validation/prism-format.ts';
import { describeViolation, isError } from '../validation/violation.ts';
import { withCors } from './cors.ts';
import type { Inspector } from './inspector.ts';
import type { Log } from './log.ts';

export interface PipelineParts {
  inspector: Inspector;
  /** The last one must answer whatever reaches it. */
  responders: readonly Responder[];
  observers: readonly Observer[];
  /** Whether a response that breaks the contract becomes a 500. */
  errors: boolean;
  cors: boolean;
  log: Log;
}

const isArriving = (body: Body): body is BodyStream => isStream(body) && body.settled !== undefined;

/** route → check request → first responder that answers → check response → send → observers */
export class Pipeline {
  readonly #parts: PipelineParts;
  /** The exchanges whose streamed bodies are still on their way. */
  readonly #unsettled = new Set<Promise<void>>();

  constructor(parts: PipelineParts) {
    this.#parts = parts;
  }

  /** Runs to its end at once, unless a responder has to wait. */
  handle(request: HttpRequest, contract: Contract, caller: Caller): void {
    this.#answer(this.#parts.inspector.open(request, contract), caller, 0);
  }

  /** Settles when each exchange that has been answered has also been checked and observed. */
  async settled(): Promise<void> {
    await Promise.all(this.#unsettled);
  }

  #answer(exchange: Exchange, caller: Caller, position: number): void {
    const responder = this.#parts.responders[position] as Responder;
    let answer: ReturnType<Responder['respond']>;
    try {
      answer = responder.respond(exchange, caller);
    } catch (error) {
      this.#refuse(exchange, caller, error);
      return;
    }
    if (answer instanceof Promise) {
      answer.then(
        (reply) => this.#proceed(exchange, caller, position, reply),
        (error) => this.#refuse(exchange, caller, error),
      );
    } else this.#proceed(exchange, caller, position, answer);
  }

  #proceed(exchange: Exchange, caller: Caller, position: number, reply: Reply | undefined): void {
    if (!reply) {
      this.#answer(exchange, caller, position + 1);
      return;
    }
    const { inspector, responders, errors } = this.#parts;
    if (exchange.answeredBy === 'apimock') exchange.answeredBy = (responders[position] as Responder).name;
    const violations = inspector.checkReply(exchange, reply);
    exchange.reply = reply;
    if (violations.length > 0) exchange.violations = [...exchange.violations, ...violations];
    const breach = errors ? violations.find(isError) : undefined;
    if (breach && isStream(reply.body)) reply.body.chunks.destroy();
    if (breach)
      exchange.problem = new Problem('VIOLATIONS', describeViolation(breach), {
        validation: toDiagnostics(violations, true),
      });
    this.#send(exchange as Answered, caller, exchange.problem?.toReply() ?? reply);
  }

  #refuse(exchange: Exchange, caller: Caller, error: unknown): void {
    const problem = error instanceof Problem ? error : new Problem('INTERNAL_ERROR', messageOf(error));
    if (problem !== error) this.#parts.log.error((error as Error).stack ?? problem.message);
    exchange.answeredBy = 'apimock';
    exchange.problem = problem;
    exchange.reply = problem.toReply();
    this.#send(exchange as Answered, caller, exchange.reply);
  }

  #send(exchange: Answered, caller: Caller, reply: Reply): void {
    const header = exchange.violations.length > 0 ? violationsHeader(exchange.violations) : undefined;
    const marked = header ? withHeaders(reply, ['sl-violations', header]) : reply;
    const sending = caller.send(this.#parts.cors ? withCors(marked, exchange.request) : marked);
    const observe = (): void => {
      const sent = caller.sentStatus?.() ?? (reply.fault ? NO_STATUS : reply.status);
      // nginx's 499 is the usual way to log that it was the client who left.
      exchange.sentStatus = sent === NO_STATUS && exchange.problem?.code === 'CLIENT_LEFT' ? reply.status : sent;
      this.#observe(exchange);
    };
    if (isArriving(exchange.request.body) || isArriving(exchange.reply.body))
      this.#afterBodies(exchange, sending, observe);
    else if (sending) sending.then(observe);
    else observe();
  }

  /** A body is checked to its end, even if the client or the upstream has stopped reading it. */
  #afterBodies({ request, reply }: Answered, sending: void | Promise<void>, observe: () => void): void {
    const streams = [request.body, reply.body].filter(isArriving);
    const unsettled: Promise<void> = Promise.resolve(sending)
      .then(() => {
        // The upstream may go on reading a request that it has answered, but nobody else will.
        if (isStream(request.body) && !request.body.chunks.readableDidRead) request.body.chunks.destroy();
        return Promise.all(streams.map((stream) => stream.settled));
      })
      .then(observe)
      .finally(() => this.#unsettled.delete(unsettled));
    this.#unsettled.add(unsettled);
  }

  #observe(exchange: Answered): void {
    const { inspector, observers, log } = this.#parts;
    const { request, reply } = exchange;
    exchange.durationMs = Date.now() - exchange.startedAt;
    // A body that was passed on while it arrived could not be checked before.
    if (isStream(request.body) || isStream(reply.body)) {
      const ofReply = isStream(reply.body)
        ? inspector.checkReply(exchange, reply)
        : exchange.violations.filter(({ side }) => side === 'response');
      exchange.violations = [...inspector.recheckRequest(exchange), ...ofReply];
    }
    for (const observe of observers) {
      try {
        observe(exchange);
      } catch (error) {
        log.error(`An exchange could not be recorded: ${messageOf(error)}`);
      }
    }
  }
}
