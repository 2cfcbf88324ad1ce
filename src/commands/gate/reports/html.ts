import { escapeMarkup as text } from '../../../base/markup.ts';
import { describeSpecPlace } from '../../../base/source.ts';
import { type Finding, findingHeading } from '../../../features/drift/finding.ts';
import type { Coverage } from '../../../features/drift/report.ts';
import { describeCounts, describeCoverage, describeGone, type Verdict } from '../verdict.ts';

const STYLE = `
:root { color-scheme: light dark; --dim: light-dark(#59636e, #9aa4af); --line: light-dark(#d8dee4, #333b45);
  --error: light-dark(#c21f2b, #ff8a85); --warning: light-dark(#8a5a00, #e3b341); --good: light-dark(#17753a, #56d364); }
body { font: 15px/1.5 system-ui, sans-serif; max-width: 70rem; margin: 2.5rem auto; padding: 0 1.25rem; }
h1 { font-size: 1.6rem; margin-bottom: .25rem; } h2 { font-size: 1.1rem; margin: 2.25rem 0 .5rem; }
table { border-collapse: collapse; width: 100%; }
th, td { text-align: left; vertical-align: top; padding: .55rem 1rem .55rem 0; border-bottom: 1px solid var(--line); }
th, small, .note, .lead { color: var(--dim); } th { font-size: .8rem; font-weight: 600; } small { display: block; }
td { overflow-wrap: break-word; } td:nth-child(3) { overflow-wrap: anywhere; } code { font: .88em ui-monospace, monospace; }
.error, .failed { color: var(--error); } .warning { color: var(--warning); } .passed, .seen { color: var(--good); }
.error, .warning, .note { font-weight: 600; } .number { text-align: right; font-variant-numeric: tabular-nums; }
.status { border: 1px solid; border-radius: 1em; padding: 0 .55em; margin-right: .35em; font-size: .85em; white-space: nowrap; }
.status:not(.seen) { color: var(--dim); border-style: dashed; }`;

function table(title: string, headings: string, rows: string[]): string {
  return rows.length > 0
    ? `<h2>${title}</h2><table><thead><tr>${headings}</tr></thead><tbody>\n${rows.join('\n')}\n</tbody></table>`
    : '';
}

function findingRow(finding: Finding): string {
  const { id, severity, isBaselined, message, sample, count, spec } = finding;
  return `<tr id="${id}"><td><span class="${isBaselined ? 'note' : severity}">${severity}</span>${isBaselined ? '<small>baseline</small>' : ''}</td>
<td><code>${text(findingHeading(finding))}</code></td>
<td>${text(message)}${sample ? `<small><code>${text(sample.request)}</code></small>` : ''}</td>
<td class="number">${count}</td><td><code>${text(describeSpecPlace(spec))}</code></td></tr>`;
}

function coverageRow({ operation, requests, responses }: Coverage['byOperation'][number]): string {
  const statuses = Object.entries(responses).map(
    ([status, count]) =>
      `<span class="status${count > 0 ? ' seen' : ''}">${text(status)}${count > 0 ? ` × ${count}` : ''}</span>`,
  );
  return `<tr><td><code>${text(operation)}</code></td><td class="number">${requests || 'none'}</td><td>${statuses.join(' ')}</td></tr>`;
}

/** One file, with no script and nothing to fetch. */
export function toHtml(verdict: Verdict): string {
  const { title, passed, reasons, findings, gone, coverage, requests } = verdict;
  const outcome = passed ? 'passed' : 'failed';
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${text(title)}: ${outcome}</title><style>${STYLE}</style></head><body>
<h1>${text(title)}: <span class="${outcome}">${outcome}</span></h1>
<p class="lead">${describeCounts(verdict)}. ${requests > 0 ? describeCoverage(verdict) : ''}</p>
${reasons.map((reason) => `<p class="error">${text(reason)}</p>`).join('')}
${table('Findings', '<th>Severity</th><th>Operation</th><th>Finding</th><th class="number">Count</th><th>Spec</th>', findings.map(findingRow))}
${table(
  'Gone from the baseline',
  '<th>Finding</th>',
  gone.map((entry) => `<tr><td><code>${text(describeGone(entry))}</code></td></tr>`),
)}
${table('Coverage', '<th>Operation</th><th class="number">Requests</th><th>Responses</th>', requests > 0 ? coverage.byOperation.map(coverageRow) : [])}
</body></html>
`;
}
