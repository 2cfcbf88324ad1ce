import { InputError } from '../../base/input-error.ts';
import type { SpecOptions } from '../../core/contract/load.ts';
import type { Answered } from '../../core/exchange/exchange.ts';
import { type Body, bodyBytes } from '../../core/http/message.ts';
import { missingBody } from '../../core/http/paced.ts';
import type { Feature, FeatureContext } from '../../core/pipeline/feature.ts';
import type { InspectorOptions } from '../../core/pipeline/inspector.ts';
import { describeLesson, describeSkipped } from './describe-lesson.ts';
import { getSpecVersion } from './fix-spec.ts';
import { Learner } from './learner.ts';
import { checkOutput } from './output.ts';

/** Calls are kept until the end of the run, so their number and their size are bounded. */
const MAX_CALLS = 20_000;
const MAX_BYTES = 64 * 2 ** 20;

interface LearnSettings {
  output: string;
  specs: readonly (string | object)[];
  upstream: URL;
  loadOptions: SpecOptions;
  sendsOwnRequests: boolean;
}

const keepBody = (body: Body): Body => bodyBytes(body) ?? missingBody('not-saved');

/** Learns from what the proxy forwards, and writes a spec or an overlay when the proxy closes. */
export function createLearning(
  {
    options,
    contract,
    log,
  }: FeatureContext<InspectorOptions & { omitExamples: boolean; config?: string }>,
  { output, specs, upstream, loadOptions, sendsOwnRequests }: LearnSettings,
): Feature {
  const [spec, ...otherSpecs] = specs;
  if (otherSpecs.length > 0)
    throw new InputError('--learn writes one overlay, and so takes one spec.');
  if (spec !== undefined) getSpecVersion(contract());
  checkOutput(output, [...contract().files, options.config], loadOptions.overlays ?? []);
  const learner = new Learner({ ...options, loadOptions, sendsOwnRequests });
  let hasTraffic = false;
  let keptBytes = 0;

  function observe({
    origin,
    request,
    reply,
    violations,
    contract: current,
  }: Readonly<Answered>): void {
    if (origin !== 'upstream') return;
    hasTraffic = true;
    if (learner.callCount >= MAX_CALLS || keptBytes >= MAX_BYTES) {
      learner.skipped.add(
        `one run learns from ${MAX_CALLS} calls or ${MAX_BYTES / 2 ** 20} MB of them`,
      );
      return;
    }
    const call = {
      request: { ...request, body: keepBody(request.body) },
      reply: { status: reply.status, headers: reply.headers, body: keepBody(reply.body) },
    };
    if (spec !== undefined && violations.length === 0) {
      learner.noteSecrets(call, current);
      return;
    }
    learner.add(call, current);
    keptBytes += (bodyBytes(request.body)?.length ?? 0) + (bodyBytes(reply.body)?.length ?? 0);
  }

  async function close(): Promise<void> {
    const write = () =>
      spec === undefined
        ? learner.writeSpec(output, upstream.href.replace(/\/$/, ''))
        : learner.writeOverlay(output, spec);
    const lesson = hasTraffic ? await write() : undefined;
    for (const line of lesson ? describeLesson(lesson) : describeSkipped(learner.skipped.counts))
      log.info(line);
    if (!lesson) log.warn(`${output} was not written, because there was no call to learn from.`);
  }

  return { observe, close };
}
