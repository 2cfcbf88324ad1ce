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
  const timeZone = printIfGiven(timezone);
  return new FormattedDate(shifted, formatDate(shifted, printIfGiven(format), timeZone), timeZone);
}

/** A missing argument stands for the current time. */
function toTime(value: unknown): number {
  if (value === undefined) return Date.now();
  return value instanceof FormattedDate ? value.time : parseDate(print(value));
}

export const DATE_HELPERS: Record<string, Helper> = {
  now: ({ hash }) => createDate(Date.now(), hash),
  date({ args: [value], hash }) {
    const timezone = value instanceof FormattedDate ? value.timeZone : undefined;
    return createDate(toTime(value), { timezone, ...hash });
  },
  parseDate({ args: [value], hash }) {
    const text = print(value);
    const time = parseDate(text, printIfGiven(hash.format));
    // WireMock gives nothing for a text that is no date, and `date` then takes the current time.
    if (Number.isNaN(time)) return undefined;
    // The date keeps the offset that it was written with.
    const [, timezone] = /:\d\d(?:\.\d+)? ?([+-]\d\d:?\d\d)$/.exec(text) ?? [];
    return createDate(time, { timezone });
  },
  truncateDate: ({ args: [value, truncation] }) =>
    createDate(truncateDate(toTime(value), print(truncation))),
  dateFormat({ args: [value, style], hash }) {
    const styleOrPattern = print(style ?? hash.format ?? 'medium');
    const pattern = DATE_STYLES[styleOrPattern] ?? styleOrPattern;
    return formatDate(toTime(value), pattern, printIfGiven(hash.tz));
  },
};
