import { formatDate, parseDate } from '../java/date-format.ts';
import { shiftDate, truncateDate } from '../java/date-math.ts';
import { type Call, FormattedDate, type Helper, print } from './values.ts';

const DATE_STYLES: Record<string, string> = {
  full: 'EEEE, MMMM d, yyyy',
  long: 'MMMM d, yyyy',
  medium: 'MMM d, yyyy',
  short: 'M/d/yy',
};

const printIfGiven = (value: unknown): string | undefined =>
  value === undefined ? undefined : print(value);

function createDate(time: number, { offset, format, timezone }: Call['hash'] = {}): FormattedDate {
  if (Number.isNaN(time)) throw new Error('the value is not a date');
  const shifted = offset === undefined ? time : shiftDate(time, print(offset));
  const text = formatDate(shifted, printIfGiven(format), printIfGiven(timezone));
  return new FormattedDate(shifted, text);
}

/** A missing argument stands for the current time. */
function toTime(value: unknown): number {
  if (value === undefined) return Date.now();
  return value instanceof FormattedDate ? value.time : parseDate(print(value));
}

export const DATE_HELPERS: Record<string, Helper> = {
  now: ({ hash }) => createDate(Date.now(), hash),
  date: ({ args: [value], hash }) => createDate(toTime(value), hash),
  parseDate: ({ args: [text], hash }) =>
    createDate(parseDate(print(text), printIfGiven(hash.format))),
  truncateDate: ({ args: [value, truncation] }) =>
    createDate(truncateDate(toTime(value), print(truncation))),
  dateFormat({ args: [value, style], hash }) {
    const styleOrPattern = print(style ?? hash.format ?? 'medium');
    const pattern = DATE_STYLES[styleOrPattern] ?? styleOrPattern;
    return formatDate(toTime(value), pattern, printIfGiven(hash.tz));
  },
};
