import { formatList } from '../base/wording.ts';
import { findNearestPath } from '../core/contract/nearest-path.ts';
import type { Answer, Exchange, Responder } from '../core/exchange/exchange.ts';
import { openSandbox } from '../core/exchange/sandbox.ts';
import { discardBody, isStream } from '../core/http/message.ts';
import { Problem } from '../core/http/problem.ts';
import { isPreflight, preflightResponder } from '../core/pipeline/cors.ts';
import type { Feature, FeatureContext } from '../core/pipeline/feature.ts';
import type { StubsFeature } from '../features/stubs/feature.ts';

/** A mock waits for the whole body, and refuses one above `--max-body`. */
export function createSizeLimit({
  options: { maxBody },
}: FeatureContext<{ maxBody: number }>): Feature {
  const policy = { limit: maxBody, maxWaitMs: Infinity };

  function respond({ request: { body }, violations }: Exchange): Answer {
    // The body is a stream only if it outgrew the limit. A compressed one may do so when it is
    // unpacked.
    if (!isStream(body) && !violations.some(({ gap }) => gap === 'too-large')) return undefined;
    discardBody(body);
    throw new Problem(
      'PAYLOAD_TOO_LARGE',
      `A body may have ${maxBody} bytes. --max-body raises the limit.`,
    );
  }

  return { requestBufferPolicy: () => policy, responders: [{ name: 'size limit', respond }] };
}

/** Answers a CORS preflight, unless the user has written a stub for it. */
export function createPreflight(stubs: StubsFeature): Feature {
  const respond: Responder['respond'] = (exchange, connection) => {
    if (!isPreflight(exchange.request) || stubs.hasOptionsStub(exchange)) return undefined;
    return preflightResponder.respond(exchange, connection);
  };
  return { responders: [{ name: preflightResponder.name, respond }] };
}

/** Opens the request's sandbox for the responders that follow. It answers only if that fails. */
export function createSandboxes({ store }: FeatureContext): Feature {
  const respond = ({ sandbox }: Exchange): Promise<Answer> | undefined =>
    (openSandbox(store, sandbox) ?? undefined)?.then(() => undefined);
  return { responders: [{ name: 'sandbox', respond }] };
}

function explainMissingRoute({ allowed, request: { method, path }, contract }: Exchange): {
  reason: string;
  hint?: string;
} {
  if (contract.roots.length === 0) return { reason: 'No stub matches the request.' };
  if (allowed.length > 0) return { reason: `${path} takes ${formatList(allowed)}, not ${method}.` };
  const nearest = findNearestPath(contract.operations, path);
  const reason = `The spec has no path ${path.slice(0, 200)}.`;
  return nearest
    ? { reason, hint: `Did you mean ${nearest}?` }
    : { reason: `${reason} "apimock routes" lists its paths.` };
}

/**
 * Answers a request that the contract has no operation for: with a file of `__files`, or with a 404
 * or 405.
 */
export function createNotFound(stubs: StubsFeature, isProxy: boolean): Feature {
  function respond(exchange: Exchange): Answer {
    const { route, allowed } = exchange;
    // A proxy forwards what is no violation: a preflight, or what the user has ignored.
    if (route || (isProxy && exchange.violations.length === 0)) return undefined;
    const file = stubs.staticFile(exchange);
    if (file) return file;
    const { reason, hint } = explainMissingRoute(exchange);
    const hints = [hint, stubs.explainMiss(exchange)].filter(Boolean).join(' ');
    const detail = `${reason} ${hints}`.trim();
    // WireMock.Net's clients look for `Status`.
    const members = stubs.speaksWireMockNet() ? { Status: 'No matching mapping found' } : {};
    const problem =
      allowed.length > 0
        ? new Problem('NO_METHOD_MATCHED_ERROR', detail, members, ['allow', allowed.join(', ')])
        : new Problem('NO_PATH_MATCHED_ERROR', detail, members);
    problem.hint = hints;
    throw problem;
  }

  return { responders: [{ name: 'file', respond }] };
}
