import { mixSeed, Random } from '../../../base/random.ts';
import type { ValueSource } from '../run.ts';
import { getPlace } from './places.ts';
import type { NameRule } from './string-rules.ts';

const between =
  (min: number, max: number): ValueSource =>
  (random) =>
    random.int(min, max);
const decimal =
  (min: number, max: number, places: number): ValueSource =>
  (random) =>
    random.int(min * 10 ** places, max * 10 ** places) / 10 ** places;
/** A coordinate lies within a few kilometres of the object's city. */
const nearCity =
  (key: 'latitude' | 'longitude'): ValueSource =>
  (random, objectSeed) =>
    Math.round(getPlace(objectSeed)[key] * 1e4 + random.int(-400, 400)) / 1e4;

const MONEY =
  /price|amount|cost|balance|(^|_)(fee|subtotal|total|tax|salary|revenue|budget|cents)$/;

/** An object has one amount, in cents, from which its other amounts follow. */
const getSubtotal = (objectSeed: number): number =>
  new Random(mixSeed(objectSeed, 10)).int(5, 400) * 50;

/** The shares of that amount. A total is the subtotal, less the discount, with the tax. */
const SHARES: [name: RegExp, share: number][] = [
  [/(^|_)sub_?total(_|$)/, 1],
  [/(^|_)discount(_amount)?$|amount_(discount|off)$/, 0.1],
  [/(^|_)(tax|vat)(_amount|_total)?$|amount_tax$|total_tax$/, 0.2],
  [/refunded|amount_(remaining|due|reversed)$|^balance_due$/, 0],
  [/(^|_)fee(_amount)?$/, 0.02],
  [
    /^(grand_)?(amount|total)(_(amount|total|price|paid|captured|received|cents))?$|^(paid|captured)_amount$/,
    1.1,
  ],
];

const AMOUNT_RULES = SHARES.flatMap(([name, share]): NameRule[] => {
  const inCents: ValueSource = (_, objectSeed) => Math.round(getSubtotal(objectSeed) * share);
  const inUnits: ValueSource = (random, objectSeed) => Number(inCents(random, objectSeed)) / 100;
  return [
    [name, inUnits],
    [name, inCents],
  ];
});

/** Where a name has two rules, the one with fractions comes first. An integer schema skips it. */
export const NUMBER_RULES: NameRule[] = [
  [/(^|_)(id|pk)$/, between(1, 99_999)],
  [
    /^(status|code|status_code)$/,
    (random) => random.pick([400, 404, 409, 422]),
    /error|problem|fault/,
  ],
  [/status_code$|http_status$/, () => 200],
  [/(^|_)lat(itude)?$/, nearCity('latitude')],
  [/(^|_)(lng|lon|long|longitude)$/, nearCity('longitude')],
  [/^(page|current_page|page_(number|index|no))$/, () => 1],
  [/^(offset|skip|start_index)$/, () => 0],
  [/^(limit|per_page|page_size)$/, () => 25],
  [/pages$|page_count$/, between(120, 640), /book/],
  [/total_pages$|page_count$|^pages$/, between(2, 12)],
  [
    /^(total|count)(_(count|results|items|records|elements))?$/,
    between(30, 300),
    /^(?!.*(order|invoice|cart|payment|bill|line)\b)/,
  ],
  [/count$|^(num|number_of)_|^total_(results|items|records|elements)$/, between(0, 120)],
  ...AMOUNT_RULES,
  [MONEY, (random) => (random.int(3, 90) * 100 + random.pick([0, 50, 95, 99])) / 100],
  [MONEY, (random) => random.int(5, 400) * 50],
  [/(quantity|qty)$/, between(1, 6)],
  [/(^|_)age$/, between(19, 70)],
  [/^exp.*year$/, between(2029, 2033)],
  [/(^|_)year$/, between(2015, 2025)],
  [/(^|_)month$/, between(1, 12)],
  [/(^|_)day$/, between(1, 28)],
  [/(^|_)hours?$/, between(1, 23)],
  [/(rating|stars)$/, decimal(2, 5, 1)],
  [
    /(rating|stars|priority|level|version|rank|position|index|order|attempts|retries)$/,
    between(1, 5),
  ],
  [/(ratio|rate|probability|confidence)$/, decimal(0, 1, 2)],
  [/percent|score$|progress$/, between(0, 100)],
  [/(width|height)$/, (random) => random.pick([320, 480, 640, 800, 1024, 1280])],
  [/(size|bytes)$/, between(1000, 5_000_000)],
  [/(^|_)port$/, (random) => random.pick([443, 3000, 5432, 8080])],
  [
    /(duration|seconds|timeout|ttl|expires_in|interval|minutes)$/,
    (random) => random.pick([30, 60, 300, 900, 3600]),
  ],
];

export const BOOLEAN_RULES: NameRule[] = [
  [/deleted|disabled|archived|locked|suspended|blocked|cancel/, () => false],
  [/error|failed|hidden|deprecated|truncated|incomplete/, () => false],
  [/^(ok|success)$/, () => true],
  [
    /active|enabled|verified|available|valid|visible|published|in_stock/,
    (random) => random.chance(0.85),
  ],
];
