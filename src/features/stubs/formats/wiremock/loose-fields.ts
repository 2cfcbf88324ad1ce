// WireMock's JSON reader converts many values of the wrong type, so real folders contain them.
import { getSpelling } from '../../../../base/documents/spellings.ts';
import { Fields } from '../../../../base/fields.ts';
import { isObject, type JsonObject } from '../../../../base/json.ts';

interface LooseKeys {
  /** A number or a boolean is read as text. */
  texts?: string[];
  /** An empty string or a negative number counts as missing. */
  amounts?: string[];
  /** WireMock accepts these, and does nothing with them. */
  unused?: string[];
  children?: Record<string, LooseKeys>;
}

const CREDENTIALS: LooseKeys = { texts: ['username', 'password'] };
const MAPPING: LooseKeys = {
  texts: ['name', 'scenarioName', 'requiredScenarioState', 'newScenarioState'],
  unused: ['dirty'],
  children: {
    request: {
      texts: ['method', 'url', 'urlPath', 'urlPattern', 'urlPathPattern', 'urlPathTemplate'],
      children: { basicAuth: CREDENTIALS, basicAuthCredentials: CREDENTIALS },
    },
    response: {
      texts: ['body', 'bodyFileName', 'statusMessage'],
      amounts: ['fixedDelayMilliseconds'],
      unused: ['textBody', 'byteBody', 'proxyUrl', 'originalRequest'],
    },
  },
};

export const isScalar = (value: unknown): boolean =>
  typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean';

/** Returns a number or a boolean as it was written, so that `1.50` keeps its zero. */
export const spellScalar = (container: object, key: string): string =>
  getSpelling(container, key) ?? String((container as JsonObject)[key]);

function convert(fields: Fields, keys: LooseKeys): JsonObject {
  const { value } = fields;
  const converted = { ...value };
  for (const key of keys.texts ?? []) {
    if (!isScalar(value[key])) continue;
    converted[key] = spellScalar(value, key);
    fields.warn(key, `"${key}" should be a string, and is read as "${converted[key]}"`);
  }
  for (const key of keys.amounts ?? []) {
    if (value[key] !== '' && !(Number(value[key]) < 0)) continue;
    delete converted[key];
    fields.warn(key, `"${key}" is ignored, because it is empty or negative`);
  }
  for (const key of keys.unused ?? []) {
    if (!Object.hasOwn(value, key)) continue;
    delete converted[key];
    fields.warn(key, `"${key}" has no effect, here or in WireMock`);
  }
  for (const [key, childKeys] of Object.entries(keys.children ?? {})) {
    if (isObject(value[key])) converted[key] = convert(fields.object(key) as Fields, childKeys);
  }
  return converted;
}

/** Returns the fields of a mapping with their proper types, and a warning for each change. */
export function readLooseMapping(mapping: JsonObject): Fields {
  const given = new Fields(mapping);
  return new Fields(convert(given, MAPPING), [], given.warnings);
}
