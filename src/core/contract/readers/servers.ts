import { asArray, asObject, asString, isObject, type JsonObject } from '../../../base/json.ts';
import type { Operation } from '../model.ts';

/** The combinations of a server's variables multiply, so their number is capped. */
const MAX_URLS_PER_SERVER = 50;

function expandVariables(server: JsonObject, keepsFree = false): string[] {
  let urls = [asString(server.url) ?? ''];
  for (const [name, declared] of Object.entries(asObject(server.variables))) {
    const variable = asObject(declared);
    if (keepsFree && asArray(variable.enum).length === 0) continue;
    const values = [variable.default ?? '', ...asArray(variable.enum)].map(String);
    const expanded = urls.flatMap((url) =>
      values.map((value) => url.replaceAll(`{${name}}`, value)),
    );
    urls = [...new Set(expanded)].slice(0, MAX_URLS_PER_SERVER);
  }
  return urls;
}

/** Lists the URLs that `servers` stands for. The default value of each variable comes first. */
export function expandServerUrls(servers: unknown): string[] {
  return asArray(servers)
    .filter(isObject)
    .flatMap((server) => expandVariables(server));
}

/** Splits `https://api.example.com/v1/`, `api.example.com/v1` or `/v1`. */
export function splitServerUrl(url: string): { host: string; basePath: string } {
  // With no scheme, the first segment is a host if it has a dot or a port, or is a variable.
  const [, host = '', path = ''] =
    /^(?:(?:[^/]*\/\/|(?=[^/.]+[.:]|\{))([^/]*))?\.?([^?#]*)/.exec(url.trim()) ?? [];
  const basePath = `/${path}`.replace(/\/+/g, '/').replace(/\/$/, '');
  return { host, basePath };
}

export type BasePaths = Pick<Operation, 'basePaths' | 'basePathTemplates'>;

export function readBasePaths(servers: JsonObject[]): BasePaths {
  const toBasePaths = (urls: string[]): string[] => [
    ...new Set(urls.map((url) => splitServerUrl(url).basePath)),
  ];
  // A variable with no `enum` takes any value (OpenAPI 3, Server Variable Object).
  const templates = toBasePaths(servers.flatMap((server) => expandVariables(server, true)));
  return {
    basePaths: toBasePaths(expandServerUrls(servers)),
    basePathTemplates: templates.filter((template) => template.includes('{')),
  };
}
