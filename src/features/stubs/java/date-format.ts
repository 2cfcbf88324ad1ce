// Formats and parses dates with the pattern letters of Java's SimpleDateFormat.

const MONTHS = [
  'January',
  'February',
  'March',
  'April',
  'May',
  'June',
  'July',
  'August',
  'September',
  'October',
  'November',
  'December',
];
const WEEKDAYS = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];
const ISO_FORMAT = "yyyy-MM-dd'T'HH:mm:ssXXX";
const MINUTE_MS = 60_000;
const DAY_MS = 86_400_000;

/** Matches quoted text, a run of one pattern letter (captured), or any other character. */
const TOKEN = /'(?:[^']|'')*'|([a-zA-Z])\1*|./gs;

const pad = (number: number, width: number): string => String(number).padStart(width, '0');

function unquote(token: string): string {
  if (token === "''") return "'";
  return token.slice(1, -1).replaceAll("''", "'");
}

/** Takes an offset such as `+02:00` or `GMT-5`, or a zone name such as `Europe/Paris`. */
function getOffsetMinutes(time: number, timeZone: string): number {
  const isOffset = /^(GMT|UTC)?[+-]/.test(timeZone);
  const offset = isOffset
    ? timeZone
    : new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' }).format(time);
  const [, sign, hours = 0, minutes = 0] = /([+-])(\d\d?):?(\d\d)?$/.exec(offset) ?? [];
  const total = Number(hours) * 60 + Number(minutes);
  return sign === '-' ? -total : total;
}

function formatOffset(offsetMinutes: number, separator: string): string {
  const sign = offsetMinutes < 0 ? '-' : '+';
  const total = Math.abs(offsetMinutes);
  return sign + pad(Math.floor(total / 60), 2) + separator + pad(total % 60, 2);
}

/** `X` gives `+02`, `XX` gives `+0200` and `XXX` gives `+02:00`. */
function formatIsoOffset(offsetMinutes: number, width: number): string {
  if (offsetMinutes === 0) return 'Z';
  const text = formatOffset(offsetMinutes, width > 2 ? ':' : '');
  return width === 1 ? text.slice(0, 3) : text;
}

/** Four or more pattern letters give the full name, and fewer give its abbreviation. */
function formatName(name: string | undefined, width: number): string {
  if (name === undefined) return '';
  return width > 3 ? name : name.slice(0, 3);
}

function getNumericField(date: Date, letter: string): number {
  switch (letter) {
    case 'y':
    case 'Y':
      return date.getUTCFullYear();
    case 'M':
      return date.getUTCMonth() + 1;
    case 'd':
      return date.getUTCDate();
    case 'D':
      return Math.floor((date.getTime() - Date.UTC(date.getUTCFullYear(), 0, 0)) / DAY_MS);
    case 'u':
      return date.getUTCDay() || 7;
    case 'H':
      return date.getUTCHours();
    case 'k':
      return date.getUTCHours() || 24;
    case 'h':
      return date.getUTCHours() % 12 || 12;
    case 'K':
      return date.getUTCHours() % 12;
    case 'm':
      return date.getUTCMinutes();
    case 's':
      return date.getUTCSeconds();
    case 'S':
      return date.getUTCMilliseconds();
    default:
      throw new Error(`a date format cannot have the letter ${letter}`);
  }
}

/** Formats a time with a pattern, or as `epoch` (milliseconds) or `unix` (seconds). */
export function formatDate(time: number, format = ISO_FORMAT, timeZone = 'UTC'): string {
  if (format === 'epoch') return String(time);
  if (format === 'unix') return String(Math.floor(time / 1000));

  const offset = timeZone === 'UTC' ? 0 : getOffsetMinutes(time, timeZone);
  // The date is shifted so that its UTC getters give the zone's local time.
  const date = new Date(time + offset * MINUTE_MS);

  return format.replace(TOKEN, (token, letter?: string) => {
    const width = token.length;
    if (!letter) return token[0] === "'" && width > 1 ? unquote(token) : token;
    if (letter === 'E') return formatName(WEEKDAYS[date.getUTCDay()], width);
    if (letter === 'M' && width > 2) return formatName(MONTHS[date.getUTCMonth()], width);
    if (letter === 'a') return date.getUTCHours() < 12 ? 'AM' : 'PM';
    if (letter === 'X') return formatIsoOffset(offset, width);
    if (letter === 'Z') return formatOffset(offset, '');
    if (letter === 'z') return offset === 0 ? timeZone : `GMT${formatOffset(offset, ':')}`;
    if (token === 'yy' || token === 'YY') return pad(date.getUTCFullYear() % 100, width);
    return pad(getNumericField(date, letter), width);
  });
}

function parseIsoOrHttpDate(text: string): number {
  const iso = /^(\d{4}-\d\d-\d\d(?:T[\d:.]+)?)(Z|[+-][\d:]+)?(\[.*\])?$/.exec(text);
  if (iso) {
    const [, dateTime = '', zone = 'Z'] = iso;
    return Date.parse(dateTime.includes('T') ? dateTime + zone : dateTime);
  }
  // Date.parse guesses at almost any text, so only what looks like an HTTP date may reach it.
  if (!/^[A-Z][a-z]+,? .*\d\d:\d\d/.test(text)) return NaN;
  const hasZone = /(GMT|UTC|[+-]\d{4})$/.test(text);
  return Date.parse(hasZone ? text : `${text} GMT`);
}

function parseWithPattern(text: string, format: string): number {
  const tokens: string[] = [];
  const source = format.replace(TOKEN, (token, letter?: string) => {
    if (!letter) {
      const literal = token[0] === "'" ? unquote(token) : token;
      return literal.replace(/\W/g, '\\$&');
    }
    tokens.push(token);
    const isNameOrZone = /^[EaXZz]|^MMM/.test(token);
    const maxDigits = Math.max(token.length, 2);
    return isNameOrZone ? '([A-Za-z]+|[+-][\\d:]+)' : `(\\d{1,${maxDigits}})`;
  });
  const match = new RegExp(`^${source}$`).exec(text);
  if (!match) return NaN;

  const getText = (letters: RegExp): string | undefined => {
    const index = tokens.findIndex((token) => letters.test(token));
    return index < 0 ? undefined : match[index + 1];
  };
  const getNumber = (letters: RegExp, fallback = 0): number => Number(getText(letters) ?? fallback);

  const century = getText(/^yy$/i) ? 2000 : 0;
  const year = century + getNumber(/^y/i, 1970);

  const monthName = getText(/^MMM/)?.toLowerCase();
  const month = monthName
    ? MONTHS.findIndex((name) => name.toLowerCase().startsWith(monthName))
    : getNumber(/^M/, 1) - 1;
  if (month < 0 || month > 11) return NaN;

  const afternoonHours = /p/i.test(getText(/^a/) ?? '') ? 12 : 0;
  const hour = getText(/^[hK]/) ? (getNumber(/^[hK]/) % 12) + afternoonHours : getNumber(/^[Hk]/);

  const day = getNumber(/^d/, 1);
  const time = Date.UTC(year, month, day, hour, getNumber(/^m/), getNumber(/^s/), getNumber(/^S/));
  const zone = getText(/^[XZz]/) ?? '';
  const offset = /^[+-]/.test(zone) ? getOffsetMinutes(time, zone) : 0;
  return time - offset * MINUTE_MS;
}

/**
 * Returns NaN if the text is not a date in this format. Without a format, it accepts ISO 8601 and
 * HTTP dates. A time that has no zone is read as UTC.
 */
export function parseDate(text: string, format?: string): number {
  if (format === undefined) return parseIsoOrHttpDate(text);
  if (format === 'epoch' || format === 'unix') {
    if (!/^-?\d+$/.test(text)) return NaN;
    return format === 'unix' ? Number(text) * 1000 : Number(text);
  }
  return parseWithPattern(text, format);
}
