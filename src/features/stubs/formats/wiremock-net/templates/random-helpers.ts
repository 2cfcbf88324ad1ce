import type { JsonObject } from '../../../../../base/json.ts';
import { ALPHANUMERIC, HEX, LOWER_CASE, Random } from '../../../../../base/random.ts';
import { compilePatternText } from '../../../../../core/generate/pattern-text.ts';
import { MAX_GENERATED_LENGTH } from '../../../templates/values.ts';
import { NetDate } from './date-format.ts';
import { toDate } from './date-helpers.ts';
import type { ValueHelper } from './value-helpers.ts';
import { lookUp, toList, toNumber, toText } from './values.ts';

const MAX_INT32 = 2 ** 31 - 1;
const YEAR_MS = 365 * 86_400_000;

const between = (min: number, max: number): number => min + Math.random() * (max - min);
const integer = (min: number, max: number): number => Math.floor(between(min, max + 1));
const pick = (items: ArrayLike<unknown>): unknown => items[integer(0, items.length - 1)];
const spell = (alphabet: string, length: number): string =>
  Array.from({ length: Math.min(length, MAX_GENERATED_LENGTH) }, () => pick(alphabet)).join('');

function readRange(options: JsonObject, min: number, max: number): [number, number] {
  return [toNumber(lookUp(options, 'Min') ?? min), toNumber(lookUp(options, 'Max') ?? max)];
}

function generateFromRegex(pattern: string): string {
  const random = new Random(integer(0, MAX_INT32));
  return compilePatternText(new RegExp(pattern))(random, false);
}

function generateDate(options: JsonObject): NetDate {
  const readTime = (key: string, fallback: number): number => {
    const value = lookUp(options, key);
    return value === undefined ? fallback : toDate(value).time;
  };
  const time = between(readTime('From', Date.now() - YEAR_MS), readTime('To', Date.now()));
  return new NetDate(Math.floor(time), toText(lookUp(options, 'Format')), false);
}

function generateGuid(options: JsonObject): string {
  const isBare = /^n$/i.test(toText(lookUp(options, 'Format')));
  const guid = isBare ? crypto.randomUUID().replaceAll('-', '') : crypto.randomUUID();
  return toText(lookUp(options, 'Uppercase')) === 'True' ? guid.toUpperCase() : guid;
}

function generateWords(count: number): string {
  const length = Math.min(count, MAX_GENERATED_LENGTH);
  return Array.from({ length }, () => spell(LOWER_CASE, integer(3, 8))).join(' ');
}

const generateHexGroups = (length: number, digits: number, separator: string): string =>
  Array.from({ length }, () => spell(HEX, digits)).join(separator);

const GENERATORS: Record<string, (options: JsonObject) => unknown> = {
  Guid: generateGuid,
  Boolean: () => Math.random() < 0.5,
  Byte: (options) => integer(...readRange(options, 0, 255)),
  Short: (options) => integer(...readRange(options, 0, 32_767)),
  Integer: (options) => integer(...readRange(options, 0, MAX_INT32)),
  Long: (options) => integer(...readRange(options, 0, Number.MAX_SAFE_INTEGER - 1)),
  Float: (options) => between(...readRange(options, 0, MAX_INT32)),
  Double: (options) => between(...readRange(options, 0, MAX_INT32)),
  Text: (options) => spell(ALPHANUMERIC, integer(...readRange(options, 8, 20))),
  TextWords: (options) => generateWords(integer(...readRange(options, 2, 6))),
  TextLipsum: () => `${generateWords(40)}.`,
  TextIpsum: () => `${generateWords(40)}.`,
  TextRegex: (options) => generateFromRegex(toText(lookUp(options, 'Pattern'))),
  StringList: (options) => pick(toList(lookUp(options, 'Values'))),
  DateTime: generateDate,
  EmailAddress: () => `${spell(LOWER_CASE, 8)}@example.com`,
  FirstName: () => pick(['Ada', 'Ben', 'Chloe', 'Dev', 'Elena', 'Farid']),
  LastName: () => pick(['Adams', 'Berg', 'Costa', 'Dubois', 'Endo', 'Fischer']),
  FullName: (options) => `${GENERATORS.FirstName?.(options)} ${GENERATORS.LastName?.(options)}`,
  City: () => pick(['Lisbon', 'Nairobi', 'Osaka', 'Oslo', 'Quito', 'Toronto']),
  Country: () => pick(['Canada', 'Ecuador', 'Japan', 'Kenya', 'Norway', 'Portugal']),
  TimeSpan: () => new Date(integer(0, 86_399_999)).toISOString().slice(11, 19),
  MACAddress: (options) =>
    generateHexGroups(6, 2, toText(lookUp(options, 'Separator') ?? ':')).toUpperCase(),
  IPv6Address: () => generateHexGroups(8, 4, ':'),
  IPv4Address: () => Array.from({ length: 4 }, () => integer(1, 254)).join('.'),
};

const generateRandom: ValueHelper = (_, options) => {
  const type = toText(lookUp(options, 'Type'));
  const generate = lookUp(GENERATORS, type) as ((options: JsonObject) => unknown) | undefined;
  if (generate) return generate(options);
  throw new Error(`there is no Type "${type}". Available: ${Object.keys(GENERATORS).join(', ')}`);
};

export const RANDOM_HELPERS: Record<string, ValueHelper> = {
  Random: generateRandom,
  'Random.Generate': generateRandom,
  Xeger: ([pattern]) => generateFromRegex(toText(pattern)),
  'Xeger.Generate': ([pattern]) => generateFromRegex(toText(pattern)),
};
