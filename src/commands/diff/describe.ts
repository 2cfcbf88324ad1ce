// The wording of changes, which the terminal and the reports share.
import { stringifyJson } from '../../base/json.ts';
import { describeSpecPlace } from '../../base/source.ts';
import { formatList, plural } from '../../base/wording.ts';
import type { Change, Use, Witness } from './change.ts';

const MAX_LISTED = 4;
const MAX_VALUE_LENGTH = 120;

const describeUse = ({ operation, side, status }: Use): string =>
  side ? `${operation} (${status ?? side})` : operation;

function describeWitness({ value, part, acceptedBy, refusal, place }: Witness): string {
  const whole = stringifyJson(value);
  const text = whole.length > MAX_VALUE_LENGTH ? stringifyJson(part) : whole;
  const shown = text.length > MAX_VALUE_LENGTH ? `${text.slice(0, MAX_VALUE_LENGTH)}…` : text;
  const where = text === whole ? '' : ` for ${place}`;
  const verdict =
    acceptedBy === 'old'
      ? 'was valid, and the new spec refuses it'
      : 'is now valid, and the old spec refuses it';
  return `witness: ${shown}${where} ${verdict} (${refusal})`;
}

/** Says where a change shows, what proves it and whom it affects, in one line each. */
export function listChangeDetails({
  subject,
  operations,
  witness,
  calls,
  stubs = [],
}: Change): string[] {
  const lines: string[] = [];
  const isOperation = operations[0]?.operation === subject;
  if (!isOperation) lines.push(`in ${formatList(operations.map(describeUse), 'and', MAX_LISTED)}`);
  if (witness) lines.push(describeWitness(witness));
  if (calls?.count)
    lines.push(`affects ${plural(calls.count, 'recorded call')}, such as ${calls.samples[0]}`);
  if (stubs.length > 0) {
    const names = stubs.map(({ name, spec }) => `"${name}" (${describeSpecPlace(spec)})`);
    lines.push(`outdates ${plural(stubs.length, 'stub')}: ${formatList(names, 'and', MAX_LISTED)}`);
  }
  return lines;
}
