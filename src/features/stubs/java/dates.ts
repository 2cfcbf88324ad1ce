import { formatList } from '../../../base/wording.ts';

const MONTHS =
  'January February March April May June July August September October November December'.split(
    ' ',
  );
const DAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');
const TOKEN = /'(?:[^']|'')*'|([a-zA-Z])\1*|./gs;
const UNIT_MS: Record<string, number> = {
  second: 1000,
  minute: 60_000,
  hour: 3_600_000,
  day: 86_400_000,
};

const unquote = (token: string): string =>
  token === "''" ? "'" : token.slice(1, -1).replaceAll("''", "'");

function zoneOffsetMinutes(time: number, timeZone: string): number {
  const name = /^(GMT|UTC)?[+-]/.test(timeZone)
    ? timeZone
    : new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' }).format(time);
  const [, sign, hours = 0, minutes = 0] = /([+-])(\d\d?):?(\d\d)?$/.exec(name) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
}

/** Writes a time with the letters of Java's SimpleDateFormat, or as `epoch` or `unix`. */
export function formatDate(
  time: number,
  format = "yyyy-MM-dd'T'HH:mm:ssXXX",
  timeZone = 'UTC',
): string {
  if (format === 'epoch' || format === 'unix')
    return String(format === 'epoch' ? time : Math.floor(time / 1000));
  const offset = timeZone === 'UTC' ? 0 : zoneOffsetMinutes(time, timeZone);
  const date = new Date(time + offset * 60_000);
  const [year, month, day, hour] = [
    date.getUTCFullYear(),
    date.getUTCMonth(),
    date.getUTCDay(),
    date.getUTCHours(),
  ];
  const pad = (number: number, width: number): string => String(number).padStart(width, '0');
  const zone = (separator: string): string =>
    `${offset < 0 ? '-' : '+'}${pad(Math.floor(Math.abs(offset) / 60), 2)}${separator}${pad(Math.abs(offset) % 60, 2)}`;
  const dayOfYear = Math.floor((date.getTime() - Date.UTC(year, 0, 0)) / 86_400_000);
  const numbers = {
    y: year,
    Y: year,
    M: month + 1,
    d: date.getUTCDate(),
    D: dayOfYear,
    u: day || 7,
    H: hour,
    k: hour || 24,
    h: hour % 12 || 12,
    K: hour % 12,
    m: date.getUTCMinutes(),
    s: date.getUTCSeconds(),
    S: date.getUTCMilliseconds(),
  };
  return format.replace(TOKEN, (token, letter?: string) => {
    const { length } = token;
    if (!letter) return token[0] === "'" && length > 1 ? unquote(token) : token;
    if (letter === 'E' || (letter === 'M' && length > 2))
      return (
        (letter === 'E' ? DAYS[day] : MONTHS[month])?.slice(0, length > 3 ? undefined : 3) ?? ''
      );
    if (letter === 'a') return hour < 12 ? 'AM' : 'PM';
    if (letter === 'X')
      return offset === 0
        ? 'Z'
        : zone(length > 2 ? ':' : '').slice(0, length === 1 ? 3 : undefined);
    if (letter === 'Z' || letter === 'z')
      return letter === 'Z' ? zone('') : offset === 0 ? timeZone : `GMT${zone(':')}`;
    if (!Object.hasOwn(numbers, letter))
      throw new Error(`a date format cannot have the letter ${letter}`);
    return pad(/^yy$/i.test(token) ? year % 100 : numbers[letter as keyof typeof numbers], length);
  });
}

/** NaN if the text is no such date. With no format it takes ISO 8601 and the forms of HTTP. A time with no zone is in UTC. */
export function parseDate(text: string, format?: string): number {
  if (format === 'epoch' || format === 'unix')
    return /^-?\d+$/.test(text) ? Number(text) * (format === 'unix' ? 1000 : 1) : NaN;
  if (format === undefined) {
    const iso = /^(\d{4}-\d\d-\d\d(?:T[\d:.]+)?)(Z|[+-][\d:]+)?(\[.*\])?$/.exec(text);
    if (iso) return Date.parse(`${iso[1]}${iso[1]?.includes('T') ? (iso[2] ?? 'Z') : ''}`);
    return /^[A-Z][a-z]+,? .*\d\d:\d\d/.test(text)
      ? Date.parse(/(GMT|UTC|[+-]\d{4})$/.test(text) ? text : `${text} GMT`)
      : NaN;
  }
  const tokens: string[] = [];
  const source = format.replace(TOKEN, (token, letter?: string) => {
    if (!letter) return (token[0] === "'" ? unquote(token) : token).replace(/\W/g, '\\$&');
    tokens.push(token);
    return /^[EaXZz]|^MMM/.test(token)
      ? '([A-Za-z]+|[+-][\\d:]+)'
      : `(\\d{1,${Math.max(token.length, 2)}})`;
  });
  const match = new RegExp(`^${source}$`).exec(text);
  const part = (letters: RegExp): string | undefined =>
    match?.[tokens.findIndex((token) => letters.test(token)) + 1 || Infinity];
  const number = (letters: RegExp, usual = 0): number => Number(part(letters) ?? usual);
  const month = part(/^MMM/)
    ? MONTHS.findIndex((name) => name.toLowerCase().startsWith(part(/^MMM/)?.toLowerCase() ?? ''))
    : number(/^M/, 1) - 1;
  const hour = part(/^[hK]/)
    ? (number(/^[hK]/) % 12) + (/p/i.test(part(/^a/) ?? '') ? 12 : 0)
    : number(/^[Hk]/);
  const year = number(/^y/i, 1970) + (part(/^yy$/i) ? 2000 : 0);
  const time = Date.UTC(
    year,
    month,
    number(/^d/, 1),
    hour,
    number(/^m/),
    number(/^s/),
    number(/^S/),
  );
  return match && month >= 0 && month < 12
    ? time -
        zoneOffsetMinutes(
          time,
          /^[+-]/.test(part(/^[XZz]/) ?? '') ? (part(/^[XZz]/) as string) : '+00',
        ) *
          60_000
    : NaN;
}

/** Adds an offset such as `-3 days`. A month after 31 January is the end of February. */
export function shiftDate(time: number, offset: string): number {
  const [, amount, unit = ''] =
    /^\s*([+-]?\s*\d+)\s+(second|minute|hour|day|month|year)s?\s*$/i.exec(offset.toLowerCase()) ??
    [];
  if (amount === undefined) throw new SyntaxError(`"${offset}" is not an offset such as "-3 days"`);
  const count = Number(amount.replace(/\s/g, ''));
  if (Object.hasOwn(UNIT_MS, unit)) return time + count * (UNIT_MS[unit] as number);
  const date = new Date(time);
  const month = date.getUTCMonth() + count * (unit === 'year' ? 12 : 1);
  return date.setUTCMonth(
    month,
    Math.min(
      date.getUTCDate(),
      new Date(Date.UTC(date.getUTCFullYear(), month + 1, 0)).getUTCDate(),
    ),
  );
}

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

export function truncateDate(time: number, truncation: string): number {
  const name = truncation.toLowerCase().replaceAll('_', ' ');
  const date = new Date(time);
  if (!Object.hasOwn(TRUNCATIONS, name))
    throw new SyntaxError(`a truncation must be ${formatList(Object.keys(TRUNCATIONS), 'or', 9)}`);
  return TRUNCATIONS[name]?.(date.getUTCFullYear(), date.getUTCMonth(), date) as number;
}
