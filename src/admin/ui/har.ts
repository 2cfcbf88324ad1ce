import { VERSION } from '../../http/version.ts';
import { type Exchange, type Message, pairsOf } from './exchange.tsx';

const typeOf = ({ headers }: Message): string =>
  pairsOf(headers).find(({ name }) => name.toLowerCase() === 'content-type')?.value ?? '';
const common = ({ headers }: Message) => ({
  httpVersion: 'HTTP/1.1',
  cookies: [],
  headers: pairsOf(headers),
  headersSize: -1,
  bodySize: -1,
});

function entryOf({ time, durationMs, request, reply }: Exchange): object {
  const url = location.origin + request.target;
  const queryString = [...new URL(url).searchParams].map(([name, value]) => ({ name, value }));
  const content = {
    size: new Blob([reply.text]).size,
    mimeType: typeOf(reply),
    text: reply.isWhole ? reply.text : undefined,
  };
  return {
    startedDateTime: new Date(time).toISOString(),
    time: durationMs,
    request: {
      method: request.method,
      url,
      ...common(request),
      queryString,
      postData: request.text ? { mimeType: typeOf(request), text: request.text } : undefined,
    },
    response: { status: reply.status, statusText: '', ...common(reply), content, redirectURL: '' },
    cache: {},
    timings: { send: 0, wait: durationMs, receive: 0 },
  };
}

/** Saves exchanges as a HAR 1.2 file. */
export function downloadHar(exchanges: Exchange[]): void {
  const har = {
    log: { version: '1.2', creator: { name: 'apimock', version: VERSION }, entries: exchanges.map(entryOf) },
  };
  const href = URL.createObjectURL(new Blob([JSON.stringify(har, undefined, 2)], { type: 'application/json' }));
  Object.assign(document.createElement('a'), { href, download: 'apimock.har' }).click();
  URL.revokeObjectURL(href);
}
