import { escapeMarkup } from '../../../base/markup.ts';
import { describeSpecPlace } from '../../../base/source.ts';
import {
  type Finding,
  formatFindingHeading,
  listEvidence,
} from '../../../features/drift/finding.ts';
import type { OperationCoverage } from '../../../features/drift/report.ts';
import {
  describeCounts,
  describeCoverage,
  describeGone,
  describeIgnored,
  type Verdict,
} from '../verdict.ts';

const STYLE = `
:root {
  color-scheme: light dark;
  --dim: light-dark(#59636e, #9aa4af);
  --line: light-dark(#d8dee4, #333b45);
  --error: light-dark(#c21f2b, #ff8a85);
  --warning: light-dark(#8a5a00, #e3b341);
  --good: light-dark(#17753a, #56d364);
}
body {
  font: 15px/1.5 system-ui, sans-serif;
  max-width: 70rem;
  margin: 2.5rem auto;
  padding: 0 1.25rem;
}
h1 { font-size: 1.6rem; margin-bottom: .25rem; }
h2 { font-size: 1.1rem; margin: 2.25rem 0 .5rem; }
table { border-collapse: collapse; width: 100%; }
th, td {
  text-align: left;
  vertical-align: top;
  padding: .55rem 1rem .55rem 0;
  border-bottom: 1px solid var(--line);
}
th, small, .note, .lead { color: var(--dim); }
th { font-size: .8rem; font-weight: 600; }
small { display: block; }
td { overflow-wrap: break-word; }
td:nth-child(3) { overflow-wrap: anywhere; }
code { font: .88em ui-monospace, monospace; }
.error, .failed { color: var(--error); }
.warning { color: var(--warning); }
.passed, .seen { color: var(--good); }
.error, .warning, .note { font-weight: 600; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
.status {
  border: 1px solid;
  border-radius: 1em;
  padding: 0 .55em;
  margin-right: .35em;
  font-size: .85em;
  white-space: nowrap;
}
.status:not(.seen) { color: var(--dim); border-style: dashed; }`;

const FINDING_HEADINGS =
  '<th>Severity</th><th>Operation</th><th>Finding</th><th class="number">Count</th><th>Spec</th>';
const COVERAGE_HEADINGS = '<th>Operation</th><th class="number">Requests</th><th>Responses</th>';

const code = (text: string): string => `<code>${escapeMarkup(text)}</code>`;

function table(title: string, headings: string, rows: string[]): string {
  if (rows.length === 0) return '';
  return `<h2>${title}</h2><table><thead><tr>${headings}</tr></thead><tbody>
${rows.join('\n')}
</tbody></table>`;
}

function findingRow(finding: Finding): string {
  const { id, severity, isBaselined, message, sample, count, spec } = finding;
  const className = isBaselined ? 'note' : severity;
  const baselineNote = isBaselined ? '<small>baseline</small>' : '';
  const evidence = sample && !sample.curl ? [sample.request] : listEvidence(finding);
  const sampleNote = evidence.map((line) => `<small>${code(line)}</small>`).join('');
  return `<tr id="${id}"><td><span class="${className}">${severity}</span>${baselineNote}</td>
<td>${code(formatFindingHeading(finding))}</td>
<td>${escapeMarkup(message)}${sampleNote}</td>
<td class="number">${count}</td><td>${code(describeSpecPlace(spec))}</td></tr>`;
}

function statusBadge(status: string, count: number): string {
  if (count === 0) return `<span class="status">${escapeMarkup(status)}</span>`;
  return `<span class="status seen">${escapeMarkup(status)} × ${count}</span>`;
}

function coverageRow({ operation, requests, responses }: OperationCoverage): string {
  const badges = Object.entries(responses).map(([status, count]) => statusBadge(status, count));
  const cells = [
    `<td>${code(operation)}</td>`,
    `<td class="number">${requests || 'none'}</td>`,
    `<td>${badges.join(' ')}</td>`,
  ];
  return `<tr>${cells.join('')}</tr>`;
}

/** Renders the report as one self-contained page with no script. */
export function toHtml(verdict: Verdict): string {
  const { passed, reasons, findings, gone, coverage, requests } = verdict;
  const title = escapeMarkup(verdict.title);
  const outcome = passed ? 'passed' : 'failed';
  const coverageSummary =
    `${requests > 0 ? describeCoverage(verdict) : ''} ${describeIgnored(verdict)}`.trim();
  const coverageRows = requests > 0 ? coverage.byOperation.map(coverageRow) : [];
  const goneRows = gone.map((entry) => `<tr><td>${code(describeGone(entry))}</td></tr>`);
  const errors = reasons.map((reason) => `<p class="error">${escapeMarkup(reason)}</p>`);
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}: ${outcome}</title><style>${STYLE}</style></head><body>
<h1>${title}: <span class="${outcome}">${outcome}</span></h1>
<p class="lead">${describeCounts(verdict)}. ${coverageSummary}</p>
${errors.join('')}
${table('Findings', FINDING_HEADINGS, findings.map(findingRow))}
${table('Gone from the baseline', '<th>Finding</th>', goneRows)}
${table('Coverage', COVERAGE_HEADINGS, coverageRows)}
</body></html>
`;
}
