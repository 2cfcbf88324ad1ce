import type { Faker } from '@faker-js/faker';
import { faker as english } from '@faker-js/faker/locale/en';
import { getOwn, isObject, type JsonObject } from '../../../base/json.ts';
import { Random } from '../../../base/random.ts';
import { TODAY } from '../format-text.ts';
import type { ValueSource } from '../run.ts';

/** Specs written for Prism use the names of older releases of faker. */
const RENAMED_METHODS: [old: RegExp, current: string][] = [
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

/** `helpers.fake` and `helpers.mustache` evaluate templates, and a spec must not run code. */
const FORBIDDEN_METHOD = /^(fake|mustache|constructor)$/;

function parseDeclaration(declared: unknown): { path: string; args: unknown[] } {
  if (!isObject(declared)) return { path: String(declared), args: [] };
  const [path = '', args = []] = Object.entries(declared)[0] ?? [];
  return { path, args: Array.isArray(args) ? args : [args] };
}

/** Also knows the names of older releases. Throws if there is no such method. */
export function findMethod(faker: Faker, path: string): (...args: unknown[]) => unknown {
  let currentPath = path;
  for (const [old, current] of RENAMED_METHODS) currentPath = currentPath.replace(old, current);
  const [moduleName = '', methodName = ''] = currentPath.split('.');
  const module = getOwn(faker as unknown as JsonObject, moduleName) ?? {};
  const method = getOwn(module as JsonObject, methodName);
  if (typeof method !== 'function' || FORBIDDEN_METHOD.test(methodName)) {
    throw new Error(`faker has no method "${path}"`);
  }
  return method as (...args: unknown[]) => unknown;
}

/** Makes an English faker that draws from `next`, which gives numbers from 0 up to 1. */
export function createFaker(next: () => number): Faker {
  // Faker exports its class only together with every locale, which is slow to load.
  const SeededFaker = english.constructor as typeof Faker;
  return new SeededFaker({ locale: english.rawDefinitions, randomizer: { next, seed: () => {} } });
}

/**
 * Compiles `x-faker: person.firstName` or `x-faker: {finance.amount: [1, 9]}`.
 * Throws if faker has no such method, or if the method rejects the arguments.
 */
export function compileFaker(declared: unknown): ValueSource {
  const { path, args } = parseDeclaration(declared);
  let currentRandom = new Random(0);
  const faker = createFaker(() => currentRandom.next());
  faker.setDefaultRefDate(TODAY);
  const method = findMethod(faker, path);
  const source: ValueSource = (random) => {
    currentRandom = random;
    const value = method(...args);
    return value instanceof Date ? value.toISOString() : value;
  };
  // A trial call makes bad arguments throw here, where the caller can warn about them.
  source(currentRandom, 0);
  return source;
}
