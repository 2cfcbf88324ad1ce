import type { JsonObject } from '../../base/json.ts';
import type { Contract } from '../contract/load.ts';
import type { Route } from '../contract/router.ts';
import type { HttpRequest, Reply } from '../http/message.ts';
import type { Problem } from '../http/problem.ts';
import type { RequestInput } from '../validation/request.ts';
import type { Violation } from '../validation/violation.ts';
import type { Identity } from './caller.ts';
import type { WebSocketConnection } from './websocket.ts';

/**
 * The proxy's upstream, the server behind a stub, one of our responders, or a problem that one of
 * them threw.
 */
export type ReplyOrigin = 'upstream' | 'forwarded' | 'mock' | 'problem';

/**
 * One request and what became of it. It is the same whether it came from a socket, a file or a
 * function call.
 */
export interface Exchange {
  request: HttpRequest;
  sandbox: string;
  /** The contract at the time of the request, which a reload does not change. */
  contract: Contract;
  /** Undefined if the contract has no such operation. */
  route: Route | undefined;
  /** With no route: the methods that the path does have. */
  allowed: readonly string[];
  input: RequestInput;
  /** Set once login has recognised the request's credentials. */
  identity: Identity | undefined;
  violations: Violation[];
  /** The violations that have not been seen before. It is set just before the observers run. */
  newViolations: Violation[];
  /** Whether `--ignore-path` covers the request, so that nothing in it is reported or refused. */
  isIgnored: boolean;
  /** The places of the violations that `--ignore-rule` has left out. */
  ignoredViolations: Set<string> | undefined;
  reply: Reply | undefined;
  /** Where the reply came from. Code that decides something reads this, and never `answeredBy`. */
  origin: ReplyOrigin;
  /** Set when `--fallback` lets the mock answer: the upstream's status, or `unreachable`. */
  fallbackReason: string | undefined;
  /** For people: the name of the responder, or `apimock` for a problem document. */
  answeredBy: string;
  /** The stub that answered. */
  mapping: JsonObject | undefined;
  /** Whether a stub sent the request on to another server, even if that gave no answer. */
  isForwardedByStub: boolean;
  /** Set if apimock sent a problem document, which may be in place of the reply. */
  problem: Problem | undefined;
  /**
   * What the client got, which may not be the reply's own status. It is `NO_STATUS` if the client
   * got none.
   */
  sentStatus: number;
  /** In milliseconds since 1970. */
  startedAt: number;
  durationMs: number;
}

/** The connection closed or broke before a status was sent. */
export const NO_STATUS = 0;

export type Answered = Exchange & { reply: Reply };

/** The client of an exchange, whether it is on a socket or calls `fetch`. */
export interface Connection {
  /** The protocol that the client is ready to switch to. */
  upgrade?: string;
  /**
   * Takes the connection over as a WebSocket, and says whether the handshake worked. `send` then
   * does nothing.
   */
  acceptWebSocket?(
    subprotocol: string | undefined,
    onOpen: (socket: WebSocketConnection) => void,
  ): Promise<boolean>;
  /** Passes on an answer that comes before the final one, such as 103 Early Hints. */
  inform?(interim: Omit<Reply, 'body'>): void;
  /** Gives a promise if the reply has not all gone yet, which settles when it has. */
  send(reply: Reply): void | Promise<void>;
  /** After `send`: the status that really went out. Undefined where that is simply the reply's. */
  sentStatus?(): number | undefined;
  /** Calls back if the client leaves before it has its answer. */
  onLeave(listener: () => void): void;
}

export type Answer = Reply | undefined;

/**
 * Answers a request or passes it on. It throws a Problem to refuse one. It gives a promise only if
 * it has to wait.
 */
export interface Responder {
  name: string;
  respond(exchange: Exchange, connection: Connection): Answer | Promise<Answer>;
}

/** Sees each exchange after its reply has gone out, so it can neither change nor delay one. */
export type Observer = (exchange: Readonly<Answered>) => void;
