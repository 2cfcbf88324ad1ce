import { format } from 'date-fns/format';
import { type MockoonHelpers, unwrap } from './helper.ts';

const ISO_WITH_OFFSET = "yyyy-MM-dd'T'HH:mm:ss.SSSxxx";

/** Mockoon shifts in this order, and a day that the new month lacks runs over into the next. */
const SHIFTS: Record<string, (date: Date, amount: number) => void> = {
  days: (date, amount) => date.setDate(date.getDate() + amount),
  months: (date, amount) => date.setMonth(date.getMonth() + amount),
  years: (date, amount) => date.setFullYear(date.getFullYear() + amount),
  hours: (date, amount) => date.setHours(date.getHours() + amount),
  minutes: (date, amount) => date.setMinutes(date.getMinutes() + amount),
  seconds: (date, amount) => date.setSeconds(date.getSeconds() + amount),
};

function formatDate(date: Date, pattern: unknown, fallback = ISO_WITH_OFFSET): string {
  // Files often have `YYYY` and `DD`, which date-fns reads only when it is told to.
  return format(date, typeof pattern === 'string' ? pattern : fallback, {
    useAdditionalWeekYearTokens: true,
    useAdditionalDayOfYearTokens: true,
  });
}

const toDate = (value: unknown): Date => new Date(value as string | number | Date);

export const DATE_HELPERS: MockoonHelpers = {
  now: ([pattern]) => formatDate(new Date(), pattern),
  date([from, to, pattern], { session }) {
    if (typeof from !== 'string' || typeof to !== 'string') return '';
    const date = session.faker().date.between({ from, to });
    return typeof pattern === 'string' ? formatDate(date, pattern) : date.toString();
  },
  time([from = '00:00', to = '23:59', pattern], { session }) {
    const range = { from: `1970-01-01T${from}`, to: `1970-01-01T${to}` };
    return formatDate(session.faker().date.between(range), pattern, 'HH:mm');
  },
  dateFormat([date, pattern]) {
    const isDate = typeof date === 'string' || date instanceof Date;
    return isDate && typeof pattern === 'string' ? formatDate(toDate(date), pattern) : '';
  },
  dateTimeShift(_, { hash }) {
    const date = toDate(unwrap(hash.date) ?? Date.now());
    for (const [unit, shift] of Object.entries(SHIFTS)) {
      const amount = Number.parseInt(String(hash[unit]), 10);
      if (amount) shift(date, amount);
    }
    return formatDate(date, unwrap(hash.format));
  },
  isValidDate: ([value]) => !Number.isNaN(toDate(value).getTime()),
};
