import { isObject, type JsonObject } from '../../base/json.ts';
import { plainName, singular, snakeCase } from '../../base/names.ts';
import type { Parameter } from '../../core/contract/model.ts';
import type { Row } from './collection.ts';
import type { Resource } from './infer.ts';
import type { RowTest, SortKey } from './page.ts';

type Compare = (actual: unknown, wanted: unknown) => boolean;

/** Times are compared as times, because `Z`, `+01:00` and fractions do not sort as text. */
function rank(value: unknown): number | string {
  if (typeof value !== 'string') return Number(value);
  const number = /^\d{4}-\d\d-\d\d/.test(value) ? Date.parse(value) : Number(value);
  return Number.isNaN(number) ? value : number;
}

const equals: Compare = (actual, wanted) =>
  String(isObject(actual) ? (actual.name ?? actual.id) : actual) === String(wanted) ||
  (isObject(actual) && String(actual.id) === String(wanted));

/** The words that APIs put before or after the name of a field. */
const OPERATORS: [words: string, compare: Compare][] = [
  ['min|gte|ge|from|since|start', (actual, wanted) => rank(actual) >= rank(wanted)],
  ['max|lte|le|to|until|end', (actual, wanted) => rank(actual) <= rank(wanted)],
  ['gt|after', (actual, wanted) => rank(actual) > rank(wanted)],
  ['lt|before', (actual, wanted) => rank(actual) < rank(wanted)],
  ['ne|not', (actual, wanted) => !equals(actual, wanted)],
  [
    'like|contains|icontains',
    (actual, wanted) => String(actual).toLowerCase().includes(String(wanted).toLowerCase()),
  ],
  ['eq|in|filter|is', equals],
];

/** The key of a row that a name in a query means: `created` for `createdAt`, `ids` for `id`. */
export function fieldNamed(name: string, { views, references }: Resource): string | undefined {
  const keys = [...views.flatMap(({ propertyNames }) => [...propertyNames]), ...references.keys()];
  const plain = plainName(name);
  const likely = [plain, singular(plain), `${plain}s`, `${plain}at`, `${plain}id`];
  return likely.map((wanted) => keys.find((key) => plainName(key) === wanted)).find(Boolean);
}

function testFor(name: string, wanted: unknown, resource: Resource): RowTest[] {
  if (isObject(wanted))
    return Object.entries(wanted as JsonObject).flatMap(([key, value]) =>
      testFor(`${name}_${key}`, value, resource),
    );
  const words = snakeCase(name).replace(/^(filter|where)_|_$/g, '');
  const readings = OPERATORS.map(
    ([operator, compare]) =>
      [words.replace(new RegExp(`^(${operator})_|_(${operator})$`), ''), compare] as const,
  );
  const [field, compare] =
    [[words, equals] as const, ...readings]
      .map(([rest, test]) => [fieldNamed(rest, resource), test] as const)
      .find(([key]) => key) ?? [];
  // `status=all` is how many APIs say not to filter.
  const meansAll =
    /^(all|any)$/.test(String(wanted)) &&
    !resource.views.some((view) =>
      view
        .property(field ?? '')
        .find('enum')
        ?.includes(wanted),
    );
  if (!field || !compare || meansAll) return [];
  return [
    (row: Row) =>
      [row[field] ?? []]
        .flat()
        .some((actual) => [wanted].flat().some((value) => compare(actual, value))),
  ];
}

/** A parameter filters if its name, with or without an operator, is that of a field. */
export const testsFor = ({ name }: Parameter, value: unknown, resource: Resource): RowTest[] =>
  testFor(name, value, resource);

/** Reads `-price,title`, `price:desc`, `price desc`, `price,desc` and `price_desc`. */
export function orderFor(sort: unknown, direction: unknown, resource: Resource): SortKey[] {
  const terms = [sort ?? []]
    .flat()
    .join(',')
    .replace(/,(asc|desc)\b/gi, ':$1')
    .split(',');
  return terms.flatMap((term) => {
    const [, sign, name = '', suffix] = /^([-+ ]?)(.*?)(?:[ :._|-]?(asc|desc))?$/i.exec(term) ?? [];
    const path = name === '' ? resource.idKey : fieldNamed(name, resource);
    return path && term !== ''
      ? [{ path, isDescending: sign === '-' || /^(desc|-1)/i.test(suffix ?? String(direction)) }]
      : [];
  });
}
