import { textToBase64 } from '../../base/bytes.ts';
import { ALPHANUMERIC, DIGITS, HEX, LOWER_CASE, type Random } from '../../base/random.ts';

/** Dates are counted from a fixed day, because an answer must not depend on the clock. */
export const TODAY = Date.UTC(2026, 0, 1);
export const DAY = 86_400_000;

export const isoTime = (time: number): string => `${new Date(time).toISOString().slice(0, 19)}Z`;

export function uuid(random: Random): string {
  const hex = (length: number): string => random.chars(HEX, length);
  return `${hex(8)}-${hex(4)}-4${hex(3)}-${random.pick('89ab')}${hex(3)}-${hex(12)}`;
}

/** Makes a text of a format, as near to `length` as the format allows. */
type FormatText = (random: Random, length: number) => string;

const filler = (random: Random, length: number, taken: number): string =>
  random.chars(LOWER_CASE, Math.max(1, length - taken));
const instant = (random: Random): string => isoTime(TODAY - random.int(0, 700 * 86_400) * 1000);
const withFraction = (time: string, length: number): string =>
  length > time.length + 1 ? `${time.slice(0, -1)}.${'0'.repeat(length - time.length - 1)}Z` : time;

const email: FormatText = (random, length) =>
  length > 12 ? `${filler(random, length, 12)}@example.com` : `${filler(random, length, 7)}@a.test`;
const uri: FormatText = (random, length) =>
  length > 20
    ? `https://example.com/${filler(random, length, 20)}`
    : `${length > 4 ? 'urn' : 'a'}:${filler(random, length, 4)}`;
const path: FormatText = (random, length) => `/${filler(random, length, 1)}`;
const hostname: FormatText = (random, length) =>
  length > 12
    ? `${filler(random, length, 12).replace(/(.{40}).(?=.)/g, '$1.')}.example.com`
    : filler(random, length, 0);

/** Hosts and addresses come from the ranges that are reserved for documentation. */
export const FORMAT_TEXTS: ReadonlyMap<string, FormatText> = new Map(
  Object.entries<FormatText>({
    'date-time': (random, length) => withFraction(instant(random), length),
    'iso-date-time': instant,
    date: (random) => instant(random).slice(0, 10),
    time: (random, length) => withFraction(instant(random).slice(11), length),
    'iso-time': (random) => instant(random).slice(11, 19),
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
    regex: (random, length) => filler(random, length, 0),
    uuid,
    byte: (random, length) => textToBase64(random.chars(ALPHANUMERIC, Math.ceil(length / 4) * 3)),
    int32: (random) => String(random.int(1, 99_999)),
    int64: (random) => `${random.int(1, 9)}${random.chars(DIGITS, 8)}`,
    uint64: (random) => `${random.int(1, 9)}${random.chars(DIGITS, 8)}`,
    decimal: (random) => (random.int(100, 99_999) / 100).toFixed(2),
  }),
);
