import { type Context, Hono } from 'hono';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import type { Contract } from '../contract/load.ts';
import { didYouMean } from '../contract/nearest.ts';
import type { Metrics } from '../drift/metrics.ts';
import { openSandbox, SANDBOX_HEADER } from '../exchange/sandbox.ts';
import type { Outgoing } from '../http/outgoing.ts';
import { pairsOf } from '../http/pairs.ts';
import { messageOf, Problem } from '../http/problem.ts';
import { VERSION } from '../http/version.ts';
import type { Database } from '../resources/database.ts';
import { DEFAULT_SANDBOX, type Store } from '../store/store.ts';
import type { StubLog } from '../stubs/catalog.ts';
import type { StubEngine } from '../stubs/engine.ts';
import { MappingFault } from '../stubs/fields.ts';
import { type AccessOptions, access } from './access.ts';
import { addChaosRoutes } from './chaos.ts';
import type { Admin, Env } from './context.ts';
import { addDashboardRoutes, isDashboardFile } from './dashboard.ts';
import { addDriftRoutes } from './drift.ts';
import { addOperationRoutes } from './operations.ts';
import { addSandboxRoutes } from './sandboxes.ts';
import { addStateRoutes } from './state.ts';
import { addWebhookRoutes } from './webhooks.ts';
import { addMappingRoutes } from './wiremock/mappings.ts';
import { addRecordingRoutes } from './wiremock/recordings.ts';
import { addRequestRoutes } from './wiremock/requests.ts';
import { addScenarioRoutes } from './wiremock/scenarios.ts';
import { addSettingRoutes } from './wiremock/settings.ts';

export interface AdminParts {
  options: AccessOptions & { requestJournal: boolean; rootDir?: string };
  contract(): Contract;
  store: Store;
  metrics: Metrics;
  outgoing: Outgoing;
  stubs: StubEngine;
  database?: Database;
  log: StubLog;
  shutDown?(): void;
}

/** WireMock's clients look for `errors`. */
function problemOf({ path, message }: MappingFault): Problem {
  const errors = [
    { code: 10, title: 'Error parsing JSON', detail: message, source: { pointer: `/${path.join('/')}` } },
  ];
  return new Problem('UNPROCESSABLE_ENTITY', message, { errors });
}

function answerProblem(context: Context, error: unknown): Response {
  const problem =
    error instanceof Problem
      ? error
      : error instanceof MappingFault
        ? problemOf(error)
        : new Problem('INTERNAL_ERROR', messageOf(error));
  const { status, headers, body } = problem.toReply();
  for (const [name, value] of pairsOf(headers)) context.header(name, value);
  return context.body(String(body), status as ContentfulStatusCode);
}

/** The routes under `/__admin`. */
export function createAdmin(parts: AdminParts): Admin {
  const app = new Hono<Env>({ strict: false }).basePath('/__admin');
  app.use(
    access(
      parts.options,
      (path) => path === '/__admin/health' || (parts.options.adminToken !== undefined && isDashboardFile(path)),
    ),
  );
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

  // It stays a 200 without the store: the spec and the proxy go on, and a restart by a liveness probe would not help.
  app.get('/health', (context) =>
    parts.store.isAvailable?.() === false
      ? context.json({ status: 'degraded', store: 'unavailable', version: VERSION })
      : context.json({ status: 'healthy', version: VERSION }),
  );
  addSandboxRoutes(app, parts);

  // Every route from here on works in the sandbox that the request names.
  app.use(async (context, next) => {
    context.set('sandbox', context.req.header(SANDBOX_HEADER) ?? DEFAULT_SANDBOX);
    await openSandbox(parts.store, context.var.sandbox);
    await next();
  });
  const wireMocks = [addMappingRoutes, addRequestRoutes, addScenarioRoutes, addSettingRoutes, addRecordingRoutes];
  for (const addRoutes of [
    addDriftRoutes,
    addStateRoutes,
    addChaosRoutes,
    addWebhookRoutes,
    addOperationRoutes,
    addDashboardRoutes,
    ...wireMocks,
  ])
    addRoutes(app, parts);
  return app;
}
