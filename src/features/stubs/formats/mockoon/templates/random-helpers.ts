import { callFaker } from './faker.ts';
import { type MockoonHelpers, RawText } from './helper.ts';

/** Helpers that are short names for a method of faker. */
const FAKER_METHODS = {
  boolean: 'datatype.boolean',
  city: 'location.city',
  color: 'color.human',
  company: 'company.name',
  country: 'location.country',
  countryCode: 'location.countryCode',
  domain: 'internet.domainName',
  email: 'internet.email',
  firstName: 'person.firstName',
  guid: 'string.uuid',
  hexColor: 'color.rgb',
  ipv4: 'internet.ipv4',
  ipv6: 'internet.ipv6',
  lastName: 'person.lastName',
  lat: 'location.latitude',
  long: 'location.longitude',
  objectId: 'database.mongodbObjectId',
  phone: 'phone.number',
  postcode: 'location.zipCode',
  street: 'location.streetAddress',
  tld: 'internet.domainSuffix',
  uuid: 'string.uuid',
  zipcode: 'location.zipCode',
};

const asNumber = (value: unknown): number | undefined =>
  typeof value === 'number' ? value : undefined;

const toRange = ([min, max]: unknown[]): object => ({ min: asNumber(min), max: asNumber(max) });

export const RANDOM_HELPERS: MockoonHelpers = {
  ...Object.fromEntries(
    Object.entries(FAKER_METHODS).map(([name, method]): [string, MockoonHelpers[string]] => [
      name,
      (_, { session }) => callFaker(session.faker(), method, []),
    ]),
  ),
  faker: ([method, ...args], { session, hash }) =>
    callFaker(session.faker(), String(method), args, hash),
  int: (args, { session }) => session.faker().number.int(toRange(args)),
  float: (args, { session }) => session.faker().number.float(toRange(args)),
  lorem: ([count], { session }) => callFaker(session.faker(), 'lorem.sentence', [asNumber(count)]),
  title: ([sex], { session }) => callFaker(session.faker(), 'person.prefix', [sex]),
  oneOf(_, { args, session }) {
    const [first, isQuoted] = args;
    if (!Array.isArray(first)) return session.random.pick(args);
    const item = session.random.pick(first);
    return isQuoted ? new RawText(JSON.stringify(item)) : item;
  },
  someOf([list, min, max, isJson], { session }) {
    if (!Array.isArray(list)) throw new Error('it needs a list');
    const count = session.random.int(Number(min), Number(max));
    const items = session.faker().helpers.shuffle(list).slice(0, count);
    return isJson === true ? JSON.stringify(items) : items;
  },
};
