import type { SpecPlace } from '../../base/source.ts';
import type { Severity } from '../../core/validation/violation.ts';

/** Violations that differ only in their values are one finding. These fields tell findings apart. */
export interface FindingIdentity {
  /** `GET /books/{bookId}`, or the folded path where the contract has no such operation. */
  operation: string;
  /** `spec` is for a fault in the spec itself, and `stub` for one in a stub. */
  side: 'request' | 'response' | 'spec' | 'stub';
  status?: number;
  rule: string;
  /** `body.items[].price` */
  place: string;
}

/** A finding as it is first seen. */
export interface FindingSample extends FindingIdentity {
  severity: Severity;
  message: string;
  /** The kind of value that was found, such as `null`, where the rule is about kinds. */
  foundKind?: string;
  spec?: SpecPlace;
  /** The first exchange that showed it, without credentials. */
  sample?: { request: string; time: string };
}

/** The part of a finding in which one kind of value was found. */
export type FoundKind = Pick<FindingSample, 'message' | 'sample'> & { kind: string };

export interface Finding extends Omit<FindingSample, 'foundKind'> {
  found?: FoundKind[];
  /** Made from the identity alone, so that edits elsewhere in the spec leave it as it is. */
  id: string;
  count: number;
  isBaselined?: boolean;
}

export const findingKey = ({ operation, side, status, rule, place }: FindingIdentity): string =>
  `${operation}\n${side}\n${status ?? ''}\n${rule}\n${place}`;

/** `GET /books 200` */
export const findingHeading = ({ operation, status }: FindingIdentity): string =>
  [operation, status].filter(Boolean).join(' ');
export const describeFinding = (finding: FindingSample): string =>
  [findingHeading(finding), finding.message].filter(Boolean).join(': ');

export function compareFindings(a: FindingIdentity, b: FindingIdentity): number {
  const byPath = ({ operation }: FindingIdentity): string =>
    operation.slice(operation.indexOf(' ') + 1);
  const [one, other] = [`${byPath(a)}\n${findingKey(a)}`, `${byPath(b)}\n${findingKey(b)}`];
  // Not by locale: a baseline must be the same on every machine.
  return one < other ? -1 : Number(one > other);
}
