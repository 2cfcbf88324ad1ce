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

/** It has no counts, lines or samples, so that it changes only when the drift does. */
export interface BaselineEntry extends FindingIdentity {
  id: string;
  /** The kinds of value that it accepts. An entry without this list accepts all. */
  found?: string[];
}

/** The part of a finding that an entry does not accept, or undefined if it accepts it all. */
export function unacceptedKind(entry: BaselineEntry, { found }: Finding): FoundKind | undefined {
  return entry.found && found?.find(({ kind }) => !entry.found?.includes(kind));
}

/** An entry that accepts every kind goes on doing so, because an update must not make an accepted finding fail. */
export function toBaselineEntry(
  finding: Finding,
  existing: BaselineEntry | undefined,
): BaselineEntry {
  const { id, operation, side, status, rule, place } = finding;
  const found =
    existing && !existing.found ? undefined : finding.found?.map(({ kind }) => kind).sort();
  return { id, operation, side, status, rule, place, found };
}

/** An entry for an undocumented path may still have a file name or a short id in it. */
function withFoldedPath(entry: BaselineEntry): BaselineEntry {
  if (entry.rule !== 'operation' || typeof entry.operation !== 'string') return entry;
  const folded = { ...entry, operation: foldFileNamesAndIds(entry.operation) };
  return folded.operation === entry.operation ? entry : { ...folded, id: findingId(folded) };
}

export function readBaseline(path: string): BaselineEntry[] {
  const file = readLocalDocument(path);
  const { version, findings } = asObject(file.value);
  refuseNewerFormat(path, 'a baseline', version, BASELINE_VERSION);
  if (version !== BASELINE_VERSION || !Array.isArray(findings))
    throw new InputError(
      `${path} is not a baseline: it needs "version": 1 and a list of "findings".`,
    );
  const broken = findings.findIndex((entry) => typeof asObject(entry).id !== 'string');
  if (broken >= 0)
    throw new InputError(`${path}:${file.lineOf(`/findings/${broken}`)}: this finding has no id.`);
  const unclear = findings.findIndex(({ found = [] }) => !Array.isArray(found));
  if (unclear >= 0)
    throw new InputError(
      `${path}:${file.lineOf(`/findings/${unclear}/found`)}: "found" must be a list, such as ["null"].`,
    );
  const entries: BaselineEntry[] = findings.map(withFoldedPath);
  return [...new Map(entries.map((entry) => [entry.id, entry])).values()];
}

export function writeBaseline(path: string, entries: readonly BaselineEntry[]): void {
  const findings = entries.toSorted(compareFindings);
  getFiles().write(
    path,
    `${JSON.stringify({ version: BASELINE_VERSION, findings }, undefined, 2)}\n`,
  );
}
