import { Fields } from '../../../base/fields.ts';
import { asObject, type JsonObject, tryParseJson } from '../../../base/json.ts';
import type { Operation } from '../../../core/contract/model.ts';
import { Problem } from '../../../core/http/problem.ts';
import { type Admin, readOperationRequest, sendJson } from '../../../core/pipeline/admin.ts';
import { type JournalEntry, readJournal } from '../../../core/pipeline/journal-entry.ts';
import { checkRequest } from '../../../core/validation/request.ts';
import { compileRequestPattern, distanceOf, matches } from '../matching/request-pattern.ts';
import { headersObject, viewOf } from '../serve-events.ts';
import type { StubAdminContext } from './context.ts';
import { patternFor, responseWith } from './operation-stubs.ts';

/** Lets the library and the dashboard stub an operation, and verify its calls. */
export function addOperationRoutes(
  app: Admin,
  { store, contract, stubs: { catalog }, options }: StubAdminContext,
): void {
  function callOf(entry: JournalEntry, operation: Operation): JsonObject {
    const { request, text } = viewOf(entry);
    const route = {
      operation,
      basePath: '',
      pathValues: new Map(Object.entries(entry.pathValues ?? {})),
    };
    const { input } = checkRequest(request, route, {
      keyNames: contract().keyNames,
      maxBody: 2 ** 29,
    });
    return {
      method: request.method,
      url: request.target,
      params: Object.fromEntries([...input.parameters].map(([{ name }, value]) => [name, value])),
      headers: headersObject(
        request.headers.map((name, i) => (i % 2 === 0 ? name.toLowerCase() : name)),
      ),
      body: input.body ?? tryParseJson(text) ?? (text || undefined),
      status: asObject(entry.mapping?.response).fault ? undefined : entry.reply.status,
    };
  }

  app.post('/operations/reply', async (context) => {
    const [operation, fields] = await readOperationRequest(context, contract(), [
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
    await catalog.put(context.var.sandbox, [{ mapping, order: 0 }], { isStrict: true });
    return sendJson(context, mapping, 201);
  });
  app.post('/operations/calls', async (context) => {
    const [operation, fields] = await readOperationRequest(context, contract(), ['params', 'body']);
    if (!options.requestJournal)
      throw new Problem('CONFLICT', 'Calls are not kept, because the journal is off.');
    const pattern = compileRequestPattern(new Fields(patternFor(operation, fields)));
    const seen = (await readJournal(store, context.var.sandbox)).map((entry) => ({
      entry,
      view: viewOf(entry),
    }));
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
      calls: seen
        .filter(({ view }) => matches(pattern, view))
        .map(({ entry }) => callOf(entry, operation)),
      nearest,
    });
  });
}
