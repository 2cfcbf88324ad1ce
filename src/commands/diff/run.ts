import { getLoadOptions, type Options } from '../../app/options/options.ts';
import { InputError } from '../../base/input-error.ts';
import type { Warn } from '../../base/source.ts';
import { type Contract, loadContract } from '../../core/contract/load.ts';
import { IgnoreList } from '../../core/pipeline/ignore-list.ts';
import type { Log } from '../../core/pipeline/log.ts';
import type { Severity } from '../../core/validation/violation.ts';
import type { Finding } from '../../features/drift/finding.ts';
import { countShare, type Ignored, REPORT_VERSION } from '../../features/drift/report.ts';
import type { GateReport } from '../gate/verdict.ts';
import type { Change, Level, Pair } from './change.ts';
import { listChangeDetails } from './describe.ts';
import { isGitLocation, loadFromGit } from './git.ts';
import { mergeObservations } from './merge.ts';
import type { Observation } from './observation.ts';
import { observeChanges } from './operations.ts';
import { RecordedTraffic } from './traffic.ts';

export interface DiffRun {
  /** Each is a path, a URL or `git-ref:path`. */
  specs: Pair<string>;
  hars: string[];
  options: Options;
  log: Log;
  /** This gets the files of both specs before they are compared, and may throw to stop the run. */
  onLoaded(files: string[]): void;
}

const SEVERITIES: Record<Level, Severity> = { breaking: 'error', warning: 'warning', safe: 'note' };

function load(location: string, options: Options, warn: Warn): Promise<Contract> {
  const loadOptions = { ...getLoadOptions(options), warn, skipsExampleFiles: true };
  return isGitLocation(location)
    ? loadFromGit(location, loadOptions)
    : loadContract([location], loadOptions);
}

/** A file that is missing on one side would show as a change of all that it describes. */
function refuseMissingFiles(contracts: Pair<Contract>): void {
  const [fewer, more] = [contracts.old.unreadable, contracts.new.unreadable].sort(
    (a, b) => a.length - b.length,
  );
  if (more?.length === fewer?.length) return;
  const reason = more?.find((candidate) => !fewer?.includes(candidate));
  throw new InputError(
    `The specs cannot be compared, because one lacks a referenced file. ${reason}`,
  );
}

function applyIgnoreList(
  observations: Observation[],
  ignoreList: IgnoreList,
): { kept: Observation[]; ignored?: Ignored } {
  if (ignoreList.isEmpty) return { kept: observations };
  const hasPath = ({ operation, use }: Observation): boolean =>
    operation
      ? ignoreList.hasOperation(operation)
      : ignoreList.hasPath(use.operation.replace(/^\S+ /, ''));
  const onOtherPaths = observations.filter((observation) => !hasPath(observation));
  const kept = onOtherPaths.filter(({ rule }) => !ignoreList.hasRule(rule));
  const operations = [...new Set(observations.filter(hasPath).map(({ use }) => use.operation))];
  return {
    kept,
    ignored: { requests: 0, operations, violations: onOtherPaths.length - kept.length },
  };
}

/** As findings, changes get the gate's baseline, reports and annotations. */
function toFinding(change: Change): Finding {
  const { id, level, rule, subject, message, spec, operations, calls } = change;
  const [first, ...others] = new Set(operations.map(({ operation }) => operation));
  return {
    id,
    operation: others.length === 0 && first !== subject ? (first as string) : '',
    side: 'change',
    rule,
    place: subject,
    severity: SEVERITIES[level],
    message,
    details: listChangeDetails(change),
    spec,
    count: calls?.count || 1,
  };
}

/** Compares two specs. */
export async function runDiff({
  specs,
  hars,
  options,
  log,
  onLoaded,
}: DiffRun): Promise<GateReport> {
  let isSearchingWitnesses = false;
  const warn: Warn = (source, message) => {
    // The generator complains of schemas that it cannot satisfy, which only means "no witness".
    if (!isSearchingWitnesses) log.warn(message, source);
  };
  const contracts = {
    old: await load(specs.old, options, warn),
    new: await load(specs.new, options, warn),
  };
  onLoaded([...contracts.old.files, ...contracts.new.files]);
  refuseMissingFiles(contracts);
  const traffic = new RecordedTraffic(contracts.old);
  for (const path of hars) traffic.addHar(path, options, log);
  if (options.rootDir !== undefined) await traffic.addStubs(options, log);

  const { kept, ignored } = applyIgnoreList(observeChanges(contracts), new IgnoreList(options));
  isSearchingWitnesses = true;
  const changes = mergeObservations(kept, traffic);
  return {
    version: REPORT_VERSION,
    title: contracts.new.apis.map(({ title }) => title).join(', '),
    requests: 0,
    unanswered: 0,
    findings: changes.map(toFinding),
    coverage: { operations: countShare([]), responses: countShare([]), byOperation: [] },
    ignored,
    changes,
  };
}
