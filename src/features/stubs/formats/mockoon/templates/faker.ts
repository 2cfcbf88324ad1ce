import type { Faker } from '@faker-js/faker';
import JSON5 from 'json5';
import { getOwn, isObject, type JsonObject, someLeaf } from '../../../../../base/json.ts';
import { createFaker, findMethod } from '../../../../../core/generate/vocabulary/x-faker.ts';
import { Problem } from '../../../../../core/http/problem.ts';
import { limitDraws } from './bounded-faker.ts';

/** Methods that faker has dropped, each with the one that replaces it and that one's options. */
const OLD_METHODS: Record<string, [method: string, options?: JsonObject]> = {
  'address.stateAbbr': ['location.state', { abbreviated: true }],
  'address.streetPrefix': ['location.street'],
  'address.streetSuffix': ['location.street'],
  'address.cityPrefix': ['location.city'],
  'address.citySuffix': ['location.city'],
  'address.zipCodeByState': ['location.zipCode'],
  'commerce.color': ['color.human'],
  'company.bs': ['company.buzzPhrase'],
  'company.bsAdjective': ['company.buzzAdjective'],
  'company.bsBuzz': ['company.buzzVerb'],
  'company.bsNoun': ['company.buzzNoun'],
  'company.companySuffix': ['company.name'],
  'company.suffixes': ['company.name'],
  'datatype.bigInt': ['number.bigInt'],
  'datatype.datetime': ['date.anytime'],
  'datatype.hexadecimal': ['number.hex'],
  'datatype.number': ['number.int', { max: 99_999 }],
  'datatype.string': ['string.sample'],
  'finance.mask': ['string.numeric', { length: 4 }],
  'finance.maskedNumber': ['string.numeric', { length: 4 }],
  'git.shortSha': ['git.commitSha', { length: 7 }],
  'helpers.randomize': ['helpers.arrayElement'],
  'helpers.regexpStyleStringParse': ['helpers.fromRegExp'],
  'image.avatarLegacy': ['image.avatar'],
  'image.urlPlaceholder': ['image.url'],
  'image.urlLoremFlickr': ['image.url'],
  'internet.color': ['color.rgb'],
  'name.title': ['person.jobTitle'],
  'phone.phoneNumberFormat': ['phone.number'],
  'random.alpha': ['string.alpha'],
  'random.image': ['image.url'],
  'random.number': ['number.int', { max: 99_999 }],
  'random.numeric': ['string.numeric'],
  'random.word': ['word.sample'],
  'time.recent': ['date.recent'],
};
const OLD_IMAGE_METHOD =
  /^image\.(abstract|animals|business|cats|city|fashion|food|image|nature|nightlife|people|sports|technics|transport)$/;
/** For these a number is a length, which a request may choose, and which could fill the memory. */
const TEXT_METHOD = /^(lorem|string|word)\./;
const MAX_LENGTH = 10_000;

function modernize(name: string): [method: string, options?: JsonObject] {
  if (OLD_IMAGE_METHOD.test(name)) return ['image.url'];
  return (getOwn(OLD_METHODS, name) as (typeof OLD_METHODS)[string] | undefined) ?? [name];
}

export function hasFakerMethod(name: string): boolean {
  try {
    return Boolean(findMethod(createFaker(Math.random), modernize(name)[0]));
  } catch {
    return false;
  }
}

/** A text in braces, such as `{min: 1}`, stands for an object. */
const readArgument = (value: unknown): unknown =>
  typeof value === 'string' && /^\{.*\}$/s.test(value)
    ? JSON5.parse(value.replaceAll('\\', ''))
    : value;

export function callFaker(
  faker: Faker,
  name: string,
  written: unknown[],
  named: JsonObject = {},
): unknown {
  const [currentName, defaults] = modernize(name);
  const method = findMethod(faker, currentName);
  const args = written.map(readArgument);
  if (Object.keys(named).length > 0) args.push(named);
  if (defaults && (args.length === 0 || isObject(args[0]))) {
    args[0] = { ...defaults, ...(args[0] as JsonObject | undefined) };
  }
  // Given two bare dates, Mockoon prints nothing, where faker 10 throws a TypeError.
  if (currentName.startsWith('date.between') && !isObject(args[0])) return '';
  const isTooLong = (value: unknown): boolean => Number(value) > MAX_LENGTH;
  if (TEXT_METHOD.test(currentName) && someLeaf(args, isTooLong)) {
    throw new Error(`${name} can make ${MAX_LENGTH} items at most`);
  }
  try {
    return limitDraws(() => method(...args));
  } catch (error) {
    if (error instanceof TypeError || error instanceof Problem) throw error;
    // Where faker itself refuses the arguments, Mockoon prints nothing.
    return '';
  }
}
