// The dashboard and the library speak WireMock's dialect. These routes let them work with
// WireMock.Net's mappings and scenarios all the same.
import { decodeUtf8 } from '../../../../../base/bytes.ts';
import { asArray, asObject, tryParseJson } from '../../../../../base/json.ts';
import { readBytes, sendJson } from '../../../../../core/pipeline/admin.ts';
import type { StubAdminContext } from '../../../admin/context.ts';
import { type RouteContext, readFields, sendOk } from '../../../admin/http.ts';
import { classifyDocument } from '../../../net-files.ts';
import { getScenario, resetScenarios, setScenario } from '../scenarios.ts';
import { type AddRoute, GUID_PARAM, type Handler, readGuidParam } from './http.ts';
import { putMappings } from './put-mappings.ts';
import { groupSteps } from './scenarios.ts';

/** The start has no name in WireMock.Net, where "Started" is a state like any other. */
const START_LABEL = '(start)';

/** Reads the body, and leaves it for the next route to read again. */
async function peekJson(context: RouteContext): Promise<unknown> {
  const bytes = await readBytes(context);
  const { url, method, headers } = context.req.raw;
  context.req.raw = new Request(url, { method, headers, body: new Uint8Array(bytes) });
  return tryParseJson(decodeUtf8(bytes));
}

export function addJavaBridge(add: AddRoute, admin: StubAdminContext): void {
  const { store } = admin;
  const { catalog } = admin.stubs;

  const put: Handler = async (context) => {
    const value = await peekJson(context);
    if (Array.isArray(value) || classifyDocument(value) !== 'net') return undefined;
    const id = readGuidParam(context) || undefined;
    const [row] = await putMappings(admin, context.var.sandbox, [value], id);
    return sendJson(context, row?.mapping, id ? 200 : 201);
  };
  add('POST', '/mappings', put);
  add('PUT', `/mappings/${GUID_PARAM}`, put);

  add('GET', '/scenarios', async (context, next) => {
    await next();
    if (!context.res.ok) return context.res;
    const listed = asArray(asObject(await context.res.json()).scenarios);
    const added = await store.read(context.var.sandbox, (state) =>
      [...groupSteps(catalog, state)].map(([name, steps]) => {
        const states = steps.flatMap((step) => [step.required ?? [], step.next ?? []].flat());
        const possibleStates = [...new Set([START_LABEL, ...states])];
        const current = getScenario(state, name).NextState ?? START_LABEL;
        return { id: name, name, state: current, possibleStates, mappings: [] };
      }),
    );
    context.res = sendJson(context, { scenarios: [...listed, ...added] });
    return context.res;
  });
  add('POST', '/scenarios/reset', async (context) => {
    await store.write(context.var.sandbox, resetScenarios);
    return undefined;
  });
  add('PUT', '/scenarios/:name/state', async (context) => {
    const { sandbox } = context.var;
    const name = context.req.param('name') ?? '';
    const isNet = await store.read(sandbox, (state) => groupSteps(catalog, state).has(name));
    if (!isNet) return undefined;
    const state = (await readFields(context)).text('state');
    const next = state === START_LABEL ? undefined : state;
    await store.write(sandbox, (draft) => setScenario(draft, name, next));
    return sendOk(context);
  });
}
