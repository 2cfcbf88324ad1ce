// A list may call `channelName` what the detail calls `name`. A row stores such a field once.
import { memoize } from '../../../base/memo.ts';
import { normalizeName } from '../../../base/names.ts';
import { listKeys, listPropertyNames, type Resource } from '../resource.ts';

/** Maps each name that is not stored to the name that is. */
export const getSynonyms = memoize((resource: Resource): ReadonlyMap<string, string> => {
  const { noun, views } = resource;
  const names = [...new Set(listPropertyNames(resource))];
  const byPlainName = new Map(names.map((name) => [normalizeName(name), name]));
  const keys = listKeys(resource);
  const synonyms = new Map<string, string>();
  for (const short of names) {
    const long = byPlainName.get(noun + normalizeName(short));
    // `present` has its own rule for ids.
    if (long === undefined || normalizeName(short) === 'id') continue;
    if (views.some(({ propertyNames }) => propertyNames.has(short) && propertyNames.has(long)))
      continue;
    if (keys.includes(short) && keys.includes(long)) continue;
    // A key is stored, and otherwise the field of the more detailed view.
    const stored =
      keys.find((key) => key === short || key === long) ??
      names.find((name) => name === short || name === long);
    synonyms.set(stored === short ? long : short, stored as string);
  }
  return synonyms;
});
