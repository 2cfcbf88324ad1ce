import { mix, Random } from '../../../base/random.ts';
import { DAY, TODAY } from '../format-text.ts';

/** The stages in the life of a thing, in order. A name that fits none stands between its start and its last change. */
const STAGES: [RegExp, number][] = [
  [/birth|born|dob/, -1],
  [/expir|due|deadline|until|next|renew|valid_(to|thr)/, 6],
  [/creat|regist|join|added|insert|issued|placed|ordered|opened|first|submit/, 0],
  [/start|begin|from|since|depart|check_?in|publish|sent|shipped/, 1],
  [/updat|modif|chang|edit|last|seen|push|sync/, 5],
  [/(^|_)(end|to)|finish|complet|clos|stop|arriv|deliver|resolv|merg|delet|cancel|check_?out/, 3],
];

export const isDateName = (name: string): boolean =>
  /(^|_)(date|datetime|timestamp|time|dob|birthday|created|updated|modified|expires|expiry|expiration|deadline)$|._(at|since|until)$|ed_on$|^date_|period_(start|end)$/.test(
    name,
  );

/** Gives the time of an event, such that the events of one object come in a sensible order. */
export function timeFor(name: string): (random: Random, scene: number) => number {
  const stage = STAGES.find(([pattern]) => pattern.test(name))?.[1] ?? 2;
  return (random, scene) => {
    const within = random.int(0, 13 * 86_400) * 1000;
    if (stage < 0) return TODAY - random.int(19 * 365, 70 * 365) * DAY;
    if (stage === 6) return TODAY + random.int(400, 900) * DAY + within;
    return TODAY - new Random(mix(scene, 8)).int(90, 700) * DAY + stage * 14 * DAY + within;
  };
}
