import { type Context, Hono } from 'hono';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import type { Contract } from '../contract/load.ts';
import { didYouMean } from '../contract/nearest.ts';
import type { Metrics } from '../drift/metrics.ts';
import { readReport, resetDrift } from '../drift/report.ts';
import { messageOf, Problem } from '../http/problem.ts';
import { VERSION } from '../http/version.ts';
import { DEFAULT_SANDBOX, type Store } from '../store/store.ts';
import { type AccessOptions, access } from './access.ts';

export interface AdminParts {
  options: AccessOptions;
  contract(): Contract;
  store: Store;
  metrics: Metrics;
}

function answerProblem(context: Context, error: unknown): Response {
  const problem = error instanceof Problem ? error : new Problem('INTERNAL_ERROR', messageOf(error));
  const { status, headers, body } = problem.toReply();
  for (let i = 0; i < headers.length; i += 2) context.header(headers[i] as string, headers[i + 1]);
  return context.body(String(body), status as ContentfulStatusCode);
}

/** The routes under `/__admin`. */
export function createAdmin({ options, contract, store, metrics }: AdminParts): Hono {
  const app = new Hono().basePath('/__admin');
  app.use(access(options, (path) => path === '/__admin/health'));
  app.onError((error, context) => answerProblem(context, error));
  app.notFound((context) => {
    const { method, path } = context.req;
    const help = didYouMean(
      `${method} ${path}`,
      app.routes.map((route) => `${route.method} ${route.path}`),
    );
    return answerProblem(
      context,
      new Problem('NO_PATH_MATCHED_ERROR', `The admin API has no ${method} ${path}.${help}`),
    );
  });

  app.get('/health', (context) => context.json({ status: 'healthy', version: VERSION }));
  app.get('/metrics', (context) =>
    context.text(metrics.render(), 200, { 'content-type': 'text/plain; version=0.0.4; charset=utf-8' }),
  );
  app.get('/drift', async (context) => context.json(await readReport(store, DEFAULT_SANDBOX, contract())));
  const reset = async (context: Context): Promise<Response> => {
    await resetDrift(store, DEFAULT_SANDBOX);
    return context.body(null, 204);
  };
  app.delete('/drift', reset).post('/drift/reset', reset);
  return app;
}
