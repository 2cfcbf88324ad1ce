import { describeSpecPlace } from '../../../base/source.ts';
import { formatFindingHeading, listEvidence } from '../../../features/drift/finding.ts';
import {
  describeCounts,
  describeCoverage,
  describeGone,
  describeIgnored,
  listUndone,
  type Verdict,
} from '../verdict.ts';

/** GitHub limits a job summary to 1 MB. */
const MAX_ROWS = 500;

/** Keeps users' text from becoming markup, a link, a mention or another table cell. */
const escapeMarkdown = (raw: string): string =>
  raw.replace(/\p{Cc}+/gu, ' ').replace(/[\\`*_[\]<>|&~$!#@]|:(?=\/\/)|(?<=www)\./g, '\\$&');

function section(title: string, lines: string[]): string[] {
  if (lines.length === 0) return [];
  const more = lines.length > MAX_ROWS ? ['', `… and ${lines.length - MAX_ROWS} more.`] : [];
  return [title, ...lines.slice(0, MAX_ROWS), ...more, ''];
}

export function toMarkdown(verdict: Verdict): string {
  const { title, passed, reasons, findings, gone, coverage, requests } = verdict;
  const rows = findings.map((finding) => {
    const { severity, isBaselined, message, count, spec } = finding;
    const cells = [
      isBaselined ? `${severity} (baseline)` : severity,
      formatFindingHeading(finding),
      [message, ...listEvidence(finding)].join(finding.details ? '; ' : ' '),
      String(count),
      describeSpecPlace(spec),
    ];
    return `| ${cells.map(escapeMarkdown).join(' | ')} |`;
  });
  const unseen =
    requests > 0 ? coverage.byOperation.filter((operation) => operation.requests === 0) : [];
  return [
    `## ${escapeMarkdown(title)}: ${passed ? 'passed' : 'failed'}\n`,
    `${describeCounts(verdict)}. ${requests > 0 ? describeCoverage(verdict) : ''}\n`,
    ...(verdict.ignored ? [`${describeIgnored(verdict)}\n`] : []),
    ...reasons.map((reason) => `**${escapeMarkdown(reason)}**\n`),
    ...section(
      '| severity | operation | finding | count | spec |\n| --- | --- | --- | --: | --- |',
      rows,
    ),
    ...section(
      '### Gone from the baseline\n',
      gone.map((entry) => `- ${escapeMarkdown(describeGone(entry))}`),
    ),
    ...listUndone(verdict).flatMap(([heading, lines]) =>
      section(
        `### ${heading}\n`,
        lines.map((line) => `- ${escapeMarkdown(line)}`),
      ),
    ),
    ...section(
      '### Not called\n',
      unseen.map(({ operation }) => `- ${escapeMarkdown(operation)}`),
    ),
  ].join('\n');
}
