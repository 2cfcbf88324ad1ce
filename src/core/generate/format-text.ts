import { textToBase64 } from '../../base/bytes.ts';
import { ALPHANUMERIC, DIGITS, HEX, LOWER_CASE, type Random } from '../../base/random.ts';

/** Dates are counted from a fixed day, because a response must not depend on the clock. */
export const TODAY = Date.UTC(2026, 0, 1);
export const DAY = 86_400_000;

/** A Unix time above this must be in milliseconds, or it would lie after the year 5000. */
const MAX_UNIX_SECONDS = 1e11;

/** Tells from an example whether a Unix time counts milliseconds. */
export const countsMilliseconds = (example: unknown): boolean => Number(example) > MAX_UNIX_SECONDS;

/** Formats a time to the second, as in `2026-01-01T00:00:00Z`. */
export const toIsoTime = (time: number): string => `${new Date(time).toISOString().slice(0, 19)}Z`;

export function uuid(random: Random): string {
  const hex = (length: number): string => random.chars(HEX, length);
  return `${hex(8)}-${hex(4)}-4${hex(3)}-${random.pick('89ab')}${hex(3)}-${hex(12)}`;
}

/** Writes a string in a format, as near to `length` as the format allows. */
type FormatText = (random: Random, length: number) => string;

const letters = (random: Random, length: number): string =>
  random.chars(LOWER_CASE, Math.max(1, length));

/** Puts enough letters between a prefix and a suffix to reach `length`. */
const padBetween = (random: Random, length: number, prefix: string, suffix = ''): string =>
  prefix + letters(random, length - prefix.length - suffix.length) + suffix;

const pastTime = (random: Random): string => toIsoTime(TODAY - random.int(0, 700 * 86_400) * 1000);

/** Lengthens a time that ends in `Z` by adding fractional seconds. */
function padTime(time: string, length: number): string {
  const digits = length - time.length - 1;
  return digits > 0 ? `${time.slice(0, -1)}.${'0'.repeat(digits)}Z` : time;
}

const email: FormatText = (random, length) =>
  padBetween(random, length, '', length > 12 ? '@example.com' : '@a.test');

const uri: FormatText = (random, length) => {
  if (length > 20) return padBetween(random, length, 'https://example.com/');
  return length > 4 ? padBetween(random, length, 'urn:') : `a:${letters(random, 1)}`;
};

const path: FormatText = (random, length) => padBetween(random, length, '/');

const hostname: FormatText = (random, length) => {
  const domain = '.example.com';
  if (length <= domain.length) return letters(random, length);
  // A label has at most 63 characters (RFC 1035, section 2.3.4), so long names get more dots.
  const labels = letters(random, length - domain.length).replace(/(.{40}).(?=.)/g, '$1.');
  return labels + domain;
};

const longInteger: FormatText = (random) => `${random.int(1, 9)}${random.chars(DIGITS, 8)}`;

const decimal: FormatText = (random) => (random.int(100, 99_999) / 100).toFixed(2);

/** Hosts and addresses are those reserved for documentation (RFC 2606, RFC 5737, RFC 3849). */
export const FORMAT_TEXTS: ReadonlyMap<string, FormatText> = new Map(
  Object.entries<FormatText>({
    'date-time': (random, length) => padTime(pastTime(random), length),
    'iso-date-time': pastTime,
    date: (random) => pastTime(random).slice(0, 10),
    time: (random, length) => padTime(pastTime(random).slice(11), length),
    'iso-time': (random) => pastTime(random).slice(11, 19),
    duration: (random) => `PT${random.int(1, 59)}M`,
    email,
    'idn-email': email,
    hostname,
    'idn-hostname': hostname,
    ipv4: (random) =>
      `${random.pick(['192.0.2', '198.51.100', '203.0.113'])}.${random.int(1, 254)}`,
    ipv6: (random) => `2001:db8::${random.chars(HEX, 4)}:${random.chars(HEX, 4)}`,
    uri,
    url: uri,
    iri: uri,
    'uri-reference': path,
    'iri-reference': path,
    'uri-template': (random, length) => `${uri(random, length - 5)}/{id}`,
    'json-pointer': path,
    'json-pointer-uri-fragment': (random, length) => `#${path(random, length - 1)}`,
    'relative-json-pointer': (random, length) => `0${path(random, length - 1)}`,
    regex: letters,
    uuid,
    byte: (random, length) => textToBase64(random.chars(ALPHANUMERIC, Math.ceil(length / 4) * 3)),
    int32: (random) => String(random.int(1, 99_999)),
    uint32: (random) => String(random.int(1, 99_999)),
    int64: longInteger,
    uint64: longInteger,
    decimal,
    double: decimal,
    float: decimal,
  }),
);
