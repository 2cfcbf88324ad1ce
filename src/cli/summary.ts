import type { ChalkInstance } from 'chalk';
import { describeSpecPlace } from '../base/source.ts';
import { formatList } from '../base/wording.ts';
import {
  describeCounts,
  describeCoverage,
  describeGone,
  type Verdict,
} from '../commands/gate/verdict.ts';
import { type Finding, findingHeading } from '../features/drift/finding.ts';
import { severityLabel } from './log-formats.ts';
import { printable } from './output.ts';

const MAX_SHOWN = 200;

function findingLines(findings: Finding[], colour: ChalkInstance): string[] {
  const groups = new Map<string, Finding[]>();
  for (const finding of findings.slice(0, MAX_SHOWN))
    groups.set(findingHeading(finding), [...(groups.get(findingHeading(finding)) ?? []), finding]);
  const lines = [...groups].flatMap(([heading, group]) => [
    ...(heading ? [colour.bold(printable(heading))] : []),
    ...group.map(({ severity, message, count, spec, side }) => {
      const [label, place] = [severityLabel(severity, colour), printable(describeSpecPlace(spec))];
      if (side === 'spec') return `${label} ${place}: ${printable(message)}`;
      return `  ${label} ${printable(message)}  ${colour.dim(`${count > 1 ? `×${count}  ` : ''}${place}`)}`.trimEnd();
    }),
  ]);
  return findings.length > MAX_SHOWN
    ? [...lines, `… and ${findings.length - MAX_SHOWN} more. --report writes them all.`]
    : lines;
}

/** What a run found. Without `isGate` it does not say passed or failed, because no exit code hangs on it. */
export function summaryLines(verdict: Verdict, isGate: boolean, colour: ChalkInstance): string[] {
  const { findings, gone, notChecked, coverage, requests, reasons, passed } = verdict;
  const unseen = coverage.byOperation
    .filter((operation) => operation.requests === 0)
    .map(({ operation }) => printable(operation));
  const failed = coverage.byOperation
    .filter((operation) => operation.requests > 0 && operation.succeeded === false)
    .map(({ operation }) => printable(operation));
  const outcome = passed ? colour.green.bold('Passed:') : colour.red.bold('Failed:');
  const blocks = [
    findingLines(
      findings.filter(({ isBaselined }) => !isBaselined),
      colour,
    ),
    gone.length > 0
      ? [
          colour.bold('Gone from the baseline (--update-baseline removes them)'),
          ...gone.map((entry) => `  ${printable(describeGone(entry))}`),
        ]
      : [],
    [
      ...(requests > 0 ? [describeCoverage(verdict)] : []),
      ...(failed.length > 0 ? [`Did not succeed: ${formatList(failed, 'and', 6)}.`] : []),
      ...(requests > 0 && isGate && unseen.length > 0
        ? [colour.dim(`Not called: ${formatList(unseen, 'and', 6)}.`)]
        : []),
      ...(notChecked.length > 0
        ? [
            colour.dim(
              `Not checked in this run, and so kept: ${notChecked.length} of the baseline.`,
            ),
          ]
        : []),
      `${isGate && reasons.length === 0 ? outcome : 'Found'} ${describeCounts(verdict)}.`,
      ...(isGate ? reasons.map((reason) => `${outcome} ${reason}`) : []),
    ],
  ];
  return blocks.filter((block) => block.length > 0).flatMap((block) => ['', ...block]);
}
