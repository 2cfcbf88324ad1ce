// Each object has one name, so that its title, slug and description agree. What that name looks
// like depends on the kind of thing that the object is.
import { singular } from '../../../base/names.ts';
import { mixSeed, Random } from '../../../base/random.ts';

const list = (text: string): string[] => text.split(', ');

type MakeName = (random: Random) => string;

/** Joins one choice from each list. */
const combine =
  (separator: string, ...lists: string[]): MakeName =>
  (random) =>
    lists.map((text) => random.pick(list(text))).join(separator);

const ADJECTIVES =
  'Spring, Summer, Autumn, Winter, Northern, Coastal, Central, Weekly, Quarterly, Annual, Internal, ' +
  'Public, Mobile, Partner, Premium, Starter, Regional, Shared, Global, Urban';
const TOPICS =
  'launch, catalogue, report, campaign, roadmap, rollout, workshop, review, archive, survey, budget, ' +
  'newsletter, dashboard, onboarding, inventory, pilot, forecast, showcase, migration, programme';
const SERVICES =
  'billing, search, orders, images, checkout, reports, accounts, mail, events, gateway';
const PLACES =
  'Riverside, Harbour, Old Town, Hillcrest, Lakeview, Northgate, Market, Station, Park, Bridge';

/** The first kind whose pattern matches a word for the object wins. */
const KINDS: [noun: RegExp, makeName: MakeName][] = [
  [
    /^(task|todo|subtask|card|chore|reminder|story)$/,
    combine(
      ' ',
      'Update, Review, Draft, Translate, Share, Check, Finish, Plan',
      'the pricing page, the release notes, the travel budget, the welcome e-mail, the user survey, the team calendar, the sales deck',
    ),
  ],
  [
    /^(issue|ticket|bug|incident|alert|case)$/,
    combine(
      ' ',
      'Login, Search, Checkout, Export, Upload, The invoice page, Password reset',
      'fails on Safari, is slow after the update, shows a blank page, times out at night, ignores the time zone, loses unsaved changes',
    ),
  ],
  [
    /^(server|host|droplet|instance|machine|vm|node|cluster|database|volume|container|device|router|firewall|network)$/,
    combine(
      '-',
      'web, api, db, cache, worker, edge',
      'prod, staging, dev',
      '01, 02, 03, 04, 05, 06, 07, 08',
    ),
  ],
  [
    /^(repo|repository|bucket|queue|service|function|pipeline|workflow|namespace|secret|package|channel|index|dataset|job|deployment)$/,
    combine('-', SERVICES, 'api, web, sync, worker, tools, backup, data'),
  ],
  [
    /^(boat|ship|vessel|yacht|ferry)$/,
    combine(
      ' ',
      'Silver, Northern, Morning, Blue, Little, Wandering, Brave',
      'Heron, Star, Tide, Otter, Breeze, Gull, Pearl, Puffin',
    ),
  ],
  [
    /^(event|meeting|webinar|conference|appointment|session|concert)$/,
    combine(
      ' ',
      'Design, Product, Community, Customer, Security, Data, Spring, Winter',
      'workshop, meetup, summit, kickoff, open day, round table',
    ),
  ],
  [
    /^(article|post|blog|page|entry|news|lesson|tutorial|video|episode|note)$/,
    combine(
      ' ',
      'A short guide to, What we learned from, Five myths about, Getting started with, The case for, A year of',
      'remote work, sourdough baking, city cycling, code review, night trains, balcony gardens, trail running',
    ),
  ],
  [
    /^(course|class|subject)$/,
    combine(
      ' ',
      'Introduction to, Advanced, Practical, Foundations of',
      'statistics, Spanish, photography, biology, accounting, drawing',
    ),
  ],
  [
    /^(recipe|dish|meal|food)$/,
    combine(
      ' ',
      'Roasted, Spicy, Creamy, Grilled, Quick',
      'tomato soup, lentil curry, mushroom risotto, salmon, noodle salad, pumpkin',
    ),
  ],
  [
    /^(song|track|playlist)$/,
    combine(
      ' ',
      'Midnight, Paper, Golden, Slow, Electric, Distant',
      'Rain, Hearts, Roads, Summer, Lights, Echo',
    ),
  ],
  [
    /^(car|vehicle|bike|truck)$/,
    combine(' ', 'City, Touring, Cargo, Sport, Trail', '100, 250, 400, GT, Electric, Hybrid'),
  ],
  [
    /^(plant|flower|tree)$/,
    combine(
      ' ',
      'Dwarf, Climbing, Wild, Silver, Alpine',
      'fern, rose, maple, lavender, ivy, thyme',
    ),
  ],
  [
    /^(team|group|squad)$/,
    combine(
      ' ',
      'Design, Platform, Support, Sales, Research, Finance, Growth',
      'Europe, Americas, Asia, leads, on call',
    ),
  ],
  [
    /^(project|board|milestone)$/,
    combine(
      ' ',
      'Website, Mobile app, Billing, Office, Brand, Help centre, Data',
      'redesign, launch, migration, audit, move, refresh',
    ),
  ],
];

const PLACE_NOUN =
  /^(site|location|venue|hotel|restaurant|warehouse|office|branch|harbour|harbor|port|school|clinic|room|building|farm|campus)$/;
/** These words do not say what an object is. */
const VAGUE_NOUN =
  /^(|data|item|result|value|record|object|attribute|content|element|row|response|request|dto|model|resource|detail|info|summary|public|base|read|out|list|api|simple|nested|compact|full|nullable|v\d+|\d+)$/;

/**
 * Creates the function that names an object. `parent` has the words for it, such as `tasks
 * task_dto`.
 */
export function compileName(parent: string): (objectSeed: number) => string {
  // In `project_task`, the last word says what the thing is.
  const words = parent.split(' ').flatMap((name) =>
    name
      .split('_')
      .map(singular)
      .filter((word) => !VAGUE_NOUN.test(word))
      .slice(-1),
  );
  const known = words.map((word) => KINDS.find(([noun]) => noun.test(word))?.[1]).find(Boolean);
  const [word] = words;
  const makeName =
    known ??
    (word && PLACE_NOUN.test(word)
      ? combine(' ', PLACES, word)
      : combine(' ', ADJECTIVES, word ?? TOPICS));
  return (objectSeed) => makeName(new Random(mixSeed(objectSeed, 5)));
}
