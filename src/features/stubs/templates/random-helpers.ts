import { ALPHANUMERIC, DIGITS, HEX, LOWER_CASE, Random } from '../../../base/random.ts';
import { type Helper, print, spreadArguments, toLength, toNumberOr } from './values.ts';

const ALPHABETS: Record<string, string> = {
  ALPHANUMERIC: LOWER_CASE + DIGITS,
  ALPHABETIC: LOWER_CASE,
  NUMERIC: DIGITS,
  HEXADECIMAL: HEX,
  ALPHANUMERIC_AND_SYMBOLS: `${ALPHANUMERIC}!#$%&()*+,-./:;<=>?@[]^_{|}~`,
};
/** Without bounds, random numbers stay within the range of Java's `int`. */
const INT_LIMIT = 2 ** 31;

const createRandom = (): Random => new Random((Math.random() * 2 ** 32) | 0);

function generateText(type: unknown, length: number): string {
  if (type === 'UUID') return crypto.randomUUID();
  const alphabet = ALPHABETS[print(type)];
  if (!alphabet) throw new Error(`unknown type ${type}`);
  return createRandom().chars(alphabet, length);
}

function shuffle(items: unknown[]): unknown[] {
  return items
    .map((item) => ({ item, rank: Math.random() }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ item }) => item);
}

export const RANDOM_HELPERS: Record<string, Helper> = {
  randomValue({ hash: { type = 'ALPHANUMERIC', length, uppercase } }) {
    const text = generateText(type, toLength(length, 36));
    return uppercase ? text.toUpperCase() : text;
  },
  randomInt({ hash }) {
    const lower = toNumberOr(hash.lower, -INT_LIMIT);
    const exclusiveUpper = toNumberOr(hash.upper, INT_LIMIT);
    return createRandom().int(lower, exclusiveUpper - 1);
  },
  randomDecimal({ hash }) {
    const lower = toNumberOr(hash.lower, 0);
    const upper = toNumberOr(hash.upper, INT_LIMIT);
    return lower + Math.random() * (upper - lower);
  },
  pickRandom({ args, hash }) {
    const shuffled = shuffle(spreadArguments(args));
    return hash.count === undefined ? shuffled[0] : shuffled.slice(0, Number(hash.count));
  },
};
