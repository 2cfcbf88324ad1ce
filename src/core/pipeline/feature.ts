import type { Contract } from '../contract/load.ts';
import type { Answered, Observer, Responder } from '../exchange/exchange.ts';
import type { BufferPolicy } from '../http/client.ts';
import type { HeaderList, HttpRequest } from '../http/message.ts';
import type { Outgoing } from '../platform/outgoing.ts';
import type { Composer } from '../replies/composer.ts';
import type { Store } from '../store/store.ts';
import type { Violation } from '../validation/violation.ts';
import type { Admin } from './admin.ts';
import type { Inspector } from './inspector.ts';
import type { Log } from './log.ts';

/**
 * One thing that a server can do. It has only the members that it needs. app/features.ts lists them
 * all.
 */
export interface Feature {
  /** Changes a request before it is routed. */
  rewrite?(request: HttpRequest): HttpRequest;
  /**
   * Decides how much of a request's body is collected before the request is handled. The first
   * feature that has it counts.
   */
  requestBufferPolicy?(headers: HeaderList): BufferPolicy | undefined;
  /** Each is asked in turn, until one answers. */
  responders?: Responder[];
  /**
   * Counts the violations of a finished exchange, and gives those that are new and so worth a line
   * in the log.
   */
  tally?(exchange: Readonly<Answered>): Violation[];
  /** Counts violations in a stream that is still open. `tally` then does not count them again. */
  tallyEarly?(exchange: Readonly<Answered>, violations: Violation[]): Violation[];
  observe?: Observer;
  /**
   * Adds routes under `/__admin`. It is called at the first request for one, so import their code
   * here.
   */
  admin?(app: Admin): void | Promise<void>;
  /** Its part in `POST /__admin/reset`. */
  reset?(sandbox: string): Promise<unknown>;
  /** Prepares for an edited spec. If it throws, the old contract stays. */
  reload?(contract: Contract): unknown;
  close?(): void | Promise<void>;
}

/** What every feature is given. `Options` names the options that it reads. */
export interface FeatureContext<Options = unknown> {
  options: Options;
  isProxy: boolean;
  /** The contract of this moment, which `--watch` may replace. */
  contract(): Contract;
  store: Store;
  log: Log;
  /** Makes the replies that the contract documents. */
  composer: Composer;
  inspector: Inspector;
  /** For calls to other servers. */
  outgoing: Outgoing;
  /**
   * Does nothing without `--watch`. Call it before the file is read, so that no edit falls between
   * the two.
   */
  watch(path: string, reload: () => Promise<void>): void;
}
