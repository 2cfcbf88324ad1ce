import type { Admin } from '../../../../../core/pipeline/admin.ts';
import type { StubAdminContext } from '../../../admin/context.ts';
import { type AddRoute, reportingMistakes } from './http.ts';
import { addJavaBridge } from './java-bridge.ts';
import { addMappingRoutes } from './mappings.ts';
import { addRequestRoutes } from './requests.ts';
import { addScenarioRoutes } from './scenarios.ts';
import { addSettingRoutes } from './settings.ts';

/**
 * Adds WireMock.Net's admin API. It must come before WireMock's, which shares many of its paths
 * and answers whatever falls through.
 */
export function addNetRoutes(
  app: Admin,
  context: StubAdminContext,
  wantsNet: (request: Request) => boolean,
): void {
  const createAdder =
    (isNet: boolean): AddRoute =>
    (method, path, handler) => {
      const handle = isNet ? reportingMistakes(handler) : handler;
      app.on(method, path, async (routeContext, next) => {
        if (wantsNet(routeContext.req.raw) !== isNet) return next();
        return (await handle(routeContext, next)) ?? next();
      });
    };
  const add = createAdder(true);
  addMappingRoutes(add, context);
  addRequestRoutes(add, context);
  addScenarioRoutes(add, context);
  addSettingRoutes(add, context);
  addJavaBridge(createAdder(false), context);
}
