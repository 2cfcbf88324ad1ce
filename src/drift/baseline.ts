import { refuseNewerFormat } from '../contract/files/format-version.ts';
import { readLocalDocument } from '../contract/files/read.ts';
import { writeAtomically } from '../contract/files/write.ts';
import { InputError } from '../contract/input-error.ts';
import { asObject } from '../http/json.ts';
import { compareFindings, type FindingIdentity } from './finding.ts';

const BASELINE_VERSION = 1;

/** It has no counts, lines or samples, so that it changes only when the drift does. */
export type BaselineEntry = FindingIdentity & { id: string };

export function readBaseline(path: string): BaselineEntry[] {
  const file = readLocalDocument(path);
  const { version, findings } = asObject(file.value);
  refuseNewerFormat(path, 'a baseline', version, BASELINE_VERSION);
  if (version !== BASELINE_VERSION || !Array.isArray(findings))
    throw new InputError(`${path} is not a baseline: it needs "version": 1 and a list of "findings".`);
  const broken = findings.findIndex((entry) => typeof asObject(entry).id !== 'string');
  if (broken >= 0) throw new InputError(`${path}:${file.lineOf(`/findings/${broken}`)}: this finding has no id.`);
  return findings;
}

export function writeBaseline(path: string, findings: readonly BaselineEntry[]): void {
  const entries = findings.map(({ id, operation, side, status, rule, place }) => ({
    id,
    operation,
    side,
    status,
    rule,
    place,
  }));
  writeAtomically(
    path,
    `${JSON.stringify({ version: BASELINE_VERSION, findings: entries.sort(compareFindings) }, undefined, 2)}\n`,
  );
}
