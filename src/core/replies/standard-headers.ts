import { HEX, Random } from '../../base/random.ts';
import { TODAY } from '../generate/format-text.ts';

const httpDate = (): string => new Date(TODAY).toUTCString();

/** HTTP gives these headers a syntax that their schemas seldom show, and that clients rely on. */
const STANDARD_VALUES = new Map<string, (random: Random) => string>([
  ['etag', (random) => `"${random.chars(HEX, 16)}"`],
  ['last-modified', httpDate],
  ['expires', httpDate],
  ['sunset', httpDate],
  ['date', httpDate],
  ['retry-after', () => '1'],
  ['cache-control', () => 'no-cache'],
  ['content-language', () => 'en'],
  ['content-disposition', () => 'attachment'],
  ['accept-ranges', () => 'none'],
]);

export const getStandardValue = (name: string, seed: number): string | undefined =>
  STANDARD_VALUES.get(name.toLowerCase())?.(new Random(seed));
