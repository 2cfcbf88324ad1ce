import pluralize from 'pluralize';

// These exceptions are not registered with pluralize, because its rules are global.
/** APIs use these as singulars, where pluralize would give `datum`, `dn` or `me`. */
const INVARIANT = /(data|media|specimen)$|^(aws|cors|dns|gps|https|ios|kms|mms|os|sms|tls|us)$/i;
/** These only lose their `s`, where pluralize would keep it or give `cooky`. */
const REGULAR_PLURAL = /(cookie|cpu|gpu|menu|sku|uri)s$/i;

/** Names can come from requests, so the cache is bounded. */
const MAX_CACHED_NAMES = 1000;
const singulars = new Map<string, string>();

function toSingular(name: string): string {
  if (INVARIANT.test(name)) return name;
  return REGULAR_PLURAL.test(name) ? name.slice(0, -1) : pluralize.singular(name);
}

/** Turns `categories` into `category`. Results are cached, because pluralize tries many rules. */
export function singular(name: string): string {
  let result = singulars.get(name);
  if (result === undefined) {
    if (singulars.size >= MAX_CACHED_NAMES) singulars.clear();
    result = toSingular(name);
    singulars.set(name, result);
  }
  return result;
}

/** Turns `petId` and `pet-id` into `pet_id`. Spaces are kept. */
export function snakeCase(name: string): string {
  const separated = name.replace(/([a-z\d])([A-Z])/g, '$1_$2');
  return separated.replace(/[^a-zA-Z\d ]+/g, '_').toLowerCase();
}

/** Normalizes a name for comparison: `petId`, `pet_id` and `pet-id` all give `petid`. */
export const normalizeName = (name: string): string => name.replace(/[^a-z\d]/gi, '').toLowerCase();

/** Turns `Crème brûlée!` into `creme-brulee`. */
export function slugify(text: string): string {
  const plain = text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  return plain.replace(/[^\p{L}\p{N}]+/gu, '-').replace(/^-|-$/g, '');
}
