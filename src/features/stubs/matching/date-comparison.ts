import type { Fields } from '../../../base/fields.ts';
import { parseDate } from '../java/date-format.ts';
import { shiftDate, truncateDate } from '../java/date-math.ts';

/** Applies the truncation that an option names, if the matcher has that option. */
function truncate(time: number, fields: Fields, option: string): number {
  if (!fields.has(option)) return time;
  return fields.compile(option, (truncation) => truncateDate(time, truncation));
}

function readOffsetOption(fields: Fields): string {
  if (!fields.has('expectedOffset')) return '0 days';
  return `${fields.value.expectedOffset} ${fields.value.expectedOffsetUnit}`;
}

/** Returns a function, because a time such as `now +3 days` differs from request to request. */
function compileExpectedTime(text: string, fields: Fields): () => number {
  const relative = /^now\s*(.*)$/.exec(text);
  const offset = relative?.[1] || readOffsetOption(fields);
  const getBaseTime = (): number => (relative ? Date.now() : parseDate(text));
  if (Number.isNaN(shiftDate(getBaseTime(), offset))) {
    throw new Error(`"${text}" is not a date, or "now" with an offset`);
  }
  if (fields.flag('applyTruncationLast')) {
    return () => truncate(shiftDate(getBaseTime(), offset), fields, 'truncateExpected');
  }
  return () => shiftDate(truncate(getBaseTime(), fields, 'truncateExpected'), offset);
}

/** Compiles `before`, `after` or `equalToDateTime`. */
export function compileDateComparison(
  fields: Fields,
  key: string,
  compare: (actual: number, expected: number) => boolean,
): (text: string) => boolean {
  const getExpectedTime = fields.compile(key, (text) => compileExpectedTime(text, fields));
  // This runs both truncations once, so that an unknown one fails when the stub is loaded.
  truncate(getExpectedTime(), fields, 'truncateActual');
  const format = fields.text('actualFormat');
  return (text) => {
    const actual = truncate(parseDate(text, format), fields, 'truncateActual');
    return compare(actual, getExpectedTime());
  };
}
