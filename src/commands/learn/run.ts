import { getLoadOptions, type Options } from '../../app/options/options.ts';
import { InputError } from '../../base/input-error.ts';
import { getOrCreate } from '../../base/memo.ts';
import { formatList } from '../../base/wording.ts';
import { type Contract, loadContract } from '../../core/contract/load.ts';
import { bodyKind } from '../../core/http/media-type.ts';
import { getHeader } from '../../core/http/message.ts';
import type { Log } from '../../core/pipeline/log.ts';
import { isWebAddress } from '../../core/platform/locations.ts';
import { describeSkipped } from '../../features/learn/describe-lesson.ts';
import { getSpecVersion } from '../../features/learn/fix-spec.ts';
import { Learner, type Lesson } from '../../features/learn/learner.ts';
import { checkOutput } from '../../features/learn/output.ts';
import { findApiHosts, type HarEntry, isSanitized, readHar, selectApiCalls } from '../check/har.ts';

export interface LearnRun {
  spec: string | undefined;
  hars: string[];
  options: Options;
  log: Log;
}

const ASSET = 'a page, a script or another asset';

function refuseWrongOptions({ spec, options: { output, write } }: LearnRun): void {
  const mistakes: [applies: boolean, reason: string][] = [
    [
      write && output !== undefined,
      '--write edits the spec, and --output writes an overlay. Choose one.',
    ],
    [
      write && spec === undefined,
      '--write needs a spec to edit. To write a new one, use --output FILE.',
    ],
    [
      write && isWebAddress(spec ?? ''),
      '--write cannot edit a URL. To write an overlay, use --output FILE.',
    ],
    [
      !write && output === undefined,
      `learn needs --output FILE${spec === undefined ? '' : ' or --write'}.`,
    ],
  ];
  for (const [applies, reason] of mistakes) {
    if (applies) throw new InputError(reason);
  }
}

const isData = ({ reply }: HarEntry): boolean =>
  /json|xml/.test(bodyKind(getHeader(reply.headers, 'content-type') ?? ''));

/**
 * A browser also calls trackers and other services. The API is the host with the most data in the
 * most paths.
 */
function chooseHost(calls: HarEntry[], wanted: string | undefined): string | undefined {
  const paths = new Map<string, Set<string>>();
  for (const call of calls) {
    const ofHost = getOrCreate(paths, call.host, () => new Set<string>());
    if (isData(call)) ofHost.add(`${call.request.method} ${call.request.path}`);
  }
  const hosts = [...paths].sort(([, a], [, b]) => b.size - a.size).map(([host]) => host);
  if (wanted === undefined) return hosts[0];
  const name = wanted.replace(/^https?:\/\/|\/.*/g, '').toLowerCase();
  const found =
    hosts.find((host) => host === name) ?? hosts.find((host) => host.replace(/:\d+$/, '') === name);
  if (found) return found;
  throw new InputError(
    `No call went to ${wanted}. The hosts are ${formatList(hosts, 'and') || 'none'}.`,
  );
}

/** An image or a recording among the API's own paths, such as `/users/1/avatar`, is a call too. */
function selectCallsToHost(entries: HarEntry[], host: string | undefined): HarEntry[] {
  const onHost = entries.filter((entry) => entry.host === host);
  const getFirstSegment = ({ request }: HarEntry): string | undefined => request.path.split('/')[1];
  const dataSegments = new Set(
    onHost.filter((entry) => !entry.isAsset && isData(entry)).map(getFirstSegment),
  );
  const isMedia = ({ reply }: HarEntry): boolean =>
    /^(image|audio|video)\//.test(getHeader(reply.headers, 'content-type') ?? '');
  return onHost.filter(
    (entry) => !entry.isAsset || (isMedia(entry) && dataSegments.has(getFirstSegment(entry))),
  );
}

/** Gives the learner the calls to the API, and returns them. */
function addCalls(
  learner: Learner,
  contract: Contract,
  { spec, hars, options }: LearnRun,
): HarEntry[] {
  const recordings = hars.map(readHar);
  const all = recordings.flat();
  const specHosts = options.apiHost === undefined ? findApiHosts(all, contract) : [];
  const hosts =
    specHosts.length > 0
      ? specHosts
      : [
          chooseHost(
            all.filter(({ isAsset }) => !isAsset),
            options.apiHost,
          ) ?? '',
        ];
  return recordings.flatMap((entries) => {
    const calls = new Set(
      spec === undefined
        ? selectCallsToHost(entries, hosts[0])
        : selectApiCalls(entries, contract, hosts),
    );
    const lacksCredentials = isSanitized(entries);
    for (const entry of entries) {
      const { request, reply, isAsset, isCached } = entry;
      const call = { request, reply, mayLackCredentials: lacksCredentials || isCached };
      if (calls.has(entry)) {
        learner.add(call, contract);
        continue;
      }
      // A login on another host hands out the tokens that the API's calls then carry.
      if (!isAsset) learner.noteSecrets(call, contract);
      const elsewhere = hosts.includes(entry.host)
        ? "it is outside the base path of the spec's servers"
        : `it went to ${entry.host}, which --api-host can choose`;
      learner.skipped.add(isAsset ? ASSET : elsewhere);
    }
    return [...calls];
  });
}

/** Writes a spec of recorded traffic, or fixes a spec by it. */
export async function runLearn(run: LearnRun): Promise<Lesson> {
  refuseWrongOptions(run);
  const { spec, hars, options, log } = run;
  const { output } = options;
  const loadOptions = spec === undefined ? {} : getLoadOptions(options);
  const contract = await loadContract(spec === undefined ? [] : [spec], {
    ...loadOptions,
    skipsExampleFiles: true,
    warn: (source, message) => log.warn(message, source),
  });
  if (spec !== undefined) getSpecVersion(contract);
  if (output !== undefined)
    checkOutput(output, [...contract.files, ...hars, options.config], loadOptions.overlays ?? []);

  const learner = new Learner({ ...options, loadOptions });
  const [first] = addCalls(learner, contract, run);
  let lesson: Lesson | undefined;
  if (first && spec === undefined) lesson = await learner.writeSpec(output as string, first.origin);
  else if (first && spec)
    lesson = await (output === undefined
      ? learner.editSpec(spec)
      : learner.writeOverlay(output, spec));
  if (lesson) return lesson;
  const skipped = describeSkipped(learner.skipped.counts);
  throw new InputError(
    [`${formatList(hars, 'and')}: there is no call to learn from.`, ...skipped].join(' '),
  );
}
