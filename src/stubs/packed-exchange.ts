import { Readable } from 'node:stream';
import type { Contract } from '../contract/load.ts';
import type { Operation } from '../contract/model.ts';
import type { Answered } from '../exchange/exchange.ts';
import type { JsonObject } from '../http/json.ts';
import { bytesOf, createRequest, type HeaderList, NO_BODY } from '../http/message.ts';
import type { SourceFile } from '../schema/source.ts';
import type { EntryParts } from '../store/store.ts';
import type { Violation } from '../validation/violation.ts';

/** What the journal needs of an exchange. */
export type Journaled = Pick<
  Answered,
  'request' | 'reply' | 'contract' | 'route' | 'violations' | 'answeredBy' | 'mapping' | 'startedAt' | 'durationMs'
>;

/** Lists, because they are written for every request, and names would be half of the text. */
type Facts = [
  head: [number: number, startedAt: number, durationMs: number, answeredBy: string],
  request: [method: string, target: string, headers: HeaderList, clientIp: string | null, isSecure: boolean],
  reply: [status: number, headers: HeaderList, isWhole: boolean],
  route: [basePath: string, pathValues: [string, string][]],
  violations: (Omit<Violation, 'source'> & { pointer: string })[],
];

/** The files are those that the violations point into. */
type Shared = [Contract, Operation | undefined, mapping: JsonObject | undefined, ...files: (SourceFile | undefined)[]];

/** An exchange is hundreds of objects. Packed, it leaves the garbage collector none of them to keep. */
export function packExchange(exchange: Journaled, number: number): EntryParts {
  const { request, reply, contract, route, mapping, violations } = exchange;
  const replyBody = bytesOf(reply.body);
  const facts: Facts = [
    [number, exchange.startedAt, exchange.durationMs, exchange.answeredBy],
    [request.method, request.target, request.headers, request.clientIp ?? null, request.isSecure ?? false],
    [reply.status, reply.headers, replyBody !== undefined],
    [route?.basePath ?? '', route ? [...route.pathValues] : []],
    violations.map(({ rule, severity, side, path, expected, found, source }) => {
      return { rule, severity, side, path, expected, found, pointer: source?.pointer ?? '' };
    }),
  ];
  const shared: Shared = [contract, route?.operation, mapping];
  for (const { source } of violations) shared.push(source?.file);
  return { text: JSON.stringify(facts), bodies: [bytesOf(request.body) ?? NO_BODY, replyBody ?? NO_BODY], shared };
}

export function unpackExchange({ text, bodies, shared }: EntryParts): [Journaled, number: number] {
  const [head, request, reply, [basePath, pathValues], violations] = JSON.parse(text) as Facts;
  const [number, startedAt, durationMs, answeredBy] = head;
  const [method, target, requestHeaders, clientIp, isSecure] = request;
  const [status, headers, isWhole] = reply;
  const [requestBody = NO_BODY, replyBody = NO_BODY] = bodies;
  const [contract, operation, mapping, ...files] = shared as Shared;
  const exchange: Journaled = {
    request: {
      ...createRequest(method, target, requestHeaders, requestBody),
      clientIp: clientIp ?? undefined,
      isSecure,
    },
    reply: { status, headers, body: isWhole ? replyBody : { chunks: Readable.from([]) } },
    route: operation && { operation, basePath, pathValues: new Map(pathValues) },
    violations: violations.map(({ pointer, ...violation }, i) => {
      const file = files[i];
      return { ...violation, source: file && { file, pointer } };
    }),
    contract,
    mapping,
    answeredBy,
    startedAt,
    durationMs,
  };
  return [exchange, number];
}
