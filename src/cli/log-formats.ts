import type { ChalkInstance } from 'chalk';
import { toPairs } from '../base/pairs.ts';
import { describeSource, type Source } from '../base/source.ts';
import { plural } from '../base/wording.ts';
import { type Answered, NO_STATUS } from '../core/exchange/exchange.ts';
import { Redactor } from '../core/exchange/redaction/redactor.ts';
import type { HeaderList } from '../core/http/message.ts';
import {
  describeViolation,
  formatPath,
  type Severity,
  type Violation,
} from '../core/validation/violation.ts';
import { printable } from './output.ts';

export type MessageLevel = 'info' | 'warn' | 'error';

interface ExchangeView {
  /** Those to show, which may be fewer than the exchange has. */
  violations: readonly Violation[];
  showsHeaders: boolean;
  progress?: string;
}

export interface LogFormat {
  message(
    level: MessageLevel,
    text: string,
    source: Source | undefined,
    colour: ChalkInstance,
  ): string;
  exchange(exchange: Answered, view: ExchangeView, colour: ChalkInstance): string;
}

/** What a problem says beyond the violations that are logged with it. */
function problemOf({ problem, violations }: Answered): string | undefined {
  const isUpstreamFailure = problem?.code === 'BAD_GATEWAY' || problem?.code === 'GATEWAY_TIMEOUT';
  return violations.length === 0 || isUpstreamFailure ? problem?.message : problem?.hint;
}

export function severityLabel(severity: Severity, colour: ChalkInstance): string {
  return { error: colour.red, warning: colour.yellow, note: colour.dim }[severity](
    severity.padEnd(7),
  );
}

function headerLines(mark: string, headers: HeaderList, redactor: Redactor): string[] {
  return toPairs(redactor.headers(headers)).map(([name, value]) =>
    printable(`    ${mark} ${name}: ${value}`),
  );
}

/** Formatting a date is slow next to a request, and the text changes only once a second. */
function clock(): (time: number) => string {
  let second = 0;
  let text = '';
  return (time) => {
    if (Math.floor(time / 1000) !== second)
      [second, text] = [Math.floor(time / 1000), new Date(time).toTimeString().slice(0, 8)];
    return text;
  };
}

export function prettyFormat(): LogFormat {
  const timeOf = clock();
  return {
    message(level, text, source, colour) {
      const label = {
        info: '',
        warn: `${colour.yellow('warning')} `,
        error: `${colour.red('error')} `,
      }[level];
      const lines = source ? [`${describeSource(source)}: ${text}`] : text.split('\n');
      return label + lines.map(printable).join('\n');
    },
    exchange(exchange, { violations, showsHeaders, progress }, colour) {
      const { request, reply, answeredBy, durationMs, startedAt, problem } = exchange;
      const redactor = new Redactor(exchange);
      const status = exchange.sentStatus;
      const paint =
        status >= 500 || status === NO_STATUS
          ? colour.red
          : status >= 400
            ? colour.yellow
            : colour.green;
      const by = problem ? problem.code : answeredBy;
      const repeats = exchange.violations.length - violations.length;
      const tail = `${by} ${durationMs} ms${repeats > 0 ? `, ${plural(repeats, violations.length > 0 ? 'more violation' : 'violation')} counted` : ''}`;
      let text = `${colour.dim(progress ?? timeOf(startedAt))} ${paint(status === NO_STATUS ? '---' : status)} ${request.method} ${printable(redactor.target())} ${colour.dim(tail)}`;
      for (const violation of violations) {
        const place = violation.source
          ? `  ${colour.dim(printable(describeSource(violation.source)))}`
          : '';
        text += `\n    ${severityLabel(violation.severity, colour)} ${printable(describeViolation(redactor.violation(violation)))}${place}`;
      }
      const explanation = problem && problemOf(exchange);
      if (explanation) text += `\n    ${printable(redactor.text(explanation))}`;
      return showsHeaders
        ? [
            text,
            ...headerLines('>', request.headers, redactor),
            ...headerLines('<', reply.headers, redactor),
          ].join('\n')
        : text;
    },
  };
}

export const jsonFormat = (): LogFormat => ({
  message: (level, message, source) =>
    JSON.stringify({ time: new Date(), level, message, spec: source && describeSource(source) }),
  exchange(exchange, { violations, showsHeaders }) {
    const redactor = new Redactor(exchange);
    const explanation = exchange.problem && problemOf(exchange);
    return JSON.stringify({
      time: new Date(exchange.startedAt),
      level: exchange.violations.some(({ severity }) => severity !== 'note') ? 'warn' : 'info',
      method: exchange.request.method,
      target: redactor.target(),
      status: exchange.sentStatus,
      operation: exchange.route?.operation.name,
      answeredBy: exchange.answeredBy,
      durationMs: exchange.durationMs,
      problem: exchange.problem?.code,
      message: explanation && redactor.text(explanation),
      violations: violations
        .map((violation) => redactor.violation(violation))
        .map((violation) => ({
          rule: violation.rule,
          severity: violation.severity,
          side: violation.side,
          place: formatPath(violation.path),
          message: describeViolation(violation),
          spec: violation.source && describeSource(violation.source),
        })),
      knownViolations: exchange.violations.length - violations.length || undefined,
      requestHeaders: showsHeaders ? redactor.headers(exchange.request.headers) : undefined,
      responseHeaders: showsHeaders ? redactor.headers(exchange.reply.headers) : undefined,
    });
  },
});
