import type { MappingError } from '../../base/fields.ts';
import type { JsonObject } from '../../base/json.ts';
import type { ConnectionFault } from '../../core/http/message.ts';
import type { Draft, State } from '../../core/store/store.ts';
import type { Check, RequestPattern } from './matching/request-pattern.ts';
import type { RequestView } from './matching/request-view.ts';
import type { Conversation } from './websocket-script.ts';

export const DEFAULT_PRIORITY = 5;

/** What a stub does, whichever format it was written in. */
export interface StubDefinition {
  name?: string;
  pattern: RequestPattern;
  endpoint: Endpoint;
  /** The lower the number, the sooner the stub is tried. */
  priority: number;
  /** The state that the stub needs its scenario to be in, and the state that it moves it to. */
  scenario?: { name: string; required?: string; next?: string };
  /** How many requests the stub answers before it is used up. */
  times?: number;
  /** The first whose condition holds answers. If none does, the next stub is tried. */
  responses: ResponseDefinition[];
  /** Of two stubs with the same priority, the one with the higher number is tried first. */
  specificity?: number;
  /** It takes whatever is left, so it is never named as a near miss. */
  isCatchAll?: boolean;
  /** With this, `responses` only describe the stub, so that it can be checked against a spec. */
  resolver?: Resolver;
  /** Whether the stub is saved to `mappings/` when it is added through the admin API. */
  isPersistent?: boolean;
  warnings?: MappingError[];
}

/** Builds the response for each request, in a format whose answers depend on its own state. */
export interface Resolver {
  /** Whether it runs inside a write, and is given a draft. */
  changesState: boolean;
  /**
   * Returns a response that is sent as it is, or undefined to let the next stub try.
   * It must throw, if at all, before it changes the draft.
   */
  resolve(turn: Turn): ResponseDefinition | undefined;
  /** Says in a sentence why the stub did not answer a request that fits its pattern. */
  explainRefusal(state: State): string;
}

export interface Turn {
  view: RequestView;
  state: State;
  draft?: Draft;
  options: { seed?: string; permittedSystemKeys: string[] };
}

/**
 * The method and path that a stub is for. They name the stub in messages, and lead to its
 * operation in the contract. Matching uses only the pattern, which also holds a literal path.
 */
export interface Endpoint {
  /** Stands in for a missing name, as in `GET /books`. */
  label: string;
  /** In upper case. Undefined means any method. */
  method?: string;
  /** The name of an operation, for a stub that is tied to one. */
  operation?: string;
  /** A path such as `/books/{id}`. `**` stands for any number of segments. */
  pathTemplate?: string;
  /** The source of a regular expression for the path, which may go on into the query. */
  pathRegex?: string;
}

export interface ResponseDefinition {
  /** Checks that the request must all pass. A response without them always applies. */
  condition?: Check[];
  status: number;
  statusMessage?: string;
  /** Names and values in turn. */
  headers: string[];
  /** For a file, `text` is its name in `__files`. */
  body?: { kind: 'text' | 'json' | 'file' | 'base64'; text: string };
  /** Undefined leaves the choice to `--global-response-templating`. */
  wantsTemplating?: boolean;
  /** The body or the headers are known only when the response is served. */
  isOpaque?: boolean;
  /** Values for the format's template model. */
  templateParameters?: JsonObject;
  delay?: Delay;
  /** Sends the body in chunks, spread over a time. */
  dribble?: { chunks: number; totalMs: number };
  fault?: ConnectionFault;
  proxy?: ProxyTarget;
  conversation?: Conversation;
  webhooks?: Webhook[];
  /** A response that breaks the contract on purpose is not reported. */
  isDeliberate?: boolean;
}

/** Returns milliseconds. It is called for each request, because a delay may be random. */
export type Delay = () => number;

export interface ProxyTarget {
  baseUrl: string;
  prefixToRemove: string;
  /** Names and values in turn. */
  addedHeaders: string[];
  /** Names only. */
  removedHeaders: string[];
  /** Whether the host came from the user. By default it did unless `baseUrl` has a tag there. */
  isTrusted?: boolean;
  /** Headers of the reply, unless the upstream sends its own. Names and values in turn. */
  defaultHeaders?: string[];
  /** Takes `Domain` out of cookies, so that a browser keeps them for the mock. */
  dropsCookieDomain?: boolean;
}

export interface Webhook {
  method: string;
  url: string;
  headers: string[];
  body: string | Uint8Array;
  /** Whether the host came from the user. By default it did unless `url` has a tag there. */
  isTrusted?: boolean;
  delay?: Delay;
}
