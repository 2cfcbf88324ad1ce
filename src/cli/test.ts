import type { Operation } from '../contract/model.ts';
import { KnownIds } from '../examples/known-ids.ts';
import { sampleRequest } from '../examples/sample-request.ts';
import { decompress } from '../http/content-encoding.ts';
import { tryParseJson } from '../http/json.ts';
import { bytesOf, filterHeaders, type HeaderList, type HttpRequest, headerOf, type Reply } from '../http/message.ts';
import { plural } from '../schema/wording.ts';
import { call } from '../server/call.ts';
import { Inspector } from '../server/inspector.ts';
import type { Log } from '../server/log.ts';
import { createService } from '../server/service.ts';
import { describeViolation, isError } from '../validation/violation.ts';
import { Gate } from './gate.ts';
import { splitSpecsAndUpstream } from './operands.ts';
import type { Settings } from './settings.ts';
import type { Terminal } from './terminal.ts';

const SAFE_METHODS = new Set(['GET', 'HEAD', 'OPTIONS', 'QUERY']);
const MOST_FAILURES_IN_A_ROW = 5;

/** Collections before their items, creations before reads, and deletions last, from the inside out. */
function inCallingOrder(operations: Operation[]): Operation[] {
  const rank = ({ method, path }: Operation): number => {
    const depth = path.split('{').length;
    return method === 'DELETE'
      ? 10_000 - depth
      : depth * 10 + (method === 'POST' ? 0 : SAFE_METHODS.has(method) ? 1 : 2);
  };
  return operations.toSorted((a, b) => rank(a) - rank(b));
}

function withGivenHeaders(request: HttpRequest, given: HeaderList): HttpRequest {
  return {
    ...request,
    headers: [...filterHeaders(request.headers, (name) => headerOf(given, name) === undefined), ...given],
  };
}

function jsonOf({ headers, body }: Reply, limit: number): unknown {
  const bytes = decompress(bytesOf(body) ?? Buffer.alloc(0), headerOf(headers, 'content-encoding') ?? '', limit);
  return typeof bytes === 'string' ? undefined : tryParseJson(bytes.toString());
}

/** `apimock test` */
export async function test({ options, operands }: Settings, terminal: Terminal): Promise<number> {
  const { specs, upstream } = splitSpecsAndUpstream('test', operands);
  const gate = new Gate(options, terminal, specs);
  let progress = '';
  const log: Log = {
    info: (message) => terminal.info(message),
    warn: (message, source) => terminal.warn(message, source),
    error: (message) => terminal.error(message),
    // The summary that follows has the violations.
    exchange: (exchange) => terminal.logExchange({ ...exchange, news: [] }, progress),
  };
  const service = await createService({ specs, upstream, options, log });
  const { contract } = service;
  const operations = inCallingOrder(
    contract.operations.filter(({ method }) => options.allowWrites || SAFE_METHODS.has(method)),
  );
  const inspector = new Inspector(options);
  const ids = new KnownIds();
  const statuses: number[] = [];
  const isDown = (): boolean =>
    statuses.length >= MOST_FAILURES_IN_A_ROW &&
    statuses.slice(-MOST_FAILURES_IN_A_ROW).every((status) => status === 0);

  terminal.info(`Calling ${plural(operations.length, 'operation')} at ${upstream.href.replace(/\/$/, '')}`);
  for (const [i, operation] of operations.entries()) {
    if (isDown()) break;
    progress = `[${i + 1}/${operations.length}]`;
    // The URL of a server includes its base path. If the one given has no path, the spec's is meant.
    const basePath = upstream.pathname === '/' ? operation.basePaths[0] : '';
    const sample = sampleRequest(operation, {
      inventsCredentials: true,
      basePath,
      valueFor: (parameter) => ids.valueFor(operation, parameter),
    });
    const request = withGivenHeaders(sample, options.header.flat());
    const flaw = inspector.open(request, contract).violations.find(isError);
    if (flaw) {
      terminal.warn(
        `${operation.name} is skipped, because no valid request was found: ${describeViolation(flaw)}.`,
        operation.source,
      );
      continue;
    }
    const reply = await call(service, request);
    statuses.push(reply.statusText === undefined ? 0 : reply.status);
    if (reply.status < 300) ids.learn(operation, jsonOf(reply, options.maxBody));
  }

  const writes = contract.operations.length - operations.length;
  if (writes > 0)
    terminal.info(`Left out ${plural(writes, 'operation')} that may change data. --allow-writes includes them.`);
  const isLockedOut = statuses.length > 0 && statuses.every((status) => status === 401 || status === 403);
  const failure = isDown()
    ? 'The upstream stopped answering.'
    : isLockedOut
      ? 'Every request was refused. Give credentials with --header.'
      : undefined;
  const report = await service.report();
  await service.close();
  return gate.conclude(report, { silenceAdvice: 'The spec has no operation that could be called.', failure });
}
