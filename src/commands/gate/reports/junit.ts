import { escapeMarkup } from '../../../base/markup.ts';
import { describeSpecPlace } from '../../../base/source.ts';
import {
  describeFinding,
  type Finding,
  formatFindingHeading,
  listEvidence,
} from '../../../features/drift/finding.ts';
import type { OperationCoverage } from '../../../features/drift/report.ts';
import { fails, type Verdict } from '../verdict.ts';

interface TestCase {
  name: string;
  classname: string;
  outcome?: 'failure' | 'skipped';
  content: string;
}

type Result = Pick<TestCase, 'outcome' | 'content'>;

/** XML parsers turn a raw line break in an attribute into a space (XML 1.0, section 3.3.3). */
const escapeAttribute = (text: string): string =>
  escapeMarkup(text).replace(/[\t\n\r]/g, (char) => `&#${char.charCodeAt(0)};`);

function failure(type: string, message: string, details: string): Result {
  const attributes = `type="${escapeAttribute(type)}" message="${escapeAttribute(message)}"`;
  return {
    outcome: 'failure',
    content: `<failure ${attributes}>${escapeMarkup(details)}</failure>`,
  };
}

function skipped(message: string): Result {
  return { outcome: 'skipped', content: `<skipped message="${message}"/>` };
}

function passedWithOutput(output: string): Result {
  return { content: `<system-out>${escapeMarkup(output)}</system-out>` };
}

function toFindingCase(finding: Finding, { failOn }: Verdict): TestCase {
  const { id, side, place, rule, severity, count, spec, sample, isBaselined } = finding;
  const details = [
    describeFinding(finding),
    describeSpecPlace(spec),
    sample && `Seen ${count} times, first in ${sample.request}`,
    ...listEvidence(finding),
    `id ${id}`,
  ]
    .filter(Boolean)
    .join('\n');
  const label = isBaselined ? `${severity}, in the baseline` : severity;
  const result = fails(finding, failOn)
    ? failure(rule, finding.message, details)
    : passedWithOutput(`${label}: ${details}`);
  return {
    name: `${[side, place].filter(Boolean).join(' ')} (${rule})`,
    classname: formatFindingHeading(finding) || side,
    ...result,
  };
}

function toOperationCase({ operation, requests, succeeded }: OperationCoverage): TestCase {
  const names = { name: 'keeps to the contract', classname: operation };
  const isCovered = succeeded ?? requests > 0;
  if (isCovered) return { ...names, content: '' };
  return { ...names, ...skipped(requests > 0 ? 'did not succeed' : 'not called') };
}

function renderCase({ name, classname, content }: TestCase): string {
  const names = `name="${escapeAttribute(name)}" classname="${escapeAttribute(classname)}"`;
  return `    <testcase ${names} time="0">${content}</testcase>`;
}

/**
 * Each finding is a test case, and so is each operation with no failing finding. An operation that
 * was not covered is skipped.
 */
export function toJUnit(verdict: Verdict): string {
  const failingOperations = new Set(
    verdict.findings
      .filter((finding) => fails(finding, verdict.failOn))
      .map(({ operation }) => operation),
  );
  const cases: TestCase[] = [
    ...verdict.reasons.map((reason, i) => ({
      name: `condition ${i + 1}`,
      classname: 'gate',
      ...failure('gate', reason, reason),
    })),
    ...verdict.findings.map((finding) => toFindingCase(finding, verdict)),
    ...verdict.coverage.byOperation
      .filter(({ operation }) => !failingOperations.has(operation))
      .map(toOperationCase),
  ];
  const count = (outcome: string): number =>
    cases.filter((test) => test.outcome === outcome).length;
  const totals = `tests="${cases.length}" failures="${count('failure')}" errors="0"`;
  const title = escapeAttribute(verdict.title);
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="apimock" ${totals}>`,
    `  <testsuite name="${title}" ${totals} skipped="${count('skipped')}" time="0">`,
    ...cases.map(renderCase),
    '  </testsuite>',
    '</testsuites>\n',
  ].join('\n');
}
