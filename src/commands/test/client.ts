import type { Options } from '../../app/options/options.ts';
import type { Contract } from '../../core/contract/load.ts';
import type { Operation } from '../../core/contract/model.ts';
import type { Answered } from '../../core/exchange/exchange.ts';
import type { Redactor } from '../../core/exchange/redaction/redactor.ts';
import { filterHeaders, getHeader, type HttpRequest } from '../../core/http/message.ts';
import { percentDecode } from '../../core/http/url-encoding.ts';
import { Inspector } from '../../core/pipeline/inspector.ts';
import { type RequestValues, writeRequest } from '../../core/replies/write-request.ts';
import { describeViolation, isError, type Violation } from '../../core/validation/violation.ts';
import type { Evidence } from '../../features/drift/finding.ts';
import type { Reviewer } from '../../features/drift/recorder.ts';
import { type Answer, isOk, toAnswer } from './answer.ts';
import { findItem } from './answer-items.ts';
import type { Sources } from './body-filler.ts';
import { CreatedItems } from './created-items.ts';
import { EntityModel } from './entity-model.ts';
import { formatAnswer, formatCurl, isHarmlessHeader } from './evidence.ts';
import { GivenValues } from './given-values.ts';
import { KnownItems, readPathValues } from './known-items.ts';
import { LinkedValues } from './links.ts';
import type { OwnItem } from './own-item.ts';
import { endsWithParameter, isFramingHeader, isSafe } from './path-templates.ts';
import { type Plan, Planner } from './planner.ts';
import { type Selection, selectOperations } from './selection.ts';
import { asksToWait, type Sender } from './sender.ts';

export type CaseKind = 'plain' | 'valid' | 'invalid' | 'credentials' | 'sequence';

/** A request, and what its answer should be. */
export interface TestCase {
  kind: CaseKind;
  plan: Plan;
  /** The keyword of the schema that the request tries, such as `maxLength`. */
  constraint?: string;
  /** The field of the body in which the request differs from the plain one. */
  changed?: string[];
  /** By default, the request has the user's credentials. */
  credentials?: 'none' | 'wrong';
  /** Changes the request in a way that no value can, such as to break its JSON. */
  tamper?(request: HttpRequest): HttpRequest;
  /** Whether a rule of the business may refuse the request with a 4xx that the spec lacks. */
  mayBeRefused?: boolean;
  /** Returns what is wrong with the answer, beyond what the contract says. */
  judge?(answer: Answer): Violation[];
  /** The write whose effect this request checks. */
  after?: Answer;
}

/** Sends cases to the upstream, has their answers judged, and learns from them. */
export class Client implements Reviewer {
  readonly contract: Contract;
  readonly options: Options;
  readonly sources: Sources;
  readonly planner: Planner;
  readonly sender: Sender;
  readonly selection: Selection;
  readonly cases: Record<string, number> = {};
  readonly constraints: Record<string, number> = {};
  readonly #upstream: URL;
  readonly #links = new LinkedValues();
  readonly #inspector: Inspector;
  #current: TestCase | undefined;

  /** Throws an InputError if an option names something that the spec lacks. */
  constructor(contract: Contract, upstream: URL, options: Options, sender: Sender) {
    this.contract = contract;
    this.options = options;
    this.sender = sender;
    this.selection = selectOperations(contract.operations, options);
    this.#upstream = upstream;
    this.#inspector = new Inspector({ ...options, ignoreRule: [], validateRequest: true });
    const model = new EntityModel(contract);
    this.sources = {
      model,
      given: new GivenValues(options.param, contract),
      known: new KnownItems(model),
      created: new CreatedItems(contract.operations, upstream),
    };
    this.planner = new Planner(contract, this.sources, this.#links, options);
  }

  findCallable(method: string, path: string): Operation | undefined {
    return this.selection.callable.find((other) => other.method === method && other.path === path);
  }

  /**
   * Plans a request to an item's own address. Returns undefined if no operation has that method
   * there.
   */
  planAt(item: OwnItem, method: string): Plan | undefined {
    for (const operation of this.selection.callable) {
      const values =
        operation.method === method && endsWithParameter(operation)
          ? item.locate(operation)
          : undefined;
      const plan = values && this.planner.plan(operation, { values, item, creates: false });
      // `/starred/{repo}` names the item too, but is not its address.
      if (plan && item.isAt(operation) && plan.madeUp.length === 0 && !this.findObstacle(plan))
        return plan;
    }
    return undefined;
  }

  /** Lists the ways in which the values of a request break the contract. */
  listErrors(values: RequestValues): Violation[] {
    const { violations } = this.#inspector.open(this.#write(values), this.contract);
    const isFraming = ({ path: [place, name] }: Violation): boolean =>
      isFramingHeader({ name: String(name), in: place === 'header' ? place : 'query' });
    return violations.filter(
      (violation) => isError(violation) && violation.rule !== 'security' && !isFraming(violation),
    );
  }

  /** Returns undefined if a request would reach its own operation. */
  findDetour(values: RequestValues): Operation | undefined {
    const { route } = this.#inspector.open(this.#write(values), this.contract);
    return route?.operation === values.operation ? undefined : route?.operation;
  }

  /** Says why a request must not be sent, if there is a reason. */
  findObstacle(plan: Plan): string | undefined {
    const [error] = this.listErrors(plan);
    if (error) return `no valid request was found: ${describeViolation(error)}`;
    // A key that does not fit its parameter gives way to a sample, which names another item.
    const misfit = [...readPathValues(plan)].find(([name, value]) => {
      const own = plan.target.item && plan.target.values.get(name);
      return own !== undefined && this.sources.created.getCurrentName(own) !== value;
    });
    if (misfit) return `the key of the run's item does not fit its "${misfit[0]}"`;
    // An item that is called "all" must not turn `DELETE /books/{name}` into `DELETE /books/all`.
    const detour = isSafe(plan.operation) ? undefined : this.findDetour(plan);
    return detour && `its request would go to ${detour.name}`;
  }

  async send(testCase: TestCase): Promise<Answer> {
    const { kind, plan, constraint, credentials, tamper = (request) => request } = testCase;
    const request = tamper(this.#write(plan, credentials));
    // Each item needs one more request to be deleted.
    const reserved = this.sources.created.listLiving().length + Number(plan.target.creates);
    this.#current = testCase;
    const exchange = await this.sender.send(request, reserved);
    this.cases[kind] = (this.cases[kind] ?? 0) + 1;
    if (constraint) this.constraints[constraint] = (this.constraints[constraint] ?? 0) + 1;
    const answer = toAnswer(plan.operation, exchange, this.options.maxBody);
    if (isOk(answer)) this.#learn(testCase, answer);
    return answer;
  }

  review(exchange: Answered): Violation[] {
    const { plan, judge, mayBeRefused } = this.#current as TestCase;
    const answer = toAnswer(plan.operation, exchange, this.options.maxBody);
    // The run itself has provoked these answers, so a spec need not list them.
    const isProvoked =
      asksToWait(exchange.reply) ||
      (mayBeRefused && answer.status >= 400 && answer.status < 500) ||
      (answer.status === 404 && (plan.madeUp.length > 0 || plan.target.isGuess));
    if (isProvoked)
      return [
        ...exchange.violations.filter(({ rule }) => rule !== 'status'),
        ...(judge?.(answer) ?? []),
      ];
    return answer.status === 0
      ? exchange.violations
      : [...exchange.violations, ...(judge?.(answer) ?? [])];
  }

  excuses({ reply }: Answered): boolean {
    return this.sender.willRetry && asksToWait(reply);
  }

  describe(exchange: Answered, redactor: Redactor): Evidence {
    const names = this.options.header.map(([name]) => name);
    const earlier = this.#current?.after?.exchange;
    return {
      after: earlier && formatCurl(earlier, this.#upstream, names),
      curl: formatCurl(exchange, this.#upstream, names, redactor),
      answer: formatAnswer(exchange, redactor),
    };
  }

  #write(values: RequestValues, credentials?: TestCase['credentials']): HttpRequest {
    const { operation } = values;
    const request = writeRequest(values, {
      inventsCredentials: credentials !== 'none',
      basePath: this.#getBasePath(operation),
      getApiKey: (name) => (credentials ? undefined : this.sources.given.find(operation, name)),
    });
    const given = this.options.header
      .filter(([name]) => !credentials || isHarmlessHeader(name))
      .flat();
    const own = filterHeaders(request.headers, (name) => getHeader(given, name) === undefined);
    return { ...request, headers: [...own, ...given] };
  }

  /**
   * The URL of a server includes its base path. If the one given has no path, the spec's is meant.
   */
  #getBasePath(operation: Operation): string {
    return this.#upstream.pathname === '/' ? (operation.basePaths[0] ?? '') : '';
  }

  #learn({ kind, plan }: TestCase, answer: Answer): void {
    const { operation, target } = plan;
    const { exchange, status, body } = answer;
    const { created, known } = this.sources;
    if (operation.method === 'DELETE') {
      if (target.item?.isAt(operation)) target.item.isDeleted = true;
      return;
    }
    // The items of other cases are soon deleted, and would lead later requests astray.
    if (kind === 'plain') {
      known.learn(plan, body);
      this.#links.learn(operation, exchange);
    }
    const path = exchange.request.path
      .slice(this.#getBasePath(operation).length)
      .replace(/\/$/, '')
      .split('/')
      .map(percentDecode);
    if (operation.method === 'GET') created.noteExisting(path, body);
    if (target.item && !target.creates)
      created.noteRename([...target.values.values()].at(-1), plan.body?.value);
    if (target.item?.isAt(operation) && !target.creates)
      target.item.fields = { ...target.item.fields, ...findItem(body, target.item.noun) };
    if (!target.creates) return;
    const location = getHeader(exchange.reply.headers, 'location');
    answer.created = created.add({
      request: plan,
      exchange,
      path,
      parent: target.item,
      status,
      location,
      body,
    });
  }
}
