import { asArray, asObject, asString, isObject, type JsonObject } from '../../../base/json.ts';

/** The combinations of a server's variables multiply, so their number is capped. */
const MAX_URLS_PER_SERVER = 50;

function expandVariables(server: JsonObject): string[] {
  let urls = [asString(server.url) ?? ''];
  for (const [name, declared] of Object.entries(asObject(server.variables))) {
    const variable = asObject(declared);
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
  return asArray(servers).filter(isObject).flatMap(expandVariables);
}

/** Splits `https://api.example.com/v1/`, `api.example.com/v1` or `/v1`. */
export function splitServerUrl(url: string): { host: string; basePath: string } {
  // With no scheme, the first segment is a host if it has a dot or a port, or is a variable.
  const [, host = '', path = ''] =
    /^(?:(?:[^/]*\/\/|(?=[^/.]+[.:]|\{))([^/]*))?\.?([^?#]*)/.exec(url.trim()) ?? [];
  const basePath = `/${path}`.replace(/\/+/g, '/').replace(/\/$/, '');
  return { host, basePath };
}
