import { faker } from '@faker-js/faker/locale/en';
import { mixSeed, Random } from '../../../base/random.ts';

export interface Person {
  first: string;
  last: string;
  /** The names in lower case and with letters only, for addresses and user names. */
  firstSlug: string;
  lastSlug: string;
}

type NamesByGender = { generic?: string[]; female?: string[]; male?: string[] };

const listNames = (names?: NamesByGender | null): string[] => Object.values(names ?? {}).flat();
const toSlug = (name: string): string => name.toLowerCase().replace(/[^a-z]/g, '');

const FIRST_NAMES = listNames(faker.rawDefinitions.person?.first_name);
const LAST_NAMES = listNames(faker.rawDefinitions.person?.last_name);
const COMPANY_SUFFIXES = [
  'Labs',
  'Group',
  'Logistics',
  'Studio',
  'Systems',
  'Partners',
  'Foods',
  'Media',
  'Energy',
];

/** Each object describes one person, so that its names and e-mail address agree. */
export function getPerson(objectSeed: number): Person {
  const random = new Random(mixSeed(objectSeed, 1));
  const first = random.pick(FIRST_NAMES);
  const last = random.pick(LAST_NAMES);
  return { first, last, firstSlug: toSlug(first), lastSlug: toSlug(last) };
}

export function getCompany(objectSeed: number): string {
  const random = new Random(mixSeed(objectSeed, 2));
  return `${random.pick(LAST_NAMES)} ${random.pick(COMPANY_SUFFIXES)}`;
}
