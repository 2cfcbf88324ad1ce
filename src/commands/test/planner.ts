import type { Options } from '../../app/options/options.ts';
import { decodeUtf8 } from '../../base/bytes.ts';
import { InputError } from '../../base/input-error.ts';
import { asObject, tryParseJson } from '../../base/json.ts';
import { snakeCase } from '../../base/names.ts';
import { didYouMean } from '../../base/nearest.ts';
import { coerce } from '../../core/codecs/coerce.ts';
import type { Contract } from '../../core/contract/load.ts';
import type { Operation, Parameter } from '../../core/contract/model.ts';
import type { Answered } from '../../core/exchange/exchange.ts';
import {
  bodyBytes,
  filterHeaders,
  getHeader,
  type HttpRequest,
  NO_BODY,
  type Reply,
} from '../../core/http/message.ts';
import { percentDecode } from '../../core/http/url-encoding.ts';
import { Inspector } from '../../core/pipeline/inspector.ts';
import { decompress } from '../../core/platform/content-encoding.ts';
import { sampleRequest } from '../../core/replies/sample-request.ts';
import { getOutline } from '../../core/schema/outline.ts';
import { accepts } from '../../core/schema/validator.ts';
import { describeViolation, isError } from '../../core/validation/violation.ts';
import { CreatedItems } from './created-items.ts';
import { itemParameters, looksLikeCreation } from './creating-requests.ts';
import { KnownIds } from './known-ids.ts';
import { segmentNoun, templateSegments } from './path-templates.ts';
import { withUnusedKeys } from './unused-keys.ts';

const SAFE_METHODS = new Set(['GET', 'HEAD', 'OPTIONS', 'QUERY']);

export const isSafe = ({ method }: Operation): boolean => SAFE_METHODS.has(method);

/**
 * Collections before their items, creations before reads, and deletions last, from the inside out.
 */
function callingRank(operation: Operation): number {
  const depth = operation.path.split('{').length;
  if (operation.method === 'DELETE') {
    return 10_000 - depth * 100 - templateSegments(operation).length;
  }
  if (operation.method === 'POST') return depth * 10;
  return depth * 10 + (isSafe(operation) ? 1 : 2);
}

function findIncluded(names: readonly string[], operations: readonly Operation[]): Set<Operation> {
  const operationNames = ({ name, operationId }: Operation): string[] =>
    operationId ? [name, operationId] : [name];
  return new Set(
    names.flatMap((given) => {
      const wanted = given
        .trim()
        .replace(/^(\w+)\s+(?=\/)/, (_, method) => `${method.toUpperCase()} `);
      const found = operations.filter((operation) => operationNames(operation).includes(wanted));
      if (found.length > 0) return found;
      const help =
        didYouMean(wanted, operations.flatMap(operationNames)) ||
        ' Give an operationId, or a name such as "DELETE /books/{id}".';
      throw new InputError(`--include: the spec has no operation "${given}".${help}`);
    }),
  );
}

/** An action on an item of ours, such as `restore` or `transfer`, may be aimed at another item. */
const findReference = (names: string[]): string | undefined =>
  names.find((name) => /(^|_)(ids?|owner|target|destination|to|into)$/.test(snakeCase(name)));

function readJson({ headers, body }: Reply, limit: number): unknown {
  const bytes = decompress(
    bodyBytes(body) ?? NO_BODY,
    getHeader(headers, 'content-encoding') ?? '',
    limit,
  );
  return typeof bytes === 'string' ? undefined : tryParseJson(decodeUtf8(bytes));
}

/**
 * The value of a path parameter in the type that its schema asks for. Undefined if the schema
 * refuses it.
 */
function typedValue({ schema }: Parameter, text: string): unknown {
  return [text, coerce(text, getOutline(schema))].find(
    (value) => !schema || accepts(schema, value, 'request'),
  );
}

/** Decides which requests `apimock test` sends, from the contract and from the answers so far. */
export class Planner {
  /** In the order of their calls. */
  readonly operations: Operation[];
  readonly #contract: Contract;
  readonly #upstream: URL;
  readonly #options: Options;
  readonly #included: Set<Operation>;
  readonly #inspector: Inspector;
  readonly #known = new KnownIds();
  readonly #created: CreatedItems;

  /** The number of operations that are left out because they may change data. */
  readonly leftOutWrites: number;

  constructor(contract: Contract, upstream: URL, options: Options) {
    this.#contract = contract;
    this.#upstream = upstream;
    this.#options = options;
    this.#included = findIncluded(options.include, contract.operations);
    const write = [...this.#included].find((operation) => !isSafe(operation));
    if (write && !options.allowWrites) {
      throw new InputError(`--include names ${write.name}, which also needs --allow-writes.`);
    }
    this.#inspector = new Inspector(options);
    this.#created = new CreatedItems(upstream);
    const wanted = contract.operations.filter(
      (operation) => !this.#inspector.ignored.hasOperation(operation),
    );
    const allowed = wanted.filter((operation) => options.allowWrites || isSafe(operation));
    this.leftOutWrites = wanted.length - allowed.length;
    this.operations = allowed
      .sort((a, b) => callingRank(a) - callingRank(b))
      .flatMap((operation) => [...this.#listBefore(operation), operation]);
  }

  /** The request for an operation, or the reason why it is skipped. */
  plan(operation: Operation): HttpRequest | { skipReason: string } {
    const own = this.#ownPathValues(operation);
    const isCreation = looksLikeCreation(operation, this.#contract.operations);
    const hasParent = operation.path.includes('{');
    const isAllowed =
      isSafe(operation) ||
      this.#included.has(operation) ||
      own !== undefined ||
      (isCreation && !hasParent);
    const includeAdvice = `--include "${operation.name}" calls it all the same`;
    if (!isAllowed) {
      const reason = hasParent
        ? 'this run created no item for its path'
        : 'it may change data that this run did not create';
      return { skipReason: `${reason}. ${includeAdvice}` };
    }
    const segments = templateSegments(operation);
    const collection = segments.slice(
      0,
      segments.findLastIndex((segment) => !segment.includes('{')) + 1,
    );
    const keys = {
      noun: segmentNoun(collection.at(-1)),
      parameters: isSafe(operation) ? [] : itemParameters(collection, this.#contract.operations),
      ownKey: isCreation ? undefined : [...(own?.values() ?? [])].at(-1),
    };
    const sample = sampleRequest(operation, {
      inventsCredentials: true,
      basePath: this.#basePath(operation),
      getParameterValue: (parameter) =>
        own?.get(parameter) ?? this.#knownValue(operation, parameter),
      // An id in the body may count for more than the one in the path.
      changeBody: isSafe(operation)
        ? undefined
        : (body, schema) => withUnusedKeys(body, schema, keys),
    });
    const given = this.#options.header.flat();
    const headers = [
      ...filterHeaders(sample.headers, (name) => getHeader(given, name) === undefined),
      ...given,
    ];
    const request = { ...sample, headers };
    const { violations, route, input } = this.#inspector.open(request, this.#contract);
    const violation = violations.find(isError);
    if (violation) {
      return { skipReason: `no valid request was found: ${describeViolation(violation)}` };
    }
    const isAction = operation.method === 'POST' && !isCreation && !this.#included.has(operation);
    const reference = isAction
      ? findReference([...input.query.keys(), ...Object.keys(asObject(input.body))])
      : undefined;
    if (reference) {
      return {
        skipReason: `its "${reference}" may name something that this run did not create. ${includeAdvice}`,
      };
    }
    // An item that is called "all" must not turn `DELETE /books/{name}` into `DELETE /books/all`.
    if (!isSafe(operation) && route?.operation !== operation) {
      return { skipReason: `its request would go to ${route?.operation.name}` };
    }
    return request;
  }

  learn(operation: Operation, { request, reply, origin }: Answered): void {
    if (origin !== 'upstream' || reply.status >= 300) return;
    if (operation.method === 'DELETE') {
      this.#created.findTarget(operation)?.forget();
      return;
    }
    const body = readJson(reply, this.#options.maxBody);
    this.#known.learn(operation, body);
    const path = request.path
      .slice(this.#basePath(operation).length)
      .replace(/\/$/, '')
      .split('/')
      .map(percentDecode);
    if (operation.method === 'GET') this.#created.noteExisting(path, body);
    if (!looksLikeCreation(operation, this.#contract.operations)) return;
    this.#created.add({
      operation,
      path,
      status: reply.status,
      location: getHeader(reply.headers, 'location'),
      body,
    });
  }

  /** Without a 201, only the list from before can show whether a POST made an item or found one. */
  #listBefore(operation: Operation): Operation[] {
    const all = this.#contract.operations;
    const documents201 = operation.details().responses.some(({ status }) => status === '201');
    if (documents201 || !looksLikeCreation(operation, all)) return [];
    return all.filter(({ method, path }) => method === 'GET' && path === operation.path);
  }

  #knownValue(operation: Operation, parameter: Parameter): unknown {
    const value = this.#known.getParameterValue(operation, parameter);
    return value === undefined ? undefined : typedValue(parameter, String(value));
  }

  /**
   * The URL of a server includes its base path. If the one given has no path, the spec's is meant.
   */
  #basePath(operation: Operation): string {
    return this.#upstream.pathname === '/' ? (operation.basePaths[0] ?? '') : '';
  }

  /** Undefined unless every path parameter has a valid value that leads to an item of this run. */
  #ownPathValues(operation: Operation): Map<Parameter, unknown> | undefined {
    const target = this.#created.findTarget(operation);
    if (!target) return undefined;
    const values = new Map<Parameter, unknown>();
    for (const [name, text] of target.values) {
      const parameter = operation
        .details()
        .parameters.find((one) => one.in === 'path' && one.name === name);
      const value = parameter && typedValue(parameter, text);
      if (!parameter || value === undefined) return undefined;
      values.set(parameter, value);
    }
    return values;
  }
}
