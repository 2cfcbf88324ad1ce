import type { Media } from '../contract/model.ts';
import type { Exchange } from '../exchange/exchange.ts';
import type { Reply } from '../http/message.ts';
import type { Problem } from '../http/problem.ts';

/** How a responder that decides on an answer gets it written as the operation documents it. */
export interface Replies {
  /** The documented answer with this status, this example, or both. Undefined if there is none. */
  documented(
    exchange: Exchange,
    status: number | undefined,
    example?: string,
  ): Promise<Reply | undefined>;
  /** The documented answer with this status. Where it has no example, its fields say what the problem says. */
  explaining(exchange: Exchange, status: number, problem: Problem): Promise<Reply | undefined>;
  /** Whether the request matches a named example whose answer is an error. */
  asksForError(exchange: Exchange): boolean;
  /** The documented response for a status, with this body in the media type that the request accepts. */
  withBody(
    exchange: Exchange,
    status: number,
    bodyFor: (media: Media) => unknown,
    headers?: Record<string, string>,
  ): Reply;
}
