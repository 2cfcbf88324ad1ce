import type { Faker } from '@faker-js/faker';
import { faker as english } from '@faker-js/faker/locale/en';
import { isObject } from '../../../base/json.ts';
import { Random } from '../../../base/random.ts';
import { TODAY } from '../format-text.ts';
import type { Invent } from '../run.ts';

/** Specs written for Prism use the names of older releases of faker. */
const RENAMED: [RegExp, string][] = [
  [/^name\.findName$/, 'person.fullName'],
  [/^name\./, 'person.'],
  [/^address\.(streetName|cityName)$/, 'location.$1'],
  [/^address\./, 'location.'],
  [/^location\.(street|city)Name$/, 'location.$1'],
  [/^(random|datatype)\.uuid$/, 'string.uuid'],
  [/^(random|datatype)\.number$/, 'number.int'],
  [/^(random|datatype)\.float$/, 'number.float'],
  [/^random\.(word|words)$/, 'word.words'],
  [/^random\.alphaNumeric$/, 'string.alphanumeric'],
  [/^random\.boolean$/, 'datatype.boolean'],
  [/^random\.arrayElement$/, 'helpers.arrayElement'],
  [/^internet\.userName$/, 'internet.username'],
  [/^internet\.avatar$/, 'image.avatar'],
  [/^image\.imageUrl$/, 'image.url'],
  [/^phone\.phoneNumber$/, 'phone.number'],
  [/^company\.companyName$/, 'company.name'],
  [/^finance\.account$/, 'finance.accountNumber'],
];

/** Compiles `x-faker: person.firstName` or `x-faker: {finance.amount: [1, 9]}`. Throws if faker has no such method. */
export function compileFaker(declared: unknown): Invent {
  const [written = '', given = []] = isObject(declared)
    ? (Object.entries(declared)[0] ?? [])
    : [String(declared)];
  const [moduleName = '', methodName = ''] = RENAMED.reduce(
    (name, [old, current]) => name.replace(old, current),
    written,
  ).split('.');
  let current = new Random(0);
  // The class is exported only together with every locale, which takes ten times as long to load.
  const SeededFaker = english.constructor as typeof Faker;
  const faker = new SeededFaker({
    locale: english.rawDefinitions,
    randomizer: { next: () => current.next(), seed: () => {} },
  });
  faker.setDefaultRefDate(TODAY);
  const module = Object.hasOwn(faker, moduleName)
    ? (faker as unknown as Record<string, Record<string, unknown>>)[moduleName]
    : {};
  const method = Object.hasOwn(module ?? {}, methodName) ? module?.[methodName] : undefined;
  // `helpers.fake` and its kin evaluate a template, and nothing in a spec may run code.
  if (typeof method !== 'function' || /^(fake|mustache|constructor)$/.test(methodName))
    throw new Error(`faker has no method "${written}"`);
  const invent: Invent = (random) => {
    current = random;
    const value: unknown = method(...(Array.isArray(given) ? given : [given]));
    return value instanceof Date ? value.toISOString() : value;
  };
  invent(current, 0);
  return invent;
}
