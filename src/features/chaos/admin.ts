import type { Context } from 'hono';
import { asObject } from '../../base/json.ts';
import { Problem } from '../../core/http/problem.ts';
import { type Admin, type Env, noContent, readBody, sendJson } from '../../core/pipeline/admin.ts';
import type { FeatureContext } from '../../core/pipeline/feature.ts';
import { CHAOS, type ChaosRule, MAX_RULES, parseChaosRule } from './rules.ts';

export function addChaosRoutes(app: Admin, { store, contract }: FeatureContext): void {
  /** Stores the rules in a request's body: one rule, an array, or `{ "rules": [...] }`. */
  async function saveRules(context: Context<Env>, mode: 'add' | 'replace'): Promise<ChaosRule[]> {
    const body = await readBody(context);
    const definitions = [asObject(body).rules ?? body].flat();
    const rules = definitions.map((definition) => parseChaosRule(definition, contract()));
    await store.write(context.var.sandbox, (draft) => {
      const keptCount = mode === 'add' ? draft.rows(CHAOS).size : 0;
      if (keptCount + rules.length > MAX_RULES) {
        throw new Problem('LIMIT_REACHED', `There can be at most ${MAX_RULES} chaos rules.`);
      }
      if (mode === 'replace') draft.clear(CHAOS);
      for (const rule of rules) draft.set(CHAOS, rule.id, rule);
    });
    return rules;
  }

  async function clearRules(context: Context<Env>) {
    await store.write(context.var.sandbox, (draft) => draft.clear(CHAOS));
    return noContent(context);
  }

  app.get('/chaos', async (context) => {
    const rules = await store.read(context.var.sandbox, (state) => [...state.rows(CHAOS).values()]);
    return sendJson(context, { rules });
  });
  app.post('/chaos', async (context) => {
    const rules = await saveRules(context, 'add');
    return sendJson(context, { rules }, 201);
  });
  app.put('/chaos', async (context) => {
    const rules = await saveRules(context, 'replace');
    return sendJson(context, { rules });
  });
  app.delete('/chaos', clearRules);
  app.post('/chaos/reset', clearRules);
  app.delete('/chaos/:id', async (context) => {
    const id = context.req.param('id');
    await store.write(context.var.sandbox, (draft) => draft.delete(CHAOS, id));
    return noContent(context);
  });
}
