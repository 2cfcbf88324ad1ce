import { Fields } from '../../../../../base/fields.ts';
import { addField } from '../../../../../core/http/url-encoding.ts';
import { sendJson } from '../../../../../core/pipeline/admin.ts';
import type { State } from '../../../../../core/store/store.ts';
import type { StubAdminContext } from '../../../admin/context.ts';
import { type RouteContext, readFields } from '../../../admin/http.ts';
import type { Catalog } from '../../../catalog.ts';
import { NET_FORMAT } from '../../../net-files.ts';
import { SCENARIOS } from '../../../tables.ts';
import {
  getScenario,
  readScenarioStep,
  resetScenarios,
  type ScenarioStep,
  setScenario,
} from '../scenarios.ts';
import { lookUp, toText } from '../templates/values.ts';
import { type AddRoute, type Handler, sendStatus } from './http.ts';

export function groupSteps(catalog: Catalog, state: State): Map<string, ScenarioStep[]> {
  const steps = new Map<string, ScenarioStep[]>();
  for (const { format, mapping } of catalog.rows(state)) {
    const step = format === NET_FORMAT ? readScenarioStep(new Fields(mapping)) : undefined;
    if (step) addField(steps, step.name, step);
  }
  return steps;
}

export function addScenarioRoutes(
  add: AddRoute,
  { store, stubs: { catalog } }: StubAdminContext,
): void {
  async function move(context: RouteContext, next: string | undefined, message: string) {
    const name = context.req.param('name') ?? '';
    const isKnown = await store.write(context.var.sandbox, (draft) => {
      if (!groupSteps(catalog, draft).has(name)) return false;
      setScenario(draft, name, next);
      return true;
    });
    if (isKnown) return sendStatus(context, 200, message);
    return sendStatus(context, 404, `No scenario found by name '${name}'.`);
  }

  const resetOne: Handler = (context) => move(context, undefined, 'Scenario reset');
  const resetAll: Handler = async (context) => {
    await store.write(context.var.sandbox, (draft) => {
      resetScenarios(draft);
      draft.clear(SCENARIOS);
    });
    return sendStatus(context, 200, 'Scenarios reset');
  };

  add('GET', '/scenarios', async (context) => {
    const scenarios = await store.read(context.var.sandbox, (state) =>
      [...groupSteps(catalog, state).keys()].map((Name) => ({ Name, ...getScenario(state, Name) })),
    );
    return sendJson(context, scenarios);
  });
  add('DELETE', '/scenarios', resetAll);
  add('POST', '/scenarios/reset', resetAll);
  add('DELETE', '/scenarios/:name', resetOne);
  add('POST', '/scenarios/:name/reset', resetOne);
  add('PUT', '/scenarios/:name/state', async (context) => {
    const state = toText(lookUp((await readFields(context)).value, 'State'));
    return move(context, state || undefined, `Scenario state set to '${state}'`);
  });
}
