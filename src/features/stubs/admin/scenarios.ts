import { Problem } from '../../../core/http/problem.ts';
import { addField } from '../../../core/http/url-encoding.ts';
import { type Admin, sendJson } from '../../../core/pipeline/admin.ts';
import type { State } from '../../../core/store/store.ts';
import type { Stub } from '../stub.ts';
import { SCENARIOS, STARTED } from '../tables.ts';
import type { StubAdminContext } from './context.ts';
import { createRefusal, readFields, sendOk } from './http.ts';

const UNKNOWN_STATE = 11;

function listPossibleStates(stubs: Stub[]): string[] {
  const states = new Set([STARTED]);
  for (const { scenario } of stubs) {
    if (scenario?.required !== undefined) states.add(scenario.required);
    if (scenario?.next !== undefined) states.add(scenario.next);
  }
  return [...states];
}

export function addScenarioRoutes(
  app: Admin,
  { store, stubs: { catalog } }: StubAdminContext,
): void {
  function listScenarios(state: State) {
    const stubsByScenario = new Map<string, Stub[]>();
    for (const stub of catalog.index(state).all) {
      if (stub.scenario) addField(stubsByScenario, stub.scenario.name, stub);
    }
    return [...stubsByScenario].map(([name, stubs]) => ({
      id: name,
      name,
      state: state.rows(SCENARIOS).get(name) ?? STARTED,
      possibleStates: listPossibleStates(stubs),
      mappings: stubs.map(({ row }) => row.mapping),
    }));
  }

  app.get('/scenarios', async (context) => {
    const scenarios = await store.read(context.var.sandbox, listScenarios);
    return sendJson(context, { scenarios });
  });
  app.post('/scenarios/reset', async (context) => {
    await store.write(context.var.sandbox, (draft) => draft.clear(SCENARIOS));
    return sendOk(context);
  });
  app.put('/scenarios/:name/state', async (context) => {
    const name = context.req.param('name');
    const fields = await readFields(context);
    const state = fields.text('state') ?? STARTED;
    await store.write(context.var.sandbox, (draft) => {
      const scenario = listScenarios(draft).find((candidate) => candidate.name === name);
      if (!scenario) throw new Problem('NOT_FOUND', `There is no scenario "${name}".`);
      if (!scenario.possibleStates.includes(state)) {
        throw createRefusal(
          UNKNOWN_STATE,
          'state',
          `The scenario "${name}" has no state "${state}"`,
        );
      }
      draft.set(SCENARIOS, name, state);
    });
    return sendOk(context);
  });
}
