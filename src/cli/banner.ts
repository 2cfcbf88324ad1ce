import type { Service } from '../app/service.ts';
import { decodeUtf8 } from '../base/bytes.ts';
import { plural } from '../base/wording.ts';
import type { Operation } from '../core/contract/model.ts';
import { toCurl } from '../core/http/curl.ts';
import { bodyBytes, NO_BODY } from '../core/http/message.ts';
import { sampleRequest } from '../core/replies/sample-request.ts';
import { printable } from './output.ts';
import type { Terminal } from './terminal.ts';

const MAX_LISTED = 20;
const LISTED_OF_MANY = 8;

export const fullPath = ({ basePaths, path }: Operation): string => (basePaths[0] ?? '') + path;

/** An operation that is safe to call and short to type. */
function simplestOperation(operations: Operation[]): Operation | undefined {
  const reads = operations.filter(({ method }) => method === 'GET');
  const effort = (operation: Operation): number => {
    const { parameters, security, responses } = operation.details();
    const isShowy = responses.some(
      ({ status, content }) => status[0] === '2' && content.length > 0,
    );
    return (
      parameters.filter(({ required }) => required).length +
      Math.min(security.length, 1) +
      (isShowy ? 0 : 3)
    );
  };
  return (reads.length > 0 ? reads : operations)
    .slice(0, 10)
    .sort((a, b) => effort(a) - effort(b))[0];
}

/** Says where the server is, what it serves and how to try it. */
export function showBanner(
  terminal: Terminal,
  { contract: { apis, operations }, database }: Service,
  url: string,
  upstream: URL | undefined,
  isBrief: boolean,
): void {
  if (!terminal.shows('info')) return;
  const withoutSpec = database ? 'your data' : 'your stubs';
  const title = printable(apis.map((api) => api.title || 'your API').join(', ') || withoutSpec);
  const collections = database?.model.describe() ?? [];
  const simplest = isBrief ? undefined : simplestOperation(operations);
  const [firstName] = database?.model.collections.keys() ?? [];
  const sample = simplest
    ? sampleRequest(simplest, { inventsCredentials: true, basePath: simplest.basePaths[0] })
    : undefined;
  const curl = sample
    ? toCurl(sample, decodeUtf8(bodyBytes(sample.body) ?? NO_BODY), url)
    : firstName && `curl ${url}/${encodeURIComponent(firstName)}`;
  const listed = operations.slice(0, operations.length > MAX_LISTED ? LISTED_OF_MANY : MAX_LISTED);
  const width = Math.min(50, Math.max(0, ...listed.map((operation) => fullPath(operation).length)));
  const doing = upstream
    ? `Proxying ${title} to ${upstream.href.replace(/\/$/, '')}`
    : `Mocking ${title}`;
  terminal.present(
    (colour) =>
      isBrief
        ? [`${doing} at ${colour.bold.cyan(url)}`]
        : [
            `${doing} at ${colour.bold.cyan(url)}`,
            '',
            ...listed.map((operation) => {
              const summary = colour.dim(
                printable(operation.summary?.trim().split('\n')[0]?.slice(0, 60) ?? ''),
              );
              return `  ${colour.bold(printable(operation.method).padEnd(7))}${printable(fullPath(operation)).padEnd(width)}  ${summary}`.trimEnd();
            }),
            ...(listed.length < operations.length
              ? [
                  `  … ${plural(operations.length, 'operation')} in all. "apimock routes" lists them.`,
                ]
              : []),
            ...(database
              ? [
                  '',
                  collections.length > 0
                    ? 'Remembering:'
                    : 'No collection was found, so nothing is remembered.',
                ]
              : []),
            ...collections.slice(0, MAX_LISTED).map((line) => `  ${printable(line)}`),
            ...(collections.length > MAX_LISTED ? [`  … ${collections.length} in all.`] : []),
            '',
            ...(curl ? [`Try: ${curl}`] : []),
            `Dashboard: ${url}/__admin/ui`,
            '',
          ],
    {
      message: `${doing} at ${url}`,
      url,
      operations: operations.length,
      collections: database && collections,
      curl,
    },
  );
}
