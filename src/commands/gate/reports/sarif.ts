import { isAbsolute, relative, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { VERSION } from '../../../base/version.ts';
import { isWebAddress } from '../../../core/platform/locations.ts';
import { describeFinding, type Finding } from '../../../features/drift/finding.ts';
import type { Verdict } from '../verdict.ts';

/** GitHub knows files by their path from the top of the checkout, wherever the command ran. */
export function repositoryPath(file: string): string {
  return relative(process.env.GITHUB_WORKSPACE ?? '.', file).replaceAll(sep, '/');
}

function uriOf(file: string): string {
  // GitHub refuses the whole file if a location has another scheme than `file`, so an address becomes a relative path.
  const path = isWebAddress(file) ? file.replace(/^\w+:\/\//, '') : repositoryPath(file);
  return path.startsWith('../') || isAbsolute(path)
    ? pathToFileURL(resolve(file)).href
    : path.split('/').map(encodeURIComponent).join('/');
}

/** In a SARIF message, braces mark a placeholder (3.11.5) and square brackets a link (3.11.6). */
const plainMessage = (text: string): string =>
  text.replace(/[{}]/g, '$&$&').replace(/\](?=\()/g, '] ');

function resultOf(
  finding: Finding,
  ruleIds: string[],
  hasBaseline: boolean,
  specFile?: string,
): object {
  const { id, rule, severity, count, sample, isBaselined } = finding;
  // GitHub refuses the whole file if one result has no location.
  const spec = finding.spec ?? (specFile === undefined ? undefined : { file: specFile, line: 1 });
  return {
    ruleId: rule,
    ruleIndex: ruleIds.indexOf(rule),
    level: severity,
    message: { text: plainMessage(describeFinding(finding)) },
    locations: spec && [
      {
        physicalLocation: {
          artifactLocation: { uri: uriOf(spec.file) },
          region: { startLine: spec.line },
        },
      },
    ],
    partialFingerprints: { 'apimockFinding/v1': id },
    baselineState: hasBaseline ? (isBaselined ? 'unchanged' : 'new') : undefined,
    suppressions: hasBaseline
      ? isBaselined
        ? [{ kind: 'external', justification: 'It is in the baseline.' }]
        : []
      : undefined,
    occurrenceCount: count,
    properties: {
      request: sample?.request,
      specUrl: spec && isWebAddress(spec.file) ? spec.file : undefined,
    },
  };
}

/** SARIF 2.1.0, with each result on its line of the spec. */
export function toSarif(
  { findings, reasons, gone, notChecked }: Verdict,
  specFile?: string,
): string {
  const ruleIds = [...new Set(findings.map(({ rule }) => rule))];
  const hasBaseline =
    gone.length + notChecked.length > 0 || findings.some(({ isBaselined }) => isBaselined);
  const rules = ruleIds.map((id) => ({
    id,
    shortDescription: { text: `The contract's rule "${id}" is broken.` },
  }));
  const notifications = reasons.map((text) => ({
    level: 'error',
    message: { text: plainMessage(text) },
  }));
  const run = {
    tool: { driver: { name: 'apimock', version: VERSION, rules } },
    invocations: [
      { executionSuccessful: reasons.length === 0, toolExecutionNotifications: notifications },
    ],
    results: findings.map((finding) => resultOf(finding, ruleIds, hasBaseline, specFile)),
  };
  return `${JSON.stringify({ $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] }, undefined, 2)}\n`;
}
