import { memoize } from '../../../base/memo.ts';
import { getOutline } from '../../../core/schema/outline.ts';
import { toNoun } from '../envelope.ts';
import { type Field, getAt, listFields, listViewFields } from '../fields.ts';
import { fits } from '../present.ts';
import type { Resource } from '../resource.ts';
import { listExampleRows } from '../seed-examples.ts';
import { findWrittenField, listRequestOutlines } from './written.ts';

const CHOICE_NAME = /(status|state|type|role|visibility|mode)$/i;
const CHOICE_CUE =
  /\b(one of|(possible|valid|allowed|acceptable|supported) values|can be|either)\b/i;

/** Reads the values from a description such as: Can be `open` or `closed`. */
function listDescribedOptions({ name, outline }: Field): string[] {
  const description = outline.find('description') ?? '';
  const start = description.search(CHOICE_CUE);
  if (start < 0 || !CHOICE_NAME.test(name) || !outline.types.has('string')) return [];
  const quoted = description.slice(start).matchAll(/(?<!\w)(["'`])([A-Za-z][\w-]*)\1/g);
  const values = [...new Set([...quoted].map(([, , value = '']) => value))];
  return values.length > 1 && values.every((value) => fits(outline, value)) ? values : [];
}

/** A response may allow any text where requests and filters name the values, as for a status. */
export const getKnownOptions = memoize((resource: Resource): Map<Field, unknown[]> => {
  const lists = resource.bindings.filter(({ action }) => action === 'list');
  const filters = lists
    .flatMap(({ operation }) => operation.details().parameters)
    .filter((parameter) => parameter.in === 'query' && /stat(us|e)$/i.test(parameter.name));
  const sources = [
    ...filters.map(({ name, schema }) => ({ name, path: [name], outline: getOutline(schema) })),
    ...listRequestOutlines(resource).flatMap(listViewFields),
  ];
  const options = new Map<Field, unknown[]>();
  for (const field of listFields(resource)) {
    const described = field.outline.find('enum') ? [] : listDescribedOptions(field);
    if (described.length > 0) options.set(field, described);
  }
  for (const source of sources) {
    const field = findWrittenField(resource, source);
    const values = source.outline
      .find('enum')
      ?.filter((value) => value && !/^(all|any)$/.test(String(value)));
    if (!field || field.outline.find('enum') || !values?.length) continue;
    if (values.every((value) => fits(field.outline, value))) options.set(field, values);
  }
  // `type` and `object` name the entity itself, if an example says so.
  for (const field of listFields(resource).filter(({ name }) =>
    /^(type|object|kind)$/.test(name),
  )) {
    const value = listExampleRows(resource)
      .map((row) => getAt(row, field.path))
      .find(Boolean);
    if (typeof value === 'string' && toNoun(value) === resource.noun) options.set(field, [value]);
  }
  return options;
});
