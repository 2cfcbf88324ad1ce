import type { Path } from '../schema/errors.ts';
import { describeViolation, type Violation } from './violation.ts';

/** A violation as Prism's clients read it, in the `validation` array and the `sl-violations` header. */
export interface Diagnostic {
  location?: string[];
  severity: 'Error' | 'Warning';
  code: string | number;
  message: string;
}

/** Below the 4 KB that nginx allows for all the headers of an answer. */
const HEADER_BUDGET = 2500;

const AT_PARENT = new Set([
  'required',
  'dependentRequired',
  'additionalProperties',
  'unevaluatedProperties',
  'propertyNames',
]);
const AT_MESSAGE = new Set(['security', 'mediaType', 'status', 'operation']);

/** Prism places a missing or extra property at the object that has it. */
function locationOf({ rule, path }: { rule: string; path: Path }): string[] {
  if (AT_MESSAGE.has(rule)) return [];
  return (AT_PARENT.has(rule) ? path.slice(0, -1) : path).map(String);
}

/** Prism knows no warning of ours but that of a deprecated parameter or property. */
const isKnownToPrism = ({ severity, rule, path }: Violation): boolean =>
  severity === 'error' || (rule === 'deprecated' && path.length > 0);

export function toDiagnostics(violations: readonly Violation[], namesSide: boolean): Diagnostic[] {
  const diagnostics = violations.filter(isKnownToPrism).flatMap((violation) => {
    const { side, severity, related = [] } = violation;
    return [violation, ...related].map((fault): Diagnostic => {
      const location = [...(namesSide ? [side] : []), ...locationOf(fault)];
      return {
        location: location.length > 0 ? location : undefined,
        severity: severity === 'error' ? 'Error' : 'Warning',
        code: fault.rule === 'security' ? 401 : fault.rule,
        message: describeViolation({ ...fault, side }),
      };
    });
  });
  return [...new Map(diagnostics.map((diagnostic) => [diagnostic.message, diagnostic])).values()];
}

const toAscii = (json: string): string =>
  json.replace(/[^\x20-\x7e]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);

/** The value of `sl-violations`: always JSON and always short. Undefined if there is nothing to say. */
export function violationsHeader(violations: readonly Violation[]): string | undefined {
  const entries = toDiagnostics(violations, true).map((diagnostic) =>
    toAscii(JSON.stringify(diagnostic)),
  );
  if (entries.length === 0) return undefined;
  let length = 0;
  const kept = entries.filter((entry) => {
    length += entry.length + 1;
    return length <= HEADER_BUDGET;
  });
  const message = `${entries.length - kept.length} more violations do not fit in this header. The log has them.`;
  if (kept.length < entries.length)
    kept.push(JSON.stringify({ location: [], severity: 'Warning', code: 'truncated', message }));
  return `[${kept.join(',')}]`;
}
