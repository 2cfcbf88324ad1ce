import type { Media } from '../contract/model.ts';
import type { Exchange } from '../exchange/exchange.ts';
import type { Reply } from '../http/message.ts';
import type { Problem } from '../http/problem.ts';

/** A responder uses this to write a reply in the form that the operation documents. */
export interface Replies {
  /** Makes the documented reply with this status, this example, or both, if there is one. */
  documented(
    exchange: Exchange,
    status: number | undefined,
    example?: string,
  ): Promise<Reply | undefined>;

  /** Makes the documented reply with this status. A generated body has the problem's message. */
  documentedError(exchange: Exchange, status: number, problem: Problem): Promise<Reply | undefined>;

  /** Tells whether the request matches a named example whose response is an error. */
  matchesErrorExample(exchange: Exchange): boolean;

  /** Makes the documented reply with this status and body, in a media type that is accepted. */
  withBody(
    exchange: Exchange,
    status: number,
    createBody: (media: Media) => unknown,
    headers?: Record<string, string>,
    /** Used if the response documents no content. */
    fallback?: Media,
  ): Reply;
}
