import { ALPHANUMERIC, DIGITS, HEX, type Random, UPPER_CASE } from '../../../base/random.ts';
import { FORMAT_TEXTS, uuid } from '../format-text.ts';
import type { Invent } from '../run.ts';
import { companyOf, personOf } from './people.ts';
import { fillIn, placeOf, streetOf } from './places.ts';
import {
  blurb,
  bookOf,
  department,
  PET_NAMES,
  productOf,
  remark,
  sentence,
  slugOf,
  TAGS,
  titleOf,
} from './texts.ts';

/** A name in snake case, what to invent for it, and optionally what the object around it must be called. */
export type NameRule = [name: RegExp, invent: Invent, parent?: RegExp];

const PERSON =
  /user|person|people|artist|customer|author|owner|member|employee|contact|profile|actor|assignee|sender|recipient|patient|student|billing|shipping|holder|creator|committer|guest|driver|passenger|manager|reviewer|_by\b/;
const COMPANY =
  /compan|organi[sz]ation|(^|[_ ])org\b|vendor|merchant|supplier|business|brand|publisher|manufacturer|employer|carrier|bank|store|shop/;
const PRODUCT = /product|item|line|article_number|goods|sku|listing|offer/;
const ADDRESS = /address|location|billing|shipping|place|venue/;

const oneOf =
  (...values: string[]): Invent =>
  (random) =>
    random.pick(values);
const fullName: Invent = (_, scene) => `${personOf(scene).first} ${personOf(scene).last}`;
const place =
  (key: keyof ReturnType<typeof placeOf>): Invent =>
  (_, scene) =>
    String(placeOf(scene)[key]);
const formatted =
  (format: string): Invent =>
  (random) =>
    FORMAT_TEXTS.get(format)?.(random, 24);
const reference = (random: Random): string =>
  `${random.chars(UPPER_CASE, 3)}-${random.chars(DIGITS, 5)}`;

export const email: Invent = (random, scene) =>
  `${personOf(scene).handle.join('.')}@example.${random.pick(['com', 'org', 'net'])}`;

export function urlFor(name: string, parent: string): Invent {
  if (
    /avatar|image|photo|picture|logo|icon|thumb|cover|banner/.test(
      /^(url|uri|href|src)$/.test(name) ? parent : name,
    )
  )
    return (random) => `https://images.example.com/${random.chars(HEX, 10)}.jpg`;
  if (/website|homepage|blog|site/.test(name))
    return (_, scene) => `https://${personOf(scene).handle[1]}.example.com`;
  const topic =
    slugOf(
      name.replace(/_?(html|self|web|api)?_?(url|uri|href|link)$/, '') ||
        (parent.split(' ')[0] ?? ''),
    ) || 'page';
  return (random) => `https://example.com/${topic}/${random.int(100, 99_999)}`;
}

/** The first rule whose values the schema accepts is used, so a name may have a second rule to fall back on. */
export const STRING_RULES: NameRule[] = [
  [/e_?mail(_address)?$/, email],
  [/(first|given|fore|middle)_?name$/, (_, scene) => personOf(scene).first],
  [/(last|family|sur)_?name$/, (_, scene) => personOf(scene).last],
  [
    /(user_?name|login|handle|nick_?name|screen_name)$/,
    (_, scene) => `${personOf(scene).handle[0][0]}${personOf(scene).handle[1]}`,
  ],
  [
    /(phone|mobile|fax|(^|_)tel|msisdn)(_?(number|no))?$/,
    (random, scene) => fillIn(placeOf(scene).phone, random),
  ],
  [
    /(phone|mobile|fax|(^|_)tel|msisdn)(_?(number|no))?$/,
    (random, scene) => fillIn(placeOf(scene).phone, random).replaceAll(' ', ''),
  ],
  [/(^|_)(uuid|guid)$/, uuid],
  [/(^|_)ip(_?addr(ess)?|v4)?$/, formatted('ipv4')],
  [
    /(^|_)(host(_?name)?|domain(_name)?)$/,
    (_, scene) => `${personOf(scene).handle[1]}.example.com`,
  ],

  [/(^|_)(city|town|locality)(_name)?$/, place('city')],
  [/(^|_)country(_name)?$/, place('country')],
  [/country|nationality/, place('countryCode')],
  [/country|nationality/, place('countryCode3')],
  [/^(state|region)$/, place('region'), ADDRESS],
  [/^(state|region)(_code)?$/, place('regionCode'), ADDRESS],
  [/(province|county|(address|billing|shipping)_state)$/, place('region')],
  [
    /(^|_)(zip|post(al)?_?code|zip_?code)$/,
    (random, scene) => fillIn(placeOf(scene).postcode, random),
  ],
  [/(line|address|street)_?[23]$/, (random) => `Unit ${random.int(1, 40)}`],
  [
    /(street(_address|_name)?|(line|address|street)_?1|address_line)$/,
    (_, scene) => streetOf(scene),
  ],
  [/(^|_)address$/, (_, scene) => `${streetOf(scene)}, ${placeOf(scene).city}`],
  [/^(location|place)$/, (_, scene) => `${placeOf(scene).city}, ${placeOf(scene).country}`],
  [/time_?zone(_id|_name)?$|^tz$/, place('timeZone')],
  [/currency(_code)?$/, place('currency')],
  [/locale$/, oneOf('en-US', 'en-GB', 'de-DE', 'fr-FR')],
  [/(^|_)lang(uage)?(_code)?$/, oneOf('en', 'de', 'fr', 'es')],

  [/(^|_)(brand|network)$/, oneOf('visa', 'mastercard', 'amex'), /card/],
  [
    /^(full_|display_|legal_)?name$/,
    (random) => random.pick(PET_NAMES),
    /\b(pet|dog|cat|animal)s?\b/,
  ],
  [/^(name|title)$/, (_, scene) => bookOf(scene), /book(?!ing|mark)|novel|movie|film|album/],
  [/^(name|title|label)$/, department, /categor|department|genre/],
  [/^(name|label)$/, (random) => random.pick(TAGS), /\b(tag|label|topic)s?\b/],
  [/^(name)$/, place('city'), /\bcit(y|ies)\b/],
  [/^(name)$/, place('country'), /\bcountr(y|ies)\b/],
  [/^(full_|display_|legal_)?name$/, fullName, PERSON],
  [/^(display_|legal_)?name$/, (_, scene) => companyOf(scene), COMPANY],
  [/^(name|title)$/, (_, scene) => productOf(scene), PRODUCT],
  [/^(description|summary)$/, blurb, /product|item|line|book(?!ing|mark)/],
  [new RegExp(`(${COMPANY.source}|company)(_name)?$`), (_, scene) => companyOf(scene)],
  [
    new RegExp(
      `(${PERSON.source})_name$|^(author|owner|assignee|contact|creator|sender|recipient|reviewer|full_name)$|ed_by$`,
    ),
    fullName,
  ],
  [/^(product|item)(_name)?$/, (_, scene) => productOf(scene)],
  [
    /file_?name$|^file$|attachment$/,
    (random, scene) => `${slugOf(titleOf(scene))}.${random.pick(['pdf', 'png', 'csv'])}`,
  ],
  [
    /(job_title|occupation|position)$/,
    oneOf('Product manager', 'Engineer', 'Designer', 'Accountant', 'Support lead'),
  ],
  [/(name|title|label|subject|headline|heading|caption)$/, (_, scene) => titleOf(scene)],
  [/(slug|alias|namespace|branch|name)$/, (_, scene) => slugOf(titleOf(scene))],
  [
    /(description|summary|bio|about|body|content|text|details?|overview|excerpt)(_html)?$/,
    (random, scene) => `${sentence(random, scene)} ${remark(random)}`,
  ],
  [
    /^(message|detail|reason)$/,
    oneOf('The request could not be completed.', 'Something went wrong. Please try again.'),
    /error|problem|fault/,
  ],
  [/(description|summary|message|comment|notes?|memo|reason|remark|text)$/, remark],
  [/genre$/, oneOf('folk', 'drama', 'jazz', 'comedy', 'classical', 'mystery')],
  [/(category|department)$/, department],
  [/(day_of_week|weekday)$/, oneOf('Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday')],
  [/(tag|keyword|topic)$/, (random) => random.pick(TAGS)],

  [
    /(^|_)(price|amount|cost|total|balance|fee)$/,
    (random) => (random.int(199, 49_999) / 100).toFixed(2),
  ],
  [/(^|_)isbn(_?13)?$/, (random) => `978${random.chars(DIGITS, 10)}`],
  [/last_?4$/, (random) => random.chars(DIGITS, 4)],
  [
    /(^|_)(sha|sha1|commit|hash|checksum|digest|etag|fingerprint)$/,
    (random) => random.chars(HEX, 40),
  ],
  [
    /(token|secret|password|key|cursor|nonce|signature)$/,
    (random) => random.chars(ALPHANUMERIC, 24),
  ],
  [/(^|_)(id|uid|sid|identifier)$/, (random) => random.chars(HEX, 12)],
  [
    /(^|_)(customer|account|invoice|subscription|session|charge|order|transaction)$/,
    (random) => random.chars(HEX, 12),
  ],
  [/(^|_)(sku|code|reference|ref|number|no)$/, reference],
  [/version$/, (random) => `${random.int(1, 4)}.${random.int(0, 12)}.${random.int(0, 9)}`],
  [/colou?r$/, (random) => `#${random.chars(HEX, 6)}`],
  [/(content|mime|media)_?type$/, oneOf('application/pdf', 'image/png', 'text/csv')],
  [/(^|_)path$/, (_, scene) => `/docs/${slugOf(titleOf(scene))}`],
  [/(status|state)$/, oneOf('active', 'pending', 'completed')],
  [/role$/, oneOf('admin', 'member', 'viewer')],
  [/(gender|sex)$/, oneOf('female', 'male', 'other')],
  [/(^|_)(type|kind|tier|plan|level|mode)$/, oneOf('standard', 'basic', 'premium', 'custom')],
];
