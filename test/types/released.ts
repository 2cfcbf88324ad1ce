// A program written against the released types. It must go on compiling: add to it, and change
// nothing.
import type * as Node from 'apimock';
import { ApimockError, connect, createMock, createProxy } from 'apimock';
import type * as Browser from 'apimock/client';
import { toMswHandlers } from 'apimock/msw';

const specs: Node.Spec[] = ['openapi.yaml', new URL('file:///openapi.yaml'), { openapi: '3.1.0' }];

const socketHandler = (socket: Node.HandlerSocket): void => {
  socket.on('message', (data, isBinary) => socket.send(isBinary ? data : 'text'));
  socket.on('close', (code) => socket.close(code, 'reason'));
};
const count = async (state: Node.HandlerState): Promise<number | undefined> => {
  await state.set('count', await state.update<number>('count', (old = 0) => old + 1));
  return state.get<number>('count');
};
const handler: Node.Handler = async ({
  request,
  sandbox,
  state,
  generate,
}: Node.HandlerContext) => {
  const { method, path, params, query, headers, body } = request;
  [method, path, sandbox, query.a, headers.a] satisfies (string | undefined)[];
  return {
    status: await count(state),
    headers,
    body: generate([params.a, body], 200),
  } satisfies Node.HandlerAnswer;
};
const handlers: Node.Handlers = {
  handler,
  a: () => new Response(),
  b: () => ({ webSocket: socketHandler }),
  c() {},
};

const options: Node.MockOptions = {
  spec: specs,
  handlers,
  log: (level, message) => [level satisfies 'info' | 'warn' | 'error', message satisfies string],
  ...({
    port: 0,
    host: '',
    tlsCert: '',
    tlsKey: '',
    httpsPort: 0,
    store: '',
    maxBody: '1mb',
  } satisfies Node.MockOptions),
  ...({
    cors: true,
    watch: true,
    errors: true,
    validateRequest: true,
    validateResponse: true,
  } satisfies Node.MockOptions),
  ...({
    dynamic: true,
    seed: 1,
    ignoreExamples: true,
    jsonSchemaFakerFillProperties: true,
  } satisfies Node.MockOptions),
  ...({
    stateful: true,
    data: '',
    save: true,
    routes: '',
    delay: [1, 2],
    errorRate: 0.1,
  } satisfies Node.MockOptions),
  ...({
    maxSandboxes: 1,
    sandboxIdle: '1m',
    requestJournal: true,
    maxRequestJournalEntries: 1,
  } satisfies Node.MockOptions),
  ...({
    rootDir: '',
    globalResponseTemplating: true,
    disableResponseTemplating: true,
  } satisfies Node.MockOptions),
  ...({
    permittedSystemKeys: [''],
    disableGzip: true,
    proxyAll: '',
    preserveHostHeader: true,
  } satisfies Node.MockOptions),
  ...({
    recordMappings: true,
    matchHeaders: '',
    upstreamTimeout: 1,
    insecure: true,
  } satisfies Node.MockOptions),
  ...({
    upstreamProxy: '',
    adminToken: '',
    adminOpen: true,
    adminOrigin: [''],
  } satisfies Node.MockOptions),
  ...({ allowTarget: [''], specHeader: ['A: b'] } satisfies Node.MockOptions),
};
const proxyOptions: Node.ProxyOptions = {
  upstream: new URL(''),
  upstreamCa: '',
  record: '',
  fallback: true,
  handlers: '',
};

await using server: Node.Server = await createMock(options);
await (await createProxy(proxyOptions)).close();
await (await createMock()).close();
toMswHandlers(server, { baseUrl: server.hosts[0] }) satisfies unknown[];

const control: Node.Control & Browser.Control = connect(new URL(server.url), { token: '' });
await using sandbox: Node.Sandbox & Browser.Sandbox = control.sandbox('name');
[
  sandbox.name,
  await control.stub({}),
  ...(await control.sandboxes()),
  ...Object.values(control.headers),
] satisfies string[];
(await control.fetch('/', { method: 'GET' })) satisfies Response;
await control.state.set(await control.state.get());
await Promise.all([
  control.state.reset(),
  control.chaos.clear(),
  control.reset(),
  sandbox.delete(),
]);

const rule: Node.ChaosRule = {
  operation: '',
  times: 1,
  rate: 1,
  delay: '1-2',
  status: 500,
  example: '',
  retryAfter: 1,
};
await control.chaos.add({ ...rule, fault: 'hang' } satisfies Browser.ChaosRule);

const findings: (Node.Finding & Browser.Finding)[] = await control.findings();
for (const {
  id,
  severity,
  operation,
  side,
  status,
  rule,
  place,
  message,
  count,
  spec,
} of findings) {
  [id, severity, operation, side, rule, place, message, spec?.file ?? ''] satisfies string[];
  [count, status ?? 0, spec?.line ?? 0] satisfies number[];
}

const operation: Node.OperationControl<unknown> & Browser.OperationControl<unknown> =
  control.operation('name');
const narrowing: Node.Narrowing<unknown> & Browser.Narrowing<unknown> = {
  params: { id: 1 },
  body: {},
};
const how: Node.ReplyOptions<unknown> & Browser.ReplyOptions<unknown> = {
  times: 1,
  delay: 1,
  headers: {},
  fault: 'reset',
};
await operation.reply(200, await operation.generate(200, {}, { seed: 1 }), {
  ...narrowing,
  ...how,
});
await operation.reply(200, new Uint8Array(), { deliberate: true });
await operation
  .verify({ ...narrowing, times: 1 })
  .catch((error) => error instanceof ApimockError && error.code.length);
const calls: (Node.Call<unknown> & Browser.Call<unknown>)[] = await operation.calls(narrowing);
for (const { method, url, params, headers, body, status } of calls)
  [method, url, params.id, headers.a, body, status] satisfies [
    string,
    string,
    unknown,
    string,
    unknown,
    number?,
  ];
