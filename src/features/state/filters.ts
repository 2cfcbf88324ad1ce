import { isObject } from '../../base/json.ts';
import { normalizeName, singular, snakeCase } from '../../base/names.ts';
import type { RowFilter, SortKey } from './page.ts';
import { listPropertyNames, type Resource } from './resource.ts';

type Compare = (actual: unknown, wanted: unknown) => boolean;

/** Times are compared as numbers, because `Z`, `+01:00` and fractions do not sort as text. */
function toComparable(value: unknown): number | string {
  if (typeof value !== 'string') return Number(value);
  const number = /^\d{4}-\d\d-\d\d/.test(value) ? Date.parse(value) : Number(value);
  return Number.isNaN(number) ? value : number;
}

/** An object, such as a tag, matches by its name or its id. */
function equals(actual: unknown, wanted: unknown): boolean {
  const text = String(wanted);
  if (!isObject(actual)) return String(actual) === text;
  return String(actual.name ?? actual.id) === text || String(actual.id) === text;
}

const contains: Compare = (actual, wanted) =>
  String(actual).toLowerCase().includes(String(wanted).toLowerCase());

/** APIs put these words before or after the name of a field, as in `min_price` or `price_gte`. */
const OPERATORS: [words: string, compare: Compare][] = [
  ['min|gte|ge|from|since|start', (actual, bound) => toComparable(actual) >= toComparable(bound)],
  ['max|lte|le|to|until|end', (actual, bound) => toComparable(actual) <= toComparable(bound)],
  ['gt|after', (actual, bound) => toComparable(actual) > toComparable(bound)],
  ['lt|before', (actual, bound) => toComparable(actual) < toComparable(bound)],
  ['ne|not', (actual, wanted) => !equals(actual, wanted)],
  ['like|contains|icontains', contains],
  ['eq|in|filter|is', equals],
];

/** Finds the field that a name in a query means, such as `createdAt` for `created`. */
export function findField(name: string, resource: Resource): string | undefined {
  const fields = [...listPropertyNames(resource), ...resource.references.keys()];
  const plain = normalizeName(name);
  const likelyNames = [plain, singular(plain), `${plain}s`, `${plain}at`, `${plain}id`];
  return likelyNames
    .map((wanted) => fields.find((field) => normalizeName(field) === wanted))
    .find(Boolean);
}

function parseFilterName(
  name: string,
  resource: Resource,
): { field: string; compare: Compare } | undefined {
  const words = snakeCase(name).replace(/^(filter|where)_|_$/g, '');
  // The whole name is tried first, because `start_date` may itself be a field.
  const wholeField = findField(words, resource);
  if (wholeField) return { field: wholeField, compare: equals };
  for (const [operator, compare] of OPERATORS) {
    const rest = words.replace(new RegExp(`^(${operator})_|_(${operator})$`), '');
    const field = findField(rest, resource);
    if (field) return { field, compare };
  }
  return undefined;
}

/** Many APIs use `status=all` to turn a filter off, unless `all` is one of the field's values. */
function isWildcard(wanted: unknown, field: string, { views }: Resource): boolean {
  if (!/^(all|any)$/.test(String(wanted))) return false;
  return !views.some((view) => view.property(field).find('enum')?.includes(wanted));
}

/** A query parameter filters if its name, with or without an operator, is that of a field. */
export function createFilters(name: string, wanted: unknown, resource: Resource): RowFilter[] {
  // `price[gte]=5` means the same as `price_gte=5`.
  if (isObject(wanted)) {
    return Object.entries(wanted).flatMap(([key, value]) =>
      createFilters(`${name}_${key}`, value, resource),
    );
  }
  const parsed = parseFilterName(name, resource);
  if (!parsed || isWildcard(wanted, parsed.field, resource)) return [];
  const { field, compare } = parsed;
  // Either side may be a list, and one matching pair is enough.
  const wantedValues = [wanted].flat();
  const filter: RowFilter = (row) => {
    const actualValues = [row[field] ?? []].flat();
    return actualValues.some((actual) => wantedValues.some((value) => compare(actual, value)));
  };
  return [filter];
}

/** Parses `-price,title`, `price:desc`, `price desc`, `price,desc` and `price_desc`. */
export function parseSort(sort: unknown, direction: unknown, resource: Resource): SortKey[] {
  const text = [sort ?? []].flat().join(',');
  const terms = text.replace(/,(asc|desc)\b/gi, ':$1').split(',');
  const order: SortKey[] = [];
  for (const term of terms) {
    if (term === '') continue;
    // A leading `+` arrives as a space.
    const [, sign, name = '', suffix] = /^([-+ ]?)(.*?)(?:[ :._|-]?(asc|desc))?$/i.exec(term) ?? [];
    // A direction without a field sorts by id.
    const path = name === '' ? resource.idKey : findField(name, resource);
    const isDescending = sign === '-' || /^(desc|-1)/i.test(suffix ?? String(direction));
    if (path) order.push({ path, isDescending });
  }
  return order;
}
