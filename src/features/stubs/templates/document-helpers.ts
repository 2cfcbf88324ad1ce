import { getOwn, isObject, setOwn, stringifyJson } from '../../../base/json.ts';
import { compileJsonPath } from '../java/json-path.ts';
import { parseLenientJson, parsePermissiveJson } from '../java/lenient-json.ts';
import { keepDecimalPoint } from '../java/whole-decimal.ts';
import {
  compileXPath,
  getAttributes,
  isElement,
  type Node,
  parseXml,
  serialize,
  stringifyResult,
  type XPathResult,
} from '../java/xml.ts';
import {
  asJson,
  assignOrReturn,
  type Call,
  Composite,
  getInputText,
  type Helper,
  prettyJson,
  print,
  toPlainData,
} from './values.ts';

/** Parses a string, and copies anything else, so that the caller may change the result. */
function readJson(value: unknown, parse = parseLenientJson): unknown {
  const data = toPlainData(value);
  const parsed = typeof data === 'string' ? parse(data) : structuredClone(data);
  if (parsed === undefined) throw new Error(`${print(value).slice(0, 100)} is not valid JSON`);
  return parsed;
}

/** Merges objects deeply, in place. Any other value, including an array, replaces the target. */
function merge(target: unknown, changes: unknown, removesNulls: boolean): unknown {
  if (!isObject(target) || !isObject(changes)) return changes;
  for (const [key, value] of Object.entries(changes)) {
    if (value === null && removesNulls) delete target[key];
    else setOwn(target, key, merge(getOwn(target, key), value, removesNulls));
  }
  return target;
}

/** An element prints as its markup, and has the properties `name`, `text` and `attributes`. */
function toTemplateValue(result: XPathResult): unknown {
  if (typeof result === 'string' || !isElement(result)) return stringifyResult(result);
  const attributes = getAttributes(result).map(({ name, value }) => [name, value]);
  return new Composite(serialize(result), [], {
    name: result.nodeName,
    text: result.textContent,
    attributes: Object.fromEntries(attributes),
  });
}

/** The value acts as the first result, and a template can also iterate over all of them. */
function selectXPath(xml: string, expression: string): Composite | undefined {
  const results = compileXPath(expression)(xml)?.map(toTemplateValue);
  if (!results) throw new Error(`${xml.slice(0, 100)} is not valid XML`);
  if (results.length === 0) return undefined;
  const [first] = results;
  return new Composite(print(first), results, first instanceof Composite ? first.named : {});
}

function indentXml(compact: string): string {
  let indented = '';
  let depth = 0;
  for (const line of compact.split(/(?<=>)(?=<)/)) {
    if (line.startsWith('</')) depth--;
    indented += `${'  '.repeat(depth)}${line}\n`;
    const isOpeningTag = /^<[^/!][^>]*(?<!\/)>$/.test(line);
    if (isOpeningTag) depth++;
  }
  return indented;
}

function formatXml(call: Call): string {
  const document = parseXml(getInputText(call));
  if (!document) throw new Error('the value is not valid XML');
  const compact = serialize(document.documentElement as Node).replace(/>\s+</g, '><');
  return call.hash.format === 'compact' ? compact : indentXml(compact);
}

/** The helpers that read and change JSON and XML. */
export const DOCUMENT_HELPERS: Record<string, Helper> = {
  jsonPath({ args: [json, path], hash }) {
    if (print(json) === '') return hash.default;
    const expression = compileJsonPath(print(path));
    const selected = expression.read(readJson(json, parsePermissiveJson));
    return asJson(keepDecimalPoint(selected, expression, print(json))) ?? hash.default;
  },
  parseJson(call) {
    const text = getInputText(call).trim() || print(call.hash.default);
    const variable = call.block ? call.args[0] : call.args[1];
    return assignOrReturn(call, variable, text === '' ? {} : readJson(text));
  },
  toJson: ({ args: [value] }) => (value === undefined ? undefined : prettyJson(toPlainData(value))),
  formatJson({ args, block, hash }) {
    const value = readJson(block ? block() : args[0]);
    return hash.format === 'compact' ? stringifyJson(value) : prettyJson(value);
  },
  jsonMerge({ args, block, hash }) {
    const target = readJson(args[0]);
    const changes = readJson(block ? block() : args[1]);
    return stringifyJson(merge(target, changes, hash.removeNulls === true));
  },
  jsonRemove({ args: [json, path] }) {
    const root = readJson(json);
    const nodes = compileJsonPath(print(path)).select(root);
    // Removing from the end keeps the indexes of the earlier items valid.
    for (const { parent, key = '' } of nodes.reverse()) {
      if (Array.isArray(parent)) parent.splice(Number(key), 1);
      else if (parent) delete parent[key];
    }
    return stringifyJson(root);
  },
  jsonArrayAdd({ args, block, hash }) {
    const root = readJson(args[0]);
    const item = readJson(block ? block() : args[1]);
    const list = compileJsonPath(print(hash.jsonPath ?? '$')).read(root);
    if (!Array.isArray(list)) throw new Error('the target is not a JSON array');
    if (hash.flatten && Array.isArray(item)) list.push(...item);
    else list.push(item);
    const excess = list.length - Number(hash.maxItems ?? Infinity);
    if (excess > 0) list.splice(0, excess);
    return stringifyJson(root);
  },
  xPath: ({ args: [xml, expression] }) => selectXPath(print(xml), print(expression)),
  soapXPath({ args: [xml, expression] }) {
    const path = print(expression);
    const separator = path.startsWith('/') ? '' : '/';
    return selectXPath(print(xml), `/Envelope/Body${separator}${path}`);
  },
  formatXml,
};
