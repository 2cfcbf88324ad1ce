import { faker } from '@faker-js/faker/locale/en';
import { mix, Random } from '../../../base/random.ts';

export interface Person {
  first: string;
  last: string;
  /** The names in lower case and with letters only. */
  handle: [first: string, last: string];
}

const listed = (
  names: { generic?: string[]; female?: string[]; male?: string[] } | null | undefined,
): string[] => Object.values(names ?? {}).flat();
const FIRST_NAMES = listed(faker.rawDefinitions.person?.first_name);
const LAST_NAMES = listed(faker.rawDefinitions.person?.last_name);
const plain = (name: string): string => name.toLowerCase().replace(/[^a-z]/g, '');

/** The one person whom an object is about. */
export function personOf(scene: number): Person {
  const random = new Random(mix(scene, 1));
  const [first, last] = [random.pick(FIRST_NAMES), random.pick(LAST_NAMES)];
  return { first, last, handle: [plain(first), plain(last)] };
}

export function companyOf(scene: number): string {
  const random = new Random(mix(scene, 2));
  return `${random.pick(LAST_NAMES)} ${random.pick(['Labs', 'Group', 'Logistics', 'Studio', 'Systems', 'Partners', 'Foods', 'Media', 'Energy'])}`;
}
