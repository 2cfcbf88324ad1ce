import { faker } from '@faker-js/faker/locale/en';
import { mix, Random } from '../../../base/random.ts';

const en = faker.rawDefinitions;
const words = (text: string): string[] => text.split(' ');

const QUALITIES = words(
  'Spring Summer Autumn Winter Northern Coastal Central Weekly Quarterly Annual Internal Public Mobile Partner Premium Starter Regional Shared Global Urban',
);
const TOPICS = words(
  'launch catalogue report campaign roadmap rollout workshop review archive survey budget newsletter dashboard onboarding inventory pilot forecast showcase migration programme',
);
export const TAGS = words(
  'featured new popular seasonal internal beta priority design finance travel outdoor education health music research support',
);
export const PET_NAMES = words(
  'Bella Milo Luna Rex Daisy Ollie Pepper Biscuit Nala Ziggy Maple Otis',
);

const OPENINGS = [
  'Covers',
  'Brings together',
  'Keeps track of',
  'Sets out',
  'Gives an overview of',
  'Collects',
];
const SUBJECTS = [
  'the latest changes',
  'the main results',
  'open questions',
  'customer feedback',
  'the next steps',
  'costs and dates',
];
const REMARKS = [
  'Updated every Monday.',
  'Shared with the whole team.',
  'Ready for a final review.',
  'More details will follow next week.',
  'Thanks to everyone who helped.',
  'Replaces the earlier version.',
  'Please get in touch with any questions.',
];

/** The one thing that an object is about, so that its name, slug and description agree. */
export function titleOf(scene: number): string {
  const random = new Random(mix(scene, 5));
  return `${random.pick(QUALITIES)} ${random.pick(TOPICS)}`;
}

const { adjective = [], material = [], product = [] } = en.commerce?.product_name ?? {};

export function productOf(scene: number): string {
  const random = new Random(mix(scene, 6));
  return `${random.pick(adjective)} ${random.pick(material)} ${random.pick(product)}`;
}

export const bookOf = (scene: number): string =>
  new Random(mix(scene, 7)).pick(en.book?.title ?? TOPICS);
export const department = (random: Random): string => random.pick(en.commerce?.department ?? TAGS);
export const slugOf = (text: string): string => text.toLowerCase().replace(/[^a-z0-9]+/g, '-');
export const remark = (random: Random): string => random.pick(REMARKS);

export function sentence(random: Random, scene: number): string {
  return `${random.pick(OPENINGS)} ${random.pick(SUBJECTS)} for the ${titleOf(scene).toLowerCase()}.`;
}

export function blurb(random: Random): string {
  const quality = random.pick([
    'Made to last',
    'A customer favourite',
    'New this season',
    'Carefully chosen',
    'Back by demand',
  ]);
  return `${quality}, and ${random.pick(['ready to ship today', 'a fine gift', 'hard to put down', 'good value'])}.`;
}
