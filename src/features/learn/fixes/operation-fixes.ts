// Fixes for calls that the spec has no operation for.
import { asArray, asObject, type JsonObject } from '../../../base/json.ts';
import { childSource, type Source } from '../../../base/source.ts';
import type { Contract } from '../../../core/contract/load.ts';
import type { SecurityScheme } from '../../../core/contract/model.ts';
import { getPathTemplate } from '../../../core/contract/router.ts';
import { parseForm } from '../../../core/http/url-encoding.ts';
import { toHeaderCarriers } from '../../../core/validation/parameters.ts';
import { checkSecurity } from '../../../core/validation/security.ts';
import { Violations } from '../../../core/validation/violation.ts';
import { type Call, wasAccepted } from '../call.ts';
import { describeCalls } from '../operations/describe.ts';
import type { SeenOperation } from '../operations/gather.ts';
import { getSchemasPath, type WriterSettings } from '../shapes/schema-writer.ts';
import { CANNOT_PATCH, type Edit, type Fix, getParent, isInPlace, readRaw, update } from './fix.ts';
import { findFittingReference } from './reuse.ts';

const withoutNames = (path: string): string => path.replace(/\{[^{}]*\}/g, '{}');

const nest = (keys: readonly string[], value: unknown): unknown =>
  keys.reduceRight((inner, key) => ({ [key]: inner }), value);

/** An overlay cannot reach through a `$ref`, as when all paths are in another file. */
const canAddUnder = (root: Source, keys: readonly string[]): boolean =>
  keys.every((_, i) => {
    const source = childSource(root, ...keys.slice(0, i + 1));
    return readRaw(source) === undefined || isInPlace(source);
  });

function isSent(scheme: SecurityScheme, { request }: Call): boolean {
  const violations = new Violations('request');
  checkSecurity(
    [[scheme]],
    { ...toHeaderCarriers(request.headers), query: parseForm(request.query) },
    violations,
  );
  return violations.list.length === 0;
}

/**
 * An operation inherits the security of the spec. If that has none, it gets the scheme that its
 * calls used.
 */
function writeSecurity({ calls }: SeenOperation, contract: Contract, root: Source): JsonObject {
  if (asArray(readRaw(childSource(root, 'security'))).length > 0) return {};
  const schemes = contract.apis.flatMap(({ securitySchemes = [] }) => securitySchemes);
  const used = schemes.find((scheme) =>
    calls.filter(wasAccepted).every((call) => isSent(scheme, call)),
  );
  return used ? { security: [{ [used.name]: [] }] } : {};
}

/** An API key of the spec is no parameter, whatever its name. */
function withoutKeys(operation: JsonObject, { keyNames }: Contract): JsonObject {
  const isKey = ({ name, in: place }: JsonObject): boolean =>
    place !== 'path' && keyNames.has(String(name).toLowerCase());
  const parameters = asArray(operation.parameters).filter(
    (parameter) => !isKey(asObject(parameter)),
  );
  const { parameters: _, ...rest } = operation;
  return parameters.length > 0 ? { ...operation, parameters } : rest;
}

/** Adds an operation to a path item of the spec, under the names that it gives its parameters. */
function addToPathItem(item: Source, path: string, method: string, written: JsonObject): Edit {
  const names = [...path.matchAll(/\{([^{}]*)\}/g)].map(([, name]) => name);
  const parameters = asArray(written.parameters)
    .map(asObject)
    .map((parameter) =>
      parameter.in === 'path' ? { ...parameter, name: names.shift() } : parameter,
    );
  return update(item, { [method]: { ...written, ...(parameters.length > 0 && { parameters }) } });
}

export interface OperationFixes {
  fixes: (Fix & { calls: readonly Call[] })[];
  unexplained: Map<Call, string>;
}

export function addOperations(
  calls: readonly Call[],
  contract: Contract,
  settings: WriterSettings,
): OperationFixes {
  const root = { file: contract.roots[0] as Source['file'], pointer: '' };
  const schemasPath = getSchemasPath(settings.version);
  if (!canAddUnder(root, ['paths']) || !canAddUnder(root, schemasPath)) {
    return { fixes: [], unexplained: new Map(calls.map((call) => [call, CANNOT_PATCH])) };
  }
  const basePaths = [
    ...new Set(contract.operations.flatMap((operation) => operation.basePaths)),
  ].sort((a, b) => b.length - a.length);
  const { operations, schemas, unexplained } = describeCalls(calls, {
    ...settings,
    getPath: ({ request: { path } }) =>
      path.slice(basePaths.find((base) => path.startsWith(`${base}/`))?.length ?? 0),
    known: contract.operations.map(getPathTemplate),
    takenNames: new Set([
      ...Object.keys(asObject(readRaw(childSource(root, ...schemasPath)))),
      ...contract.operations.flatMap(({ operationId }) => operationId ?? []),
    ]),
    findKnown: (answered) => findFittingReference(answered, contract),
  });

  const fixes: OperationFixes['fixes'] = [];
  for (const { seen, written } of operations) {
    const samePath = contract.operations.filter(
      ({ path }) => withoutNames(path) === withoutNames(seen.path),
    );
    if (samePath.some(({ method }) => method === seen.method)) {
      for (const call of seen.calls)
        unexplained.set(call, 'the path does not fit the parameters of its operation');
      continue;
    }
    const method = seen.method.toLowerCase();
    const operation = { ...withoutKeys(written, contract), ...writeSecurity(seen, contract, root) };
    const sibling = samePath.find(({ source }) => source.file === root.file);
    const edit = sibling
      ? addToPathItem(getParent(sibling.source), sibling.path, method, operation)
      : update(root, nest(['paths', seen.path, method], operation));
    const reason = `${seen.method} ${sibling?.path ?? seen.path} is a new operation`;
    fixes.push({ reason, source: childSource(root, 'paths'), edits: [edit], calls: seen.calls });
  }
  if (Object.keys(schemas).length > 0) {
    const edits = [update(root, nest(schemasPath, schemas))];
    const source = childSource(root, ...schemasPath);
    fixes.push({
      reason: 'The new operations need schemas',
      source,
      edits,
      calls: fixes.flatMap((fix) => fix.calls),
    });
  }
  return { fixes, unexplained };
}
