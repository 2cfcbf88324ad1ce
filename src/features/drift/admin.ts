import type { Context } from 'hono';
import { type Admin, type Env, noContent, sendJson } from '../../core/pipeline/admin.ts';
import type { FeatureContext } from '../../core/pipeline/feature.ts';
import { GATE_SANDBOX } from '../../core/store/store.ts';
import type { Metrics } from './metrics.ts';
import { readReport, resetDrift } from './report.ts';

export function addDriftRoutes(
  app: Admin,
  { store, contract, inspector }: FeatureContext,
  metrics: Metrics,
): void {
  async function reset(context: Context<Env>): Promise<Response> {
    await resetDrift(store, context.var.sandbox);
    // A reset between two tests must not wipe what the gate has seen.
    if (context.req.query('gate') === 'true') await resetDrift(store, GATE_SANDBOX);
    return noContent(context);
  }

  app.get('/drift', async (context) =>
    sendJson(context, await readReport(store, context.var.sandbox, contract(), inspector.ignored)),
  );
  app.delete('/drift', reset).post('/drift/reset', reset);
  app.get('/metrics', (context) =>
    context.text(metrics.render(), 200, {
      'content-type': 'text/plain; version=0.0.4; charset=utf-8',
    }),
  );
}
