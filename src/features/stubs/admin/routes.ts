import type { Admin } from '../../../core/pipeline/admin.ts';
import type { StubAdminContext } from './context.ts';
import { addMappingRoutes } from './mappings.ts';
import { addOperationRoutes } from './operations.ts';
import { addRecordingRoutes } from './recordings.ts';
import { addRequestRoutes } from './requests.ts';
import { addScenarioRoutes } from './scenarios.ts';
import { addSettingRoutes } from './settings.ts';

/** WireMock's admin API, and the routes by which the library stubs and verifies an operation. */
export function addStubRoutes(app: Admin, context: StubAdminContext): void {
  addOperationRoutes(app, context);
  addMappingRoutes(app, context);
  addRequestRoutes(app, context);
  addScenarioRoutes(app, context);
  addSettingRoutes(app, context);
  addRecordingRoutes(app, context);
}
