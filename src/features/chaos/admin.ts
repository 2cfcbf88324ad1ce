import type { Context } from 'hono';
import { asObject } from '../../base/json.ts';
import { Problem } from '../../core/http/problem.ts';
import { type Admin, type Env, noContent, readBody, sendJson } from '../../core/pipeline/admin.ts';
import type { FeatureContext } from '../../core/pipeline/feature.ts';
import { CHAOS, type ChaosRule, MAX_RULES, readChaosRule } from './rules.ts';

export function addChaosRoutes(app: Admin, { store, contract }: FeatureContext): void {
  async function add(context: Context<Env>, replaces: boolean): Promise<ChaosRule[]> {
    const body = await readBody(context);
    const rules = [asObject(body).rules ?? body]
      .flat()
      .map((given) => readChaosRule(given, contract()));
    await store.write(context.var.sandbox, (draft) => {
      if (rules.length + (replaces ? 0 : draft.rows(CHAOS).size) > MAX_RULES)
        throw new Problem('LIMIT_REACHED', `There can be ${MAX_RULES} chaos rules.`);
      if (replaces) draft.clear(CHAOS);
      for (const rule of rules) draft.set(CHAOS, rule.id, rule);
    });
    return rules;
  }

  const clear = (context: Context<Env>) =>
    store.write(context.var.sandbox, (draft) => draft.clear(CHAOS)).then(() => noContent(context));

  app.get('/chaos', async (context) =>
    sendJson(context, {
      rules: await store.read(context.var.sandbox, (state) => [...state.rows(CHAOS).values()]),
    }),
  );
  app.post('/chaos', async (context) =>
    sendJson(context, { rules: await add(context, false) }, 201),
  );
  app.put('/chaos', async (context) => sendJson(context, { rules: await add(context, true) }));
  app.delete('/chaos', clear).post('/chaos/reset', clear);
  app.delete('/chaos/:id', (context) =>
    store
      .write(context.var.sandbox, (draft) => draft.delete(CHAOS, context.req.param('id')))
      .then(() => noContent(context)),
  );
}
