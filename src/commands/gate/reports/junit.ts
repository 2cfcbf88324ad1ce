import { escapeMarkup } from '../../../base/markup.ts';
import { describeSpecPlace } from '../../../base/source.ts';
import { describeFinding, type Finding, findingHeading } from '../../../features/drift/finding.ts';
import { fails, type Verdict } from '../verdict.ts';

interface TestCase {
  name: string;
  classname: string;
  outcome?: 'failure' | 'skipped';
  content: string;
}

/** A parser would turn a line break in an attribute into a space. */
const attribute = (text: string): string =>
  escapeMarkup(text).replace(/[\t\n\r]/g, (char) => `&#${char.charCodeAt(0)};`);

function failure(
  type: string,
  message: string,
  details: string,
): Pick<TestCase, 'outcome' | 'content'> {
  return {
    outcome: 'failure',
    content: `<failure type="${attribute(type)}" message="${attribute(message)}">${escapeMarkup(details)}</failure>`,
  };
}

function skipped(message: string): Pick<TestCase, 'outcome' | 'content'> {
  return { outcome: 'skipped', content: `<skipped message="${message}"/>` };
}

function caseOf(finding: Finding, { failOn }: Verdict): TestCase {
  const { id, side, place, rule, severity, count, spec, sample, isBaselined } = finding;
  const details = [
    describeFinding(finding),
    describeSpecPlace(spec),
    sample && `Seen ${count} times, first in ${sample.request}`,
    `id ${id}`,
  ]
    .filter(Boolean)
    .join('\n');
  const outcome = fails(finding, failOn)
    ? failure(rule, finding.message, details)
    : {
        content: `<system-out>${escapeMarkup(`${severity}${isBaselined ? ', in the baseline' : ''}: ${details}`)}</system-out>`,
      };
  return {
    name: `${[side, place].filter(Boolean).join(' ')} (${rule})`,
    classname: findingHeading(finding) || side,
    ...outcome,
  };
}

/** Each finding is a test, and so is each operation that has none. One that was not called is skipped. */
export function toJUnit(verdict: Verdict): string {
  const troubled = new Set(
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
    ...verdict.findings.map((finding) => caseOf(finding, verdict)),
    ...verdict.coverage.byOperation
      .filter(({ operation }) => !troubled.has(operation))
      .map(
        ({ operation, requests, succeeded }): TestCase => ({
          name: 'keeps to the contract',
          classname: operation,
          ...((succeeded ?? requests > 0)
            ? { content: '' }
            : skipped(requests > 0 ? 'did not succeed' : 'not called')),
        }),
      ),
  ];
  const count = (outcome: string): number =>
    cases.filter((test) => test.outcome === outcome).length;
  const totals = `tests="${cases.length}" failures="${count('failure')}" errors="0"`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="apimock" ${totals}>`,
    `  <testsuite name="${attribute(verdict.title)}" ${totals} skipped="${count('skipped')}" time="0">`,
    ...cases.map(
      ({ name, classname, content }) =>
        `    <testcase name="${attribute(name)}" classname="${attribute(classname)}" time="0">${content}</testcase>`,
    ),
    '  </testsuite>',
    '</testsuites>\n',
  ].join('\n');
}
