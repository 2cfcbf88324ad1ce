import { refuseNewerFormat } from '../../base/documents/format-version.ts';
import { InputError } from '../../base/input-error.ts';
import { asObject } from '../../base/json.ts';
import { readLocalDocument } from '../../core/platform/locations.ts';
import { getFiles } from '../../core/platform/platform.ts';
import {
  compareFindings,
  type Finding,
  type FindingIdentity,
  type FoundKind,
} from '../../features/drift/finding.ts';
import { foldFileNamesAndIds } from '../../features/drift/fold.ts';
import { findingId } from '../../features/drift/report.ts';

const BASELINE_VERSION = 1;

/** An entry has no counts, lines or samples, so the file changes only when the drift does. */
export interface BaselineEntry extends FindingIdentity {
  id: string;
  /** The kinds of value that it accepts. An entry without this list accepts all. */
  found?: string[];
}

/** Finds a kind of value in a finding that its baseline entry does not accept. */
export function findUnacceptedKind(
  entry: BaselineEntry,
  { found }: Finding,
): FoundKind | undefined {
  return entry.found && found?.find(({ kind }) => !entry.found?.includes(kind));
}

/** An entry that accepts every kind keeps doing so, or an update could make a later run fail. */
export function toBaselineEntry(
  finding: Finding,
  existing: BaselineEntry | undefined,
): BaselineEntry {
  const { id, operation, side, status, rule, place } = finding;
  const acceptsAllKinds = existing !== undefined && !existing.found;
  const found = acceptsAllKinds ? undefined : finding.found?.map(({ kind }) => kind).sort();
  return { id, operation, side, status, rule, place, found };
}

/** In an older baseline, an undocumented path may still contain a file name or a short id. */
function withFoldedPath(entry: BaselineEntry): BaselineEntry {
  if (entry.rule !== 'operation' || typeof entry.operation !== 'string') return entry;
  const folded = { ...entry, operation: foldFileNamesAndIds(entry.operation) };
  return folded.operation === entry.operation ? entry : { ...folded, id: findingId(folded) };
}

export function readBaseline(path: string): BaselineEntry[] {
  const file = readLocalDocument(path);
  const { version, findings } = asObject(file.value);
  refuseNewerFormat(path, 'a baseline', version, BASELINE_VERSION);
  if (version !== BASELINE_VERSION || !Array.isArray(findings)) {
    throw new InputError(
      `${path} is not a baseline: it needs "version": 1 and a list of "findings".`,
    );
  }
  const withoutId = findings.findIndex((entry) => typeof asObject(entry).id !== 'string');
  if (withoutId >= 0) {
    const line = file.findLine(`/findings/${withoutId}`);
    throw new InputError(`${path}:${line}: this finding has no id.`);
  }
  const withInvalidKinds = findings.findIndex(({ found = [] }) => !Array.isArray(found));
  if (withInvalidKinds >= 0) {
    const line = file.findLine(`/findings/${withInvalidKinds}/found`);
    throw new InputError(`${path}:${line}: "found" must be a list, such as ["null"].`);
  }
  const entries: BaselineEntry[] = findings.map(withFoldedPath);
  return [...new Map(entries.map((entry) => [entry.id, entry])).values()];
}

export function writeBaseline(path: string, entries: readonly BaselineEntry[]): void {
  const findings = entries.toSorted(compareFindings);
  const json = JSON.stringify({ version: BASELINE_VERSION, findings }, undefined, 2);
  getFiles().write(path, `${json}\n`);
}
