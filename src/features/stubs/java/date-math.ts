import { formatList } from '../../../base/wording.ts';

const OFFSET = /^\s*([+-]?\s*\d+)\s+(second|minute|hour|day|month|year)s?\s*$/;
const UNIT_MS: Record<string, number> = {
  second: 1000,
  minute: 60_000,
  hour: 3_600_000,
  day: 86_400_000,
};

const TRUNCATIONS: Record<string, (year: number, month: number, date: Date) => number> = {
  'first second of minute': (_, __, date) => date.setUTCSeconds(0, 0),
  'first minute of hour': (_, __, date) => date.setUTCMinutes(0, 0, 0),
  'first hour of day': (_, __, date) => date.setUTCHours(0, 0, 0, 0),
  'first day of month': (year, month) => Date.UTC(year, month, 1),
  'first day of next month': (year, month) => Date.UTC(year, month + 1, 1),
  'last day of month': (year, month) => Date.UTC(year, month + 1, 0),
  'first day of year': (year) => Date.UTC(year, 0, 1),
  'first day of next year': (year) => Date.UTC(year + 1, 0, 1),
  'last day of year': (year) => Date.UTC(year, 11, 31),
};

/** Stays within the target month, as Java does: a month after 31 January is the end of February. */
function addMonths(time: number, count: number): number {
  const date = new Date(time);
  const month = date.getUTCMonth() + count;
  const lastDay = new Date(Date.UTC(date.getUTCFullYear(), month + 1, 0)).getUTCDate();
  return date.setUTCMonth(month, Math.min(date.getUTCDate(), lastDay));
}

/** Adds an offset such as `-3 days`. */
export function shiftDate(time: number, offset: string): number {
  const match = OFFSET.exec(offset.toLowerCase());
  if (!match) throw new SyntaxError(`"${offset}" is not an offset such as "-3 days"`);
  const [, amount = '', unit = ''] = match;
  const count = Number(amount.replace(/\s/g, ''));
  if (unit === 'year') return addMonths(time, count * 12);
  if (unit === 'month') return addMonths(time, count);
  return time + count * (UNIT_MS[unit] as number);
}

/** Applies a truncation such as `first day of month`, also spelled `FIRST_DAY_OF_MONTH`. */
export function truncateDate(time: number, truncation: string): number {
  const name = truncation.toLowerCase().replaceAll('_', ' ');
  const truncate = Object.hasOwn(TRUNCATIONS, name) ? TRUNCATIONS[name] : undefined;
  if (!truncate) {
    const names = Object.keys(TRUNCATIONS);
    throw new SyntaxError(`a truncation must be ${formatList(names, 'or', names.length)}`);
  }
  const date = new Date(time);
  return truncate(date.getUTCFullYear(), date.getUTCMonth(), date);
}
