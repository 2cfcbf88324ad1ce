import { errorMessage } from '../../../../base/error-message.ts';
import type { JsonObject } from '../../../../base/json.ts';
import { type Source, toSpecPlace, type Warn } from '../../../../base/source.ts';
import type { Contract } from '../../../../core/contract/load.ts';
import { isWebAddress } from '../../../../core/platform/locations.ts';
import { getFiles } from '../../../../core/platform/platform.ts';
import type { StubDefinition } from '../../definition.ts';
import { deriveUuid } from '../../root-dir.ts';
import type { StubRow } from '../../tables.ts';
import type { StubFormat } from '../format.ts';
import { registerFormat } from '../formats.ts';
import { CRUD_ACTIONS } from './crud.ts';
import { type Environment, type Route, readEnvironment } from './environment.ts';
import { listEnvironments } from './environment-files.ts';
import { compilePreflight, compileProxy } from './fallback-stubs.ts';
import { compileRoute } from './route-stub.ts';
import { getDefaultResponse } from './rules.ts';
import { MOCKOON_DIALECT } from './templates/dialect.ts';
import { warnOfUnsupported } from './unsupported.ts';

/** A stub with its place in the file, and what the admin API shows as its response. */
interface PlacedStub {
  source: Source;
  definition: StubDefinition;
  response: JsonObject;
}

const mockoon: StubFormat = {
  name: 'mockoon',
  // A route cannot be read without its environment, so the loader has compiled it.
  compile: ({ shared }) => shared as StubDefinition,
  dialect: MOCKOON_DIALECT,
  createTemplateModel: () => ({}),
};

function compileRoutes(environment: Environment, route: Route, warn: Warn): PlacedStub[] {
  const { source, type, endpoint } = route;
  if (type === 'ws') {
    warn(source, `The route /${endpoint} is left out: WebSocket routes are not supported.`);
    return [];
  }
  const { status, body } = getDefaultResponse(route);
  try {
    return (type === 'crud' ? CRUD_ACTIONS : [undefined]).map((action) => ({
      source,
      definition: compileRoute(environment, route, action),
      response: { status, body },
    }));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    warn(source, `The route /${endpoint} is left out, as in Mockoon: ${errorMessage(error)}.`);
    return [];
  }
}

function compileEnvironment(environment: Environment, warn: Warn): PlacedStub[] {
  const { source, routes, answersOptions, proxy } = environment;
  const stubs = routes.flatMap((route) => compileRoutes(environment, route, warn));
  if (answersOptions) {
    stubs.push({ source, definition: compilePreflight(environment), response: { status: 200 } });
  }
  if (proxy && isWebAddress(proxy.host)) {
    const response = { proxyBaseUrl: proxy.host };
    stubs.push({ source, definition: compileProxy(environment, proxy), response });
  } else if (proxy) {
    warn(source, 'Proxy mode stays off, because "proxyHost" is no http or https address.');
  }
  return stubs;
}

function toRow({ source, definition, response }: PlacedStub, index: number): StubRow {
  const { endpoint, priority } = definition;
  const { method = 'ANY', label } = endpoint;
  const path = endpoint.pathTemplate ?? label.slice(method.length + 1);
  return {
    format: mockoon.name,
    // The admin API and the dashboard show a summary in WireMock's form.
    mapping: {
      id: deriveUuid(`mockoon ${index} ${label}`),
      priority,
      request: { method, urlPathTemplate: path },
      response,
    },
    // The first route that fits wins, and any stub of `--root-dir` comes before it.
    order: -index,
    place: toSpecPlace(source),
    shared: definition,
  };
}

/**
 * Turns the routes of Mockoon environments into stubs. Without `report`, the templates and body
 * files are not examined, because nobody would hear of their faults.
 */
export function readEnvironmentRows(contract: Contract, report?: Warn): StubRow[] {
  const warn: Warn = report ?? (() => {});
  registerFormat(mockoon);
  const written = listEnvironments(contract);
  const stubs = written.flatMap(({ value, source, url }, i) => {
    if (!Array.isArray(value.routes)) {
      warn(source, 'This entry of the export is left out, because it is no environment.');
      return [];
    }
    if (i > 0)
      warn(source, 'This environment shares one port with the first, whose routes come first.');
    const folder = url.protocol === 'file:' ? getFiles().toPath(new URL('.', url)) : undefined;
    const environment = readEnvironment(value, source, String(i), folder);
    if (report) warnOfUnsupported(environment, report);
    return compileEnvironment(environment, warn);
  });
  return stubs.map(toRow);
}
