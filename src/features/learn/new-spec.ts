import { canonicalJson, type JsonObject } from '../../base/json.ts';
import { getOrCreate } from '../../base/memo.ts';
import type { Call } from './call.ts';
import { type Description, describeCalls, findTag } from './operations/describe.ts';
import type { SeenOperation } from './operations/gather.ts';
import { findBasePath } from './paths/templates.ts';
import type { WriterSettings } from './shapes/schema-writer.ts';

/** Marks a file as learned, so that the next run may write over it. */
export const LEARNED_MARK = 'x-apimock-learned';

function writeSecurity({ security }: SeenOperation): JsonObject[] {
  const alternatives = [...security.values()].map((credentials) =>
    Object.fromEntries(credentials.map(({ name }) => [name, []])),
  );
  const needsNone = alternatives.every((alternative) => Object.keys(alternative).length === 0);
  return needsNone
    ? []
    : alternatives.sort((a, b) => (canonicalJson(a) < canonicalJson(b) ? -1 : 1));
}

/** The security that most operations have is written once, at the top. */
function findUsualSecurity(operations: SeenOperation[]): JsonObject[] {
  const groups = new Map<string, JsonObject[][]>();
  for (const security of operations.map(writeSecurity))
    getOrCreate(groups, canonicalJson(security), () => []).push(security);
  return [...groups.values()].sort((a, b) => b.length - a.length)[0]?.[0] ?? [];
}

/**
 * Writes an OpenAPI 3.1 document. `address` is where the calls went, such as `https://example.com`.
 */
export function writeNewSpec(
  calls: readonly Call[],
  address: string,
  settings: Omit<WriterSettings, 'version'>,
): { spec: JsonObject; description: Description } {
  const basePath = findBasePath(calls.map(({ request }) => request.path));
  const description = describeCalls(calls, {
    ...settings,
    version: '3.1',
    getPath: ({ request }) => request.path.slice(basePath.length),
    known: [],
    takenNames: new Set(),
  });
  const { operations, schemas } = description;
  const usualSecurity = findUsualSecurity(operations.map(({ seen }) => seen));
  const paths = new Map<string, JsonObject>();
  const schemes = new Map<string, JsonObject>();
  for (const { seen, written } of operations) {
    const tag = findTag(seen.path);
    const security = writeSecurity(seen);
    const isUsual = canonicalJson(security) === canonicalJson(usualSecurity);
    const item = getOrCreate(paths, seen.path, (): JsonObject => ({}));
    item[seen.method.toLowerCase()] = {
      ...(tag && { tags: [tag] }),
      ...written,
      ...(!isUsual && { security }),
    };
    for (const { name, scheme } of [...seen.security.values()].flat()) schemes.set(name, scheme);
  }
  const components = {
    ...(Object.keys(schemas).length > 0 && { schemas }),
    ...(schemes.size > 0 && { securitySchemes: Object.fromEntries(schemes) }),
  };
  const spec = {
    openapi: '3.1.0',
    info: { title: new URL(address).host, version: '1.0.0', [LEARNED_MARK]: true },
    servers: [{ url: address + basePath }],
    ...(usualSecurity.length > 0 && { security: usualSecurity }),
    paths: Object.fromEntries(paths),
    ...(Object.keys(components).length > 0 && { components }),
  };
  return { spec, description };
}
