import { slugify } from '../../../base/names.ts';
import { ALPHANUMERIC, DIGITS, HEX, type Random, UPPER_CASE } from '../../../base/random.ts';
import { FORMAT_TEXTS, uuid } from '../format-text.ts';
import type { ValueSource } from '../run.ts';
import { createImageSources, IMAGE_NAME } from './images.ts';
import { compileName } from './kinds.ts';
import { getCompany, getPerson } from './people.ts';
import { fillTemplate, getPlace, getStreet, type Place } from './places.ts';
import {
  department,
  getBookTitle,
  getProduct,
  getTitle,
  PET_NAMES,
  productDescription,
  remark,
  sentence,
  TAGS,
} from './texts.ts';

/** A rule applies if it matches the value's name and its object's name, both in snake case. */
export type NameRule = [name: RegExp, source: ValueSource, parent?: RegExp];

const PERSON = new RegExp(
  'user|person|people|artist|customer|author|owner|member|employee|contact|profile|actor|' +
    'assignee|sender|recipient|patient|student|billing|shipping|holder|creator|committer|guest|' +
    'driver|passenger|manager|reviewer|_by\\b',
);
const COMPANY = new RegExp(
  'compan|organi[sz]ation|(^|[_ ])org\\b|vendor|merchant|supplier|business|brand|publisher|' +
    'manufacturer|employer|carrier|bank|store|shop',
);
const PRODUCT = /product|item|line|article_number|goods|sku|listing|offer/;
const PHONE = /(phone|mobile|fax|(^|_)tel|msisdn)(_?(number|no))?$/;
const PERSON_ROLE = /^(author|owner|assignee|contact|creator|sender|recipient|reviewer|full_name)$/;
const ADDRESS = /address|location|billing|shipping|place|venue/;

const pickFrom =
  (...values: string[]): ValueSource =>
  (random) =>
    random.pick(values);
const fullName: ValueSource = (_, objectSeed) =>
  `${getPerson(objectSeed).first} ${getPerson(objectSeed).last}`;
const place =
  (key: keyof Place): ValueSource =>
  (_, objectSeed) =>
    String(getPlace(objectSeed)[key]);
const formatted =
  (format: string): ValueSource =>
  (random) =>
    FORMAT_TEXTS.get(format)?.(random, 24);
const reference = (random: Random): string =>
  `${random.chars(UPPER_CASE, 3)}-${random.chars(DIGITS, 5)}`;

export const email: ValueSource = (random, objectSeed) => {
  const { firstSlug, lastSlug } = getPerson(objectSeed);
  return `${firstSlug}.${lastSlug}@example.${random.pick(['com', 'org', 'net'])}`;
};

const userName: ValueSource = (_, objectSeed) => {
  const { firstSlug, lastSlug } = getPerson(objectSeed);
  return `${firstSlug[0]}${lastSlug}`;
};

export function createUrlSources(name: string, parent: string): ValueSource[] {
  // A bare `url` takes its meaning from its object, as in `avatar.url`.
  const subject = /^(url|uri|href|src|small|medium|large|original)$/.test(name) ? parent : name;
  const isPortrait = /avatar/.test(subject) || PERSON.test(parent) || /profile/.test(subject);
  const images = IMAGE_NAME.test(subject) ? createImageSources(isPortrait) : [];
  return [...images, createLinkSource(name, parent)];
}

function createLinkSource(name: string, parent: string): ValueSource {
  if (/website|homepage|blog|site/.test(name)) {
    return (_, objectSeed) => `https://${getPerson(objectSeed).lastSlug}.example.com`;
  }
  const stem = name.replace(/_?(html|self|web|api)?_?(url|uri|href|link)$/, '');
  const [parentWord = ''] = parent.split(' ');
  const segment = slugify(stem || parentWord) || 'page';
  return (random) => `https://example.com/${segment}/${random.int(100, 99_999)}`;
}

const TITLE_NAME = /(name|title|label|subject|headline|heading|caption)$/;

/** Names an object by its kind. `project_name` is the name of a project, whatever object has it. */
export function createNameSources(name: string, parent: string): ValueSource[] {
  const subject = name.replace(/_?(display|friendly|full|short)?_?(name|title|label|slug)$/, '');
  const getName = compileName(subject === name || subject === '' ? parent : subject);
  const asSlug: ValueSource = (_, objectSeed) => slugify(getName(objectSeed));
  if (TITLE_NAME.test(name)) return [(_, objectSeed) => getName(objectSeed), asSlug];
  return /(slug|alias|namespace|branch)$/.test(name) ? [asSlug] : [];
}

/** The first rule whose values are valid wins, so a name can have a second rule as a fallback. */
export const STRING_RULES: NameRule[] = [
  [/e_?mail(_address)?$/, email],
  [/(first|given|fore|middle)_?name$/, (_, objectSeed) => getPerson(objectSeed).first],
  [/(last|family|sur)_?name$/, (_, objectSeed) => getPerson(objectSeed).last],
  [/(user_?name|login|handle|nick_?name|screen_name)$/, userName],
  [PHONE, (random, objectSeed) => fillTemplate(getPlace(objectSeed).phone, random)],
  [
    PHONE,
    (random, objectSeed) => fillTemplate(getPlace(objectSeed).phone, random).replaceAll(' ', ''),
  ],
  [/(^|_)(uuid|guid)$/, uuid],
  [/(^|_)ip(_?addr(ess)?|v4)?$/, formatted('ipv4')],
  [
    /(^|_)(host(_?name)?|domain(_name)?)$/,
    (_, objectSeed) => `${getPerson(objectSeed).lastSlug}.example.com`,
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
    (random, objectSeed) => fillTemplate(getPlace(objectSeed).postcode, random),
  ],
  [/(line|address|street)_?[23]$/, (random) => `Unit ${random.int(1, 40)}`],
  [
    /(street(_address|_name)?|(line|address|street)_?1|address_line)$/,
    (_, objectSeed) => getStreet(objectSeed),
  ],
  [/(^|_)address$/, (_, objectSeed) => `${getStreet(objectSeed)}, ${getPlace(objectSeed).city}`],
  [
    /^(location|place)$/,
    (_, objectSeed) => `${getPlace(objectSeed).city}, ${getPlace(objectSeed).country}`,
  ],
  [/time_?zone(_id|_name)?$|^tz$/, place('timeZone')],
  [/currency(_code)?$/, place('currency')],
  [/locale$/, pickFrom('en-US', 'en-GB', 'de-DE', 'fr-FR')],
  [/(^|_)lang(uage)?(_code)?$/, pickFrom('en', 'de', 'fr', 'es')],

  [/(^|_)(brand|network)$/, pickFrom('visa', 'mastercard', 'amex'), /card/],
  [
    /^(full_|display_|legal_)?name$/,
    (random) => random.pick(PET_NAMES),
    /\b(pet|dog|cat|animal)s?\b/,
  ],
  [
    /^(name|title)$/,
    (_, objectSeed) => getBookTitle(objectSeed),
    /book(?!ing|mark)|novel|movie|film|album/,
  ],
  [/^(name|title|label)$/, department, /categor|department|genre/],
  [/^(name|label)$/, (random) => random.pick(TAGS), /\b(tag|label|topic)s?\b/],
  [/^(name)$/, place('city'), /\bcit(y|ies)\b/],
  [/^(name)$/, place('country'), /\bcountr(y|ies)\b/],
  [/^(full_|display_|legal_)?name$/, fullName, PERSON],
  [/^(display_|legal_)?name$/, (_, objectSeed) => getCompany(objectSeed), COMPANY],
  [/^(name|title)$/, (_, objectSeed) => getProduct(objectSeed), PRODUCT],
  [/^(description|summary)$/, productDescription, /product|item|line|book(?!ing|mark)/],
  [new RegExp(`(${COMPANY.source}|company)(_name)?$`), (_, objectSeed) => getCompany(objectSeed)],
  [new RegExp(`(${PERSON.source})_name$|${PERSON_ROLE.source}|ed_by$`), fullName],
  [/^(product|item)(_name)?$/, (_, objectSeed) => getProduct(objectSeed)],
  [
    /file_?name$|^file$|attachment$/,
    (random, objectSeed) =>
      `${slugify(getTitle(objectSeed))}.${random.pick(['pdf', 'png', 'csv'])}`,
  ],
  [
    /(job_title|occupation|position)$/,
    pickFrom('Product manager', 'Engineer', 'Designer', 'Accountant', 'Support lead'),
  ],
  [
    /(description|summary|bio|about|body|content|text|details?|overview|excerpt)(_html)?$/,
    (random, objectSeed) => `${sentence(random, objectSeed)} ${remark(random)}`,
  ],
  [
    /^(message|detail|reason)$/,
    pickFrom('The request could not be completed.', 'Something went wrong. Please try again.'),
    /error|problem|fault/,
  ],
  [/(description|summary|message|comment|notes?|memo|reason|remark|text)$/, remark],
  [/genre$/, pickFrom('folk', 'drama', 'jazz', 'comedy', 'classical', 'mystery')],
  [/(category|department)$/, department],
  [/(day_of_week|weekday)$/, pickFrom('Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday')],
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
  [/(content|mime|media)_?type$/, pickFrom('application/pdf', 'image/png', 'text/csv')],
  [/(^|_)path$/, (_, objectSeed) => `/docs/${slugify(getTitle(objectSeed))}`],
  [/(status|state)$/, pickFrom('active', 'pending', 'completed')],
  [/role$/, pickFrom('admin', 'member', 'viewer')],
  [/(gender|sex)$/, pickFrom('female', 'male', 'other')],
  [/(^|_)(type|kind|tier|plan|level|mode)$/, pickFrom('standard', 'basic', 'premium', 'custom')],
];
