import { Problem } from '../../../core/http/problem.ts';
import { addField } from '../../../core/http/url-encoding.ts';
import { type Admin, sendJson } from '../../../core/pipeline/admin.ts';
import type { State } from '../../../core/store/store.ts';
import type { Stub } from '../stub.ts';
import { SCENARIOS, STARTED } from '../tables.ts';
import type { StubAdminContext } from './context.ts';
import { fieldsOf, ok } from './mappings.ts';

export function addScenarioRoutes(
  app: Admin,
  { store, stubs: { catalog } }: StubAdminContext,
): void {
  function scenariosIn(state: State) {
    const byName = new Map<string, Stub[]>();
    for (const stub of catalog.index(state).all)
      if (stub.scenario) addField(byName, stub.scenario.name, stub);
    return [...byName].map(([name, stubs]) => ({
      id: name,
      name,
      state: state.rows(SCENARIOS).get(name) ?? STARTED,
      possibleStates: [
        ...new Set([
          STARTED,
          ...stubs.flatMap(({ scenario }) =>
            [scenario?.required ?? [], scenario?.next ?? []].flat(),
          ),
        ]),
      ],
      mappings: stubs.map(({ row }) => row.mapping),
    }));
  }

  app.get('/scenarios', async (context) =>
    sendJson(context, { scenarios: await store.read(context.var.sandbox, scenariosIn) }),
  );
  app.post('/scenarios/reset', (context) =>
    store.write(context.var.sandbox, (draft) => draft.clear(SCENARIOS)).then(() => ok(context)),
  );
  app.put('/scenarios/:name/state', async (context) => {
    const [name, fields] = [context.req.param('name'), await fieldsOf(context)];
    const state = fields.text('state') ?? STARTED;
    await store.write(context.var.sandbox, (draft) => {
      const scenario = scenariosIn(draft).find((candidate) => candidate.name === name);
      if (!scenario) throw new Problem('NOT_FOUND', `There is no scenario "${name}".`);
      if (!scenario.possibleStates.includes(state))
        fields.fail('state', `The scenario "${name}" has no state "${state}"`);
      draft.set(SCENARIOS, name, state);
    });
    return ok(context);
  });
}
