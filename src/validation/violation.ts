import type { Fault, Path } from '../schema/faults.ts';
import type { Side } from '../schema/schema.ts';
import type { Source } from '../schema/source.ts';

/** An error breaks the contract, a warning is worth a look, and a note only informs. */
export type Severity = 'error' | 'warning' | 'note';

export interface Violation {
  /** A JSON Schema keyword, or one of the rules in docs/rules.md. */
  rule: string;
  severity: Severity;
  side: Side;
  /** The place in the message, such as `['body', 'items', 0]` or `['query', 'limit']`. */
  path: Path;
  expected: string;
  found: string;
  /** The place in the spec. */
  source?: Source;
  related?: Fault[];
}

const SEVERITIES: Record<string, Severity> = {
  deprecated: 'warning',
  undocumentedProperty: 'warning',
  undocumentedParameter: 'warning',
  unchecked: 'note',
};

/** Collects the violations of one side of an exchange. */
export class Violations {
  readonly side: Side;
  readonly list: Violation[] = [];

  constructor(side: Side) {
    this.side = side;
  }

  add(rule: string, path: Path, expected: string, found: string, source?: Source): void {
    this.list.push({ rule, severity: SEVERITIES[rule] ?? 'error', side: this.side, path, expected, found, source });
  }

  addFaults(faults: readonly Fault[]): void {
    for (const fault of faults) this.list.push({ ...fault, severity: 'error', side: this.side });
  }
}

export const isError = (violation: Violation): boolean => violation.severity === 'error';

/** `body.items[0].price`. With `fold`, every index is written `[]`. */
export function formatPath(path: Path, fold = false): string {
  const step = (key: string | number, i: number): string => {
    if (typeof key === 'number') return fold ? '[]' : `[${key}]`;
    if (!/^[\p{L}\p{N}_$@*-]{1,80}$/u.test(key)) return `[${JSON.stringify(key.slice(0, 80))}]`;
    return i === 0 ? key : `.${key}`;
  };
  return path.map(step).join('');
}

export function describeMismatch({ rule, expected, found }: Pick<Violation, 'rule' | 'expected' | 'found'>): string {
  return rule === 'unchecked' ? `not checked: ${found}` : `expected ${expected}, found ${found}`;
}

/** `response body.price: expected a number, found the string "9.99"` */
export function describeViolation(violation: Pick<Violation, 'side' | 'path' | 'rule' | 'expected' | 'found'>): string {
  return `${`${violation.side} ${formatPath(violation.path)}`.trim()}: ${describeMismatch(violation)}`;
}
