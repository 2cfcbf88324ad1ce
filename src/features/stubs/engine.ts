import { Fields } from '../../base/fields.ts';
import { lazy, memoize } from '../../base/memo.ts';
import type { Answer, Connection, Exchange } from '../../core/exchange/exchange.ts';
import { pause } from '../../core/exchange/pause.ts';
import { fileMediaType } from '../../core/http/media-type.ts';
import { createReply, getHeader, type Reply } from '../../core/http/message.ts';
import { Problem } from '../../core/http/problem.ts';
import { percentDecode } from '../../core/http/url-encoding.ts';
import type { Outgoing } from '../../core/platform/outgoing.ts';
import { noteUncheckedPatterns } from '../../core/schema/regex/guarded-regex.ts';
import type { Draft, State, Store } from '../../core/store/store.ts';
import { uncheckedPatternNote } from '../../core/validation/violation.ts';
import { fillerOf, forward, replyOf, scheduleWebhooks } from './answer.ts';
import { Catalog, type CatalogOptions, type StubLog } from './catalog.ts';
import { compileDelay } from './delays.ts';
import { matches } from './matching/request-pattern.ts';
import { RequestView } from './matching/request-view.ts';
import { explainMiss } from './near-misses.ts';
import type { Stub } from './stub.ts';
import { SCENARIOS, SETTINGS, STARTED, USES } from './tables.ts';
import { requestModel } from './templates/model.ts';
import { Rendering } from './templates/render.ts';
import { WebSockets } from './websockets.ts';

export interface EngineOptions extends CatalogOptions {
  disableGzip: boolean;
  preserveHostHeader: boolean;
  permittedSystemKeys: string[];
}

interface Choice {
  stub: Stub;
  file?: Uint8Array;
}

export const globalDelayOf = memoize(
  (settings: object) =>
    compileDelay(new Fields(settings), 'fixedDelay', 'delayDistribution') ?? (() => 0),
);
const preparedOf = memoize((stub: Stub) =>
  [false, true].map((compresses) =>
    lazy(() => ({ ...replyOf(stub, undefined, undefined, compresses), isPrepared: true })),
  ),
);
const viewOf = ({ request, route }: Exchange): RequestView =>
  new RequestView(request, route?.operation.name, route?.pathValues);

/** Takes a turn of a stub that depends on a scenario or has only so many: at most one request gets each. */
function claim({ id, scenario, times = Infinity }: Stub, draft: Draft): boolean {
  const uses = draft.rows(USES).get(id) ?? 0;
  if (
    uses >= times ||
    (scenario?.required !== undefined &&
      scenario.required !== (draft.rows(SCENARIOS).get(scenario.name) ?? STARTED))
  )
    return false;
  if (times < Infinity) draft.set(USES, id, uses + 1);
  if (scenario?.next !== undefined) draft.set(SCENARIOS, scenario.name, scenario.next);
  return true;
}

function canUpgrade(
  { conversation }: Stub,
  { request }: Exchange,
  connection: Connection,
): boolean {
  const offered = getHeader(request.headers, 'sec-websocket-protocol')?.split(/\s*,\s*/) ?? [];
  return (
    !conversation ||
    (connection.upgrade !== undefined &&
      (conversation.subprotocol === undefined || offered.includes(conversation.subprotocol)))
  );
}

/** Finds the stub for a request, and answers with it. */
export class StubEngine {
  readonly catalog: Catalog;
  readonly webSockets: WebSockets;
  readonly #store: Store;
  readonly #options: EngineOptions;
  readonly #outgoing: Outgoing;
  readonly #log: StubLog;

  constructor(store: Store, options: EngineOptions, outgoing: Outgoing, log: StubLog) {
    this.catalog = new Catalog(store, options, log);
    this.webSockets = new WebSockets(store, (message) => log.warn(message));
    this.#store = store;
    this.#options = options;
    this.#outgoing = outgoing;
    this.#log = log;
  }

  respond(exchange: Exchange, connection: Connection): Answer | Promise<Answer> {
    return noteUncheckedPatterns(
      () => this.#match(exchange, connection),
      (pattern) => exchange.violations.push(uncheckedPatternNote('request', pattern)),
    );
  }

  #match(exchange: Exchange, connection: Connection): Answer | Promise<Answer> {
    const state = this.#store.peek(exchange.sandbox);
    const view = viewOf(exchange);
    const choices: Choice[] = [];
    let missingFile: string | undefined;
    for (const stub of this.catalog.index(state).candidatesFor(exchange.request.path)) {
      if (
        !matches(stub.pattern, view) ||
        (stub.conversation && !canUpgrade(stub, exchange, connection))
      )
        continue;
      const name =
        stub.body?.kind === 'file'
          ? fillerOf(stub, this.#renderingFor(stub, view))(stub.body.text)
          : undefined;
      const file = name === undefined ? undefined : this.catalog.file(state, name);
      if (name !== undefined && !file) {
        missingFile ??= name;
        // A name from a template may well name no file, and then the next stub has its turn.
        if (name === stub.body?.text) break;
        continue;
      }
      choices.push({ stub, file });
      if (!stub.scenario && stub.times === undefined) break;
    }
    const serve = (choice: Choice | undefined): Answer | Promise<Answer> => {
      if (!choice && missingFile !== undefined)
        throw new Problem(
          'BODY_FILE_ERROR',
          `There is no body file ${missingFile.slice(0, 200)} in __files.`,
        );
      return choice && this.#serve(choice, exchange, connection, view, state);
    };
    const [first] = choices;
    if (!first || (!first.stub.scenario && first.stub.times === undefined)) return serve(first);
    return this.#store
      .write(exchange.sandbox, (draft) => choices.find(({ stub }) => claim(stub, draft)))
      .then(serve);
  }

  /** A file of `__files`, for a request that nothing else answers. */
  staticFile({ request: { method, path }, sandbox }: Exchange): Answer {
    const wanted = percentDecode(path)
      .slice(1)
      .replace(/(^|\/)$/, '$1index.html');
    const file =
      (method === 'GET' || method === 'HEAD') && !/(^|[/\\])\./.test(wanted)
        ? this.catalog.file(this.#store.peek(sandbox), wanted)
        : undefined;
    return file && createReply(200, fileMediaType(wanted), file);
  }

  explainMiss(exchange: Exchange): string {
    const state = this.#store.peek(exchange.sandbox);
    return explainMiss(this.catalog.index(state).all, viewOf(exchange), exchange, state);
  }

  #renderingFor(
    stub: Stub,
    view: RequestView,
    isForced = false,
    message?: string,
  ): Rendering | undefined {
    if (!isForced && !this.catalog.isTemplated(stub)) return undefined;
    const request = requestModel(
      view,
      stub.pattern.variablesOf(view.request.path) ?? view.pathValues,
    );
    return new Rendering(
      { request, originalRequest: request, parameters: stub.parameters, message },
      this.#options.permittedSystemKeys,
    );
  }

  #serve(
    { stub, file }: Choice,
    exchange: Exchange,
    connection: Connection,
    view: RequestView,
    state: State,
  ): Reply | Promise<Reply> {
    exchange.mapping = stub.row.mapping;
    const settings = state.rows(SETTINGS).get('global');
    const delay = stub.delay?.() ?? (settings ? globalDelayOf(settings)() : 0);
    const answer = (): Reply | Promise<Reply> => {
      if (stub.webhooks.length > 0)
        scheduleWebhooks(
          stub,
          this.#renderingFor(stub, view, true) as Rendering,
          this.#outgoing,
          this.#log,
        );
      if (stub.conversation)
        return this.webSockets.accept(
          stub,
          exchange,
          connection,
          (message) => this.#renderingFor(stub, view, true, message) as Rendering,
        );
      const rendering = this.#renderingFor(stub, view);
      if (stub.proxy)
        return forward(
          stub,
          exchange,
          connection,
          fillerOf(stub, rendering),
          this.#outgoing,
          this.#options.preserveHostHeader,
        );
      const compresses =
        !this.#options.disableGzip &&
        /\bgzip\b(?!;\s*q=0(,|$))/.test(
          getHeader(exchange.request.headers, 'accept-encoding') ?? '',
        );
      return rendering || file || stub.dribble
        ? replyOf(stub, file, rendering, compresses)
        : (preparedOf(stub)[Number(compresses)]?.() as Reply);
    };
    return delay > 0 ? pause(delay, connection).then(answer) : answer();
  }
}
