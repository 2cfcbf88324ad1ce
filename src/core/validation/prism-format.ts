import type { Path } from '../schema/errors.ts';
import { describeViolation, type Violation } from './violation.ts';

/** A violation in Prism's format, for the `validation` array and the `sl-violations` header. */
export interface Diagnostic {
  location?: string[];
  severity: 'Error' | 'Warning';
  code: string | number;
  message: string;
}

/** This stays below the 4 KB that nginx allows for all the headers of a response. */
const MAX_HEADER_LENGTH = 2500;

const RULES_LOCATED_AT_PARENT = new Set([
  'required',
  'dependentRequired',
  'additionalProperties',
  'unevaluatedProperties',
  'propertyNames',
]);
const RULES_WITHOUT_LOCATION = new Set(['security', 'mediaType', 'status', 'operation']);

/** Prism places a missing or extra property at the object that has it. */
function toLocation({ rule, path }: { rule: string; path: Path }): string[] {
  if (RULES_WITHOUT_LOCATION.has(rule)) return [];
  return (RULES_LOCATED_AT_PARENT.has(rule) ? path.slice(0, -1) : path).map(String);
}

/** The only warning that Prism shares is for a deprecated parameter or property. */
const isKnownToPrism = ({ severity, rule, path }: Violation): boolean =>
  severity === 'error' || (rule === 'deprecated' && path.length > 0);

export function toDiagnostics(
  violations: readonly Violation[],
  includesSide: boolean,
): Diagnostic[] {
  const byMessage = new Map<string, Diagnostic>();
  for (const violation of violations) {
    if (!isKnownToPrism(violation)) continue;
    const { side, severity, related = [] } = violation;
    for (const error of [violation, ...related]) {
      const location = includesSide ? [side, ...toLocation(error)] : toLocation(error);
      const message = describeViolation({ ...error, side });
      byMessage.set(message, {
        location: location.length > 0 ? location : undefined,
        severity: severity === 'error' ? 'Error' : 'Warning',
        code: error.rule === 'security' ? 401 : error.rule,
        message,
      });
    }
  }
  return [...byMessage.values()];
}

function escapeForJson(char: string): string {
  const hex = char.charCodeAt(0).toString(16).padStart(4, '0');
  return `\\u${hex}`;
}

const toAscii = (json: string): string => json.replace(/[^\x20-\x7e]/g, escapeForJson);

/**
 * Returns the value of `sl-violations`, or undefined if there is nothing to report. A long list is
 * cut between entries, so the value is always valid JSON.
 */
export function violationsHeader(violations: readonly Violation[]): string | undefined {
  const entries = toDiagnostics(violations, true).map((diagnostic) =>
    toAscii(JSON.stringify(diagnostic)),
  );
  if (entries.length === 0) return undefined;
  let length = 0;
  const kept = entries.filter((entry) => {
    length += entry.length + 1;
    return length <= MAX_HEADER_LENGTH;
  });
  const omitted = entries.length - kept.length;
  if (omitted > 0) {
    const message = `${omitted} more violations do not fit in this header. The log has them.`;
    kept.push(JSON.stringify({ location: [], severity: 'Warning', code: 'truncated', message }));
  }
  return `[${kept.join(',')}]`;
}
