import type { Context } from 'hono';
import { findOperation } from '../contract/find-operation.ts';
import type { Operation } from '../contract/model.ts';
import { fillBody } from '../examples/fill.ts';
import { sampleRequest } from '../examples/sample-request.ts';
import { asObject, type JsonObject, tryParseJson } from '../http/json.ts';
import { bytesOf } from '../http/message.ts';
import { Problem } from '../http/problem.ts';
import { describeSource } from '../schema/source.ts';
import { Fields } from '../stubs/fields.ts';
import { type JournalEntry, readJournal } from '../stubs/journal.ts';
import { compileRequestPattern, distanceOf, matches } from '../stubs/matching/request-pattern.ts';
import { headersObject, viewOf } from '../stubs/serve-events.ts';
import { checkRequest } from '../validation/request.ts';
import type { AdminParts } from './app.ts';
import { type Admin, bodyOf, sendJson } from './context.ts';
import { patternFor, responseWith } from './operation-stubs.ts';

/** The contract's operations, and what the library and the dashboard do with one. */
export function addOperationRoutes(app: Admin, { store, contract, stubs: { catalog }, options }: AdminParts): void {
  async function read(context: Context, keys: string[]): Promise<[Operation, Fields]> {
    const fields = new Fields(await bodyOf(context)).allow(['operation', ...keys]);
    return [findOperation(contract(), fields.compile('operation', String)), fields];
  }

  function callOf(entry: JournalEntry, operation: Operation): JsonObject {
    const { request, text } = viewOf(entry);
    const route = { operation, basePath: '', pathValues: new Map(Object.entries(entry.pathValues ?? {})) };
    const { input } = checkRequest(request, route, { keyNames: contract().keyNames, maxBody: 2 ** 29 });
    return {
      method: request.method,
      url: request.target,
      params: Object.fromEntries([...input.parameters].map(([{ name }, value]) => [name, value])),
      headers: headersObject(request.headers.map((name, i) => (i % 2 === 0 ? name.toLowerCase() : name))),
      body: input.body ?? tryParseJson(text) ?? (text || undefined),
      status: asObject(entry.mapping?.response).fault ? undefined : entry.reply.status,
    };
  }

  app.get('/operations', (context) => {
    const operations = contract().operations.map(({ name, method, path, operationId, summary, deprecated }) => ({
      name,
      method,
      path,
      operationId,
      summary,
      deprecated,
    }));
    return sendJson(context, {
      title: contract()
        .apis.map(({ title }) => title)
        .join(', '),
      operations,
    });
  });
  app.post('/operations/describe', async (context) => {
    const [operation] = await read(context, []);
    const { method, target, headers, body } = sampleRequest(operation, {
      inventsCredentials: true,
      basePath: operation.basePaths[0],
    });
    const responses = operation.details().responses.map(({ status, content }) => ({
      status,
      examples: [...new Set(content.flatMap(({ examples }) => examples.flatMap(({ name }) => name ?? [])))],
    }));
    return sendJson(context, {
      spec: describeSource(operation.source),
      request: { method, target, headers, body: bytesOf(body)?.toString() },
      responses,
    });
  });
  app.post('/operations/generate', async (context) => {
    const [operation, fields] = await read(context, ['status', 'partial', 'seed']);
    return sendJson(
      context,
      fillBody(operation, fields.number('status', 200, 599), fields.value.partial, String(fields.value.seed ?? '')) ??
        null,
    );
  });
  app.post('/operations/reply', async (context) => {
    const [operation, fields] = await read(context, [
      'status',
      'reply',
      'base64Reply',
      'params',
      'body',
      'times',
      'delay',
      'headers',
      'fault',
      'deliberate',
    ]);
    const request = patternFor(operation, fields);
    const metadata = { deliberate: fields.flag('deliberate') };
    const mapping = {
      id: crypto.randomUUID(),
      request,
      response: responseWith(operation, fields),
      times: fields.value.times,
      metadata,
    };
    await catalog.put(context.var.sandbox, [{ mapping, order: 0 }], undefined, true);
    return sendJson(context, mapping, 201);
  });
  app.post('/operations/calls', async (context) => {
    const [operation, fields] = await read(context, ['params', 'body']);
    if (!options.requestJournal) throw new Problem('CONFLICT', 'Calls are not kept, because the journal is off.');
    const pattern = compileRequestPattern(new Fields(patternFor(operation, fields)));
    const seen = (await readJournal(store, context.var.sandbox)).map((entry) => ({ entry, view: viewOf(entry) }));
    const others = seen
      .filter(({ view }) => !matches(pattern, view))
      .map(({ view }) => ({ view, distance: distanceOf(pattern, view) }));
    const nearest = others
      .sort((a, b) => a.distance - b.distance)
      .slice(0, 3)
      .map(({ view }) => {
        const line = pattern.checks.find((check) => !check.passes(view));
        return `${view.request.method} ${view.request.target}, whose ${line?.label} is ${line?.actual(view)?.slice(0, 200) ?? 'missing'}`;
      });
    return sendJson(context, {
      operation: operation.name,
      calls: seen.filter(({ view }) => matches(pattern, view)).map(({ entry }) => callOf(entry, operation)),
      nearest,
    });
  });
}
