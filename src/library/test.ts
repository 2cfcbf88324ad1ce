import { nodePlatform } from '../adapters/node/platform.ts';
import { usePlatform } from '../core/platform/platform.ts';
import type { Finding } from './control.ts';
import type { ProxyOptions, Spec } from './options.ts';
import { parseOptions } from './parse-options.ts';
import { listSpecs, parseUpstream, rethrowAsStartError, toLog } from './start.ts';

type SharedOption =
  | 'upstream'
  | 'log'
  | 'upstreamTimeout'
  | 'upstreamCa'
  | 'upstreamProxy'
  | 'insecure'
  | 'ignorePath'
  | 'ignoreRule'
  | 'maxBody'
  | 'specHeader'
  | 'overlay'
  | 'learn'
  | 'omitExamples'
  | 'slashesInParams';

/** The options of `testApi`. They are the flags of `apimock test`, in camel case. */
export interface TestOptions extends Pick<ProxyOptions, SharedOption> {
  /** The OpenAPI spec, or a list of them. */
  spec: Spec | Spec[];
  /** Also tries boundaries, invalid input, wrong credentials and sequences. */
  thorough?: boolean;
  /** Also creates items, changes those, and deletes them again. */
  allowWrites?: boolean;
  /** Headers for each request, such as `'Authorization: Bearer abc'`. */
  header?: string | string[];
  /** Real values, such as `'owner=acme'`. */
  param?: string | string[];
  /** The only operations to call, each an operationId, `'GET /path'` or `'tag:NAME'`. */
  include?: string | string[];
  /** The operations never to call. */
  exclude?: string | string[];
  /** Ends the run after this many requests. */
  maxRequests?: number;
  /** The most requests to send in a second. */
  rate?: number;
  /** Another seed gives other made-up values. */
  seed?: string | number;
  /** Ends the run early. It still removes what it has created. */
  signal?: AbortSignal;
}

/** A finding, with the request that shows it. */
export interface TestFinding extends Finding {
  /** The first exchange that showed it, without credentials. */
  sample?: {
    /** The request, as a command. */
    curl?: string;
    /** The command of the write before it, if the finding is about both. */
    after?: string;
    /** The status and the start of the body. */
    answer?: string;
  };
}

/** What a run has found. */
export interface TestResult {
  /** Whether there is no error among the findings, and no other reason to fail. */
  passed: boolean;
  /** Why it failed apart from findings, such as credentials that were refused. */
  reasons: string[];
  /** The findings, errors first. */
  findings: TestFinding[];
  /** How many requests were sent. */
  requests: number;
  /** The names of the operations that succeeded. */
  succeeded: string[];
  /** The other operations, each with the reason and the option that would help. */
  notReached: { operation: string; reason: string }[];
  /** What the run has created and could not remove. */
  leftovers: { item: string; reason: string }[];
}

async function run({ spec, upstream, log, signal, ...given }: TestOptions): Promise<TestResult> {
  usePlatform(nodePlatform);
  const options = parseOptions('test', given);
  const { runTest, SILENCE_ADVICE } = await import('../commands/test/run.ts');
  const { judge } = await import('../commands/gate/verdict.ts');
  const { report, failure } = await runTest({
    specs: listSpecs(spec),
    upstream: parseUpstream(upstream),
    options,
    log: toLog(log),
    signal,
  });
  const verdict = judge(report, {
    failOn: 'error',
    baseline: [],
    sides: [],
    silenceAdvice: SILENCE_ADVICE,
  });
  return {
    passed: verdict.passed && failure === undefined,
    reasons: [failure ?? [], verdict.reasons].flat(),
    findings: report.findings,
    requests: report.requests,
    succeeded: report.coverage.byOperation
      .filter(({ succeeded }) => succeeded)
      .map(({ operation }) => operation),
    notReached: report.test.notReached,
    leftovers: report.test.leftovers,
  };
}

/**
 * Calls a real API as `apimock test` does, and returns its drift from the spec. It rejects with an
 * `ApimockError` if the spec or an option is invalid.
 *
 * @example
 * ```ts
 * const result = await testApi({ spec: 'openapi.yaml', upstream: 'http://localhost:8080', thorough: true });
 * assert.deepEqual(result.findings, []);
 * ```
 */
export const testApi = (options: TestOptions): Promise<TestResult> =>
  run(options).catch(rethrowAsStartError);
