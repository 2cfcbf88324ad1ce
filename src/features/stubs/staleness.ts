import { asObject, asString } from '../../base/json.ts';
import { Random } from '../../base/random.ts';
import { describeSource } from '../../base/source.ts';
import type { Contract } from '../../core/contract/load.ts';
import type { Operation } from '../../core/contract/model.ts';
import { compilePatternText } from '../../core/generate/pattern-text.ts';
import { NO_BODY } from '../../core/http/message.ts';
import { compilePattern } from '../../core/schema/pattern.ts';
import { checkResponse } from '../../core/validation/response.ts';
import {
  describeViolation,
  isError,
  type Violation,
  Violations,
} from '../../core/validation/violation.ts';
import type { Stub } from './stub.ts';

/** Paths that a stub answers. Undefined for a catch-all, which belongs to no one operation. */
function samplePaths({ row, pattern }: Stub): string[] | undefined {
  const request = asObject(row.mapping.request);
  const template = asString(request.urlPathTemplate);
  const source = asString(request.urlPattern ?? request.urlPathPattern);
  if (pattern.path !== undefined) return [pattern.path];
  if (template !== undefined)
    return template.includes('**') ? undefined : [template.replace(/\{[^}]*\}/g, '1')];
  const regex =
    source === undefined
      ? undefined
      : compilePattern(source.replace(/\\\?.*|\(\\\?.*/, ''))?.regex.regex;
  if (!regex || /^\^?\/?\(?\.[*+]/.test(source ?? '')) return undefined;
  const write = compilePatternText(regex);
  return [1, 2, 3, 4, 5, 6].map((seed) => write(new Random(seed), false).split('?')[0] ?? '');
}

function operationsOf(stub: Stub, { router, operations }: Contract): Operation[] | undefined {
  const {
    method = 'ANY',
    operation: name,
    urlPattern,
    urlPathPattern,
  } = asObject(stub.row.mapping.request);
  if (name !== undefined) return operations.filter((operation) => operation.name === name);
  const found = samplePaths(stub)?.flatMap((path) => {
    const methods = method === 'ANY' ? router.match('', path).allowed : [String(method)];
    return methods.flatMap((verb) =>
      router.match(verb, path).routes.map((route) => route.operation),
    );
  });
  // A wildcard may stand for any number of segments, so that finding nothing proves nothing.
  const isOpenEnded = /\.[*+]/.test(String(urlPattern ?? urlPathPattern));
  const mayFit = (operation: Operation): boolean =>
    ['', ...operation.basePaths].some(
      (base) =>
        `${base}${operation.path}/`.replace(/\{.*/, '').startsWith(stub.pattern.prefix) ||
        stub.pattern.prefix.startsWith(`${base}${operation.path}`.replace(/\{.*/, '')),
    );
  return found?.length === 0 && isOpenEnded && operations.some(mayFit)
    ? undefined
    : found && [...new Set(found)];
}

/** How a stub breaks the contract. `body` is undefined where it is known only when it is served. */
export function findStaleness(
  stub: Stub,
  contract: Contract,
  body: Uint8Array | undefined,
): Violation[] {
  const [root] = contract.roots;
  const operations =
    root && !stub.isDeliberate && !stub.proxy && !stub.conversation
      ? operationsOf(stub, contract)
      : undefined;
  if (!root || !operations) return [];
  if (operations.length === 0) {
    const violations = new Violations('request');
    violations.add('operation', [], 'a documented method and path', 'none that it matches', {
      file: root,
      pointer: '/paths',
    });
    return violations.list;
  }
  const reply = { status: stub.status, headers: stub.headers, body: body ?? NO_BODY };
  const isKnown = ({ rule }: Violation): boolean => body !== undefined || rule === 'status';
  const verdicts = operations.map((operation) =>
    checkResponse(reply, operation, { keyNames: contract.keyNames, maxBody: 2 ** 29 })
      .filter(isError)
      .filter(isKnown),
  );
  return verdicts.reduce((best, verdict) => (verdict.length < best.length ? verdict : best));
}

export function nameOf({ name, row: { mapping } }: Stub): string {
  const {
    method = 'ANY',
    operation,
    url,
    urlPath,
    urlPattern,
    urlPathPattern,
    urlPathTemplate,
  } = asObject(mapping.request);
  return (
    name ??
    String(
      operation ??
        `${method} ${url ?? urlPath ?? urlPattern ?? urlPathPattern ?? urlPathTemplate ?? 'any path'}`,
    )
  );
}

export const describeStaleness = (stub: Stub, violation: Violation): string =>
  `The stub "${nameOf(stub)}" does not fit the contract: ${describeViolation(violation)}${violation.source ? ` (${describeSource(violation.source)})` : ''}.`;
