import { addMonths } from 'date-fns/addMonths';
import { NetDate } from './date-format.ts';
import type { ValueHelper } from './value-helpers.ts';
import { toNumber, toText } from './values.ts';

export function toDate(value: unknown): NetDate {
  if (value instanceof NetDate) return value;
  const text = toText(value);
  // JavaScript reads a date without a time as UTC, and .NET reads it as local.
  const time = Date.parse(/^\d{4}-\d\d-\d\d$/.test(text) ? `${text}T00:00` : text);
  if (Number.isNaN(time)) throw new Error(`"${text}" is no date`);
  return new NetDate(time, '', text.endsWith('Z'));
}

function shiftBy(shift: (time: number, amount: number) => number): ValueHelper {
  return ([value, amount, format]) => {
    const { time, isUtc } = toDate(value);
    return new NetDate(shift(time, toNumber(amount)), toText(format), isUtc);
  };
}

const addUnitsOf = (ms: number): ValueHelper => shiftBy((time, amount) => time + amount * ms);

export const DATE_HELPERS: Record<string, ValueHelper> = {
  'DateTime.Now': ([format]) => new NetDate(Date.now(), toText(format), false),
  'DateTime.UtcNow': ([format]) => new NetDate(Date.now(), toText(format), true),
  'DateTime.Format': ([value, format]) => {
    const { time, isUtc } = toDate(value);
    return new NetDate(time, toText(format), isUtc);
  },
  'DateTime.Parse': ([value]) => toDate(value),
  'DateTime.AddYears': shiftBy((time, years) => addMonths(time, years * 12).getTime()),
  'DateTime.AddMonths': shiftBy((time, months) => addMonths(time, months).getTime()),
  'DateTime.AddDays': addUnitsOf(86_400_000),
  'DateTime.AddHours': addUnitsOf(3_600_000),
  'DateTime.AddMinutes': addUnitsOf(60_000),
  'DateTime.AddSeconds': addUnitsOf(1000),
  'DateTime.AddMilliseconds': addUnitsOf(1),
};
