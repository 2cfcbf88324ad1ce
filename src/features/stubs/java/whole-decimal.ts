import { getSpelling, parseJsonWithSpellings } from '../../../base/documents/spellings.ts';
import { tryParseJson } from '../../../base/json.ts';
import type { JsonPath } from './json-path.ts';

/** From here on, Java prints a decimal with an exponent. */
const MAX_PLAIN_DECIMAL = 1e7;

/**
 * Java prints the JSON number `20.00` as "20.0", where JavaScript prints "20". This returns that
 * text if `selected`, which the path found in `json`, is such a number, and otherwise `selected`.
 */
export function keepDecimalPoint(selected: unknown, path: JsonPath, json: string): unknown {
  if (!Number.isInteger(selected) || Math.abs(Number(selected)) >= MAX_PLAIN_DECIMAL) {
    return selected;
  }
  if (!json.includes('.0') || tryParseJson(json) === undefined) return selected;
  const [node] = path.select(parseJsonWithSpellings(json));
  if (!node?.parent || node.value !== selected) return selected;
  return getSpelling(node.parent, String(node.key))?.includes('.') ? `${selected}.0` : selected;
}
