import { Problem } from '../../../core/http/problem.ts';
import type { Admin } from '../../../core/pipeline/admin.ts';
import type { StubAdminContext } from './context.ts';
import { addFileRoutes } from './files.ts';
import { adaptToJavaClient } from './java-client.ts';
import { addMappingRoutes } from './mappings.ts';
import { addOperationRoutes } from './operations.ts';
import { addRecordingRoutes } from './recordings.ts';
import { addRequestRoutes } from './requests.ts';
import { addScenarioRoutes } from './scenarios.ts';
import { addSettingRoutes } from './settings.ts';
import { addWebSocketRoutes } from './websockets.ts';

const UNSUPPORTED_PATHS = ['/docs/*', '/recorder', '/certs/*'];

function refuseUnsupported(): never {
  throw new Problem(
    'NOT_FOUND',
    "WireMock's own pages and its certificate authority are not part of apimock.",
  );
}

/** Adds WireMock's admin API, and the routes that stub and verify an operation. */
export function addStubRoutes(app: Admin, context: StubAdminContext): void {
  adaptToJavaClient(app);
  addOperationRoutes(app, context);
  addMappingRoutes(app, context);
  addRequestRoutes(app, context);
  addScenarioRoutes(app, context);
  addSettingRoutes(app, context);
  addFileRoutes(app, context);
  addWebSocketRoutes(app, context);
  for (const path of UNSUPPORTED_PATHS) app.get(path, refuseUnsupported);
  addRecordingRoutes(app, context);
}
