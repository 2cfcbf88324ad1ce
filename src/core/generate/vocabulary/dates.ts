import { mixSeed, Random } from '../../../base/random.ts';
import { DAY, TODAY } from '../format-text.ts';

const DATE_WORDS =
  'date|datetime|timestamp|time|dob|birthday|created|updated|modified|' +
  'expires|expiry|expiration|deadline';
const DATE_NAME = new RegExp(
  `(^|_)(${DATE_WORDS})$|._(at|since|until)$|ed_on$|^date_|period_(start|end)$`,
);
const HOUR = 3_600_000;
const BIRTH = /birth|born|dob/;
const FUTURE = /expir|due|deadline|until|next|renew|valid_(to|thr)|upcoming|scheduled|planned/;
/** Screens show these while they are still to come. */
const COMING_NOUN =
  /\b(event|meeting|appointment|booking|reservation|flight|trip|concert|webinar|conference|screening|departure)s?\b/;
const START = /start|begin|from|depart|check_?in|^(event_)?date(_?time)?$/;
const END = /(^|_)(end|to)|finish|arriv|check_?out/;

/** Dates stay the same from run to run, so the future moves on only once in a year. */
function getStartOfFuture(): number {
  return Math.max(TODAY + 400 * DAY, Date.UTC(new Date().getUTCFullYear() + 1, 0, 1));
}

/** An event ends some hours after its start, and a stay some days. */
function createComingSource(name: string, parent: string): TimeSource {
  const future = getStartOfFuture();
  const duration = /booking|reservation|trip/.test(parent) ? 3 * DAY : 2 * HOUR;
  return (_, objectSeed) => {
    const random = new Random(mixSeed(objectSeed, 9));
    const start = future + random.int(0, 90) * DAY + random.int(9, 19) * HOUR;
    return END.test(name) ? start + duration : start;
  };
}

/** The stages in the life of a record. The number is their order, and the first match wins. */
const STAGES: [name: RegExp, stage: number][] = [
  [/creat|regist|join|added|insert|issued|placed|ordered|opened|first|submit/, 0],
  [/start|begin|from|since|depart|check_?in|publish|sent|shipped/, 1],
  [/updat|modif|chang|edit|last|seen|push|sync/, 5],
  [/(^|_)(end|to)|finish|complet|clos|stop|arriv|deliver|resolv|merg|delet|cancel|check_?out/, 3],
];
/** Any other event happens between the start and the end. */
const DEFAULT_STAGE = 2;
const DAYS_PER_STAGE = 14;

export const isDateName = (name: string): boolean => DATE_NAME.test(name);

/** Returns a time in milliseconds since 1970. */
type TimeSource = (random: Random, objectSeed: number) => number;

/** The times of one object come in a sensible order: `created_at` is before `updated_at`. */
export function createTimeSource(name: string, parent: string): TimeSource {
  const isComing =
    COMING_NOUN.test(parent.replaceAll('_', ' ')) && (START.test(name) || END.test(name));
  if (isComing) return createComingSource(name, parent);
  const future = getStartOfFuture();
  const isBirth = BIRTH.test(name);
  const isFuture = FUTURE.test(name);
  const stage = STAGES.find(([pattern]) => pattern.test(name))?.[1] ?? DEFAULT_STAGE;
  return (random, objectSeed) => {
    // The offset is shorter than a stage, so stages never overlap.
    const offset = random.int(0, (DAYS_PER_STAGE - 1) * 86_400) * 1000;
    if (isBirth) return TODAY - random.int(19 * 365, 70 * 365) * DAY;
    if (isFuture) return future + random.int(0, 500) * DAY + offset;
    const createdAt = TODAY - new Random(mixSeed(objectSeed, 8)).int(90, 700) * DAY;
    return createdAt + stage * DAYS_PER_STAGE * DAY + offset;
  };
}
