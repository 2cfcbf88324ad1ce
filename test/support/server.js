import { existsSync } from 'node:fs';
import { onTestFinished } from 'vitest';
import { listen } from '../../src/adapters/node/server/listener.ts';
import { resolveOptions } from '../../src/app/options/options.ts';
import { createService } from '../../src/app/service.ts';
import { describeSource } from '../../src/base/source.ts';
import { fileWith } from './files.js';
import { send } from './http.js';

const locationOf = (spec) =>
  typeof spec === 'string' && (/^https?:/.test(spec) || existsSync(spec)) ? spec : fileWith(spec);

async function start(spec, upstream, given) {
  const options = resolveOptions(
    Object.entries({ port: 0, ...given }).map(([name, value]) => ({ name, value, label: name })),
  );
  const [messages, exchanges] = [[], []];
  const say = (message, source) =>
    messages.push(source ? `${describeSource(source)}: ${message}` : message);
  const log = {
    info: say,
    warn: say,
    error: say,
    exchange: (exchange) => exchanges.push(exchange),
  };
  const service = await createService({
    specs: [spec ?? []].flat().map(locationOf),
    upstream,
    options,
    log,
  });
  const listener = await listen(service, options);
  onTestFinished(() => listener.close(0).then(service.close));
  return {
    url: listener.url,
    secureUrl: listener.secureUrl,
    messages,
    exchanges,
    service,
    send: (target, request) => send(listener.url, target, request),
  };
}

/** A server on a real socket, for one test. A spec is a document, its text, its path or its URL. */
export const mockOf = (spec, options) => start(spec, undefined, options);
export const proxyOf = (spec, upstream, options) => start(spec, new URL(upstream), options);
