import {
  getOwn,
  isObject,
  type JsonObject,
  setOwn,
  stringifyJson,
  tryParseJson,
} from '../../../base/json.ts';
import { compileJsonPath } from '../java/json-path.ts';
import {
  attributesOf,
  compileXPath,
  isElement,
  type Node,
  parseXml,
  serialize,
  textOfResult,
} from '../java/xml.ts';
import {
  asJson,
  type Call,
  Composite,
  dataOf,
  giveOrAssign,
  type Helper,
  prettyJson,
  print,
  subjectOf,
} from './values.ts';

function jsonOf(value: unknown): unknown {
  const data = dataOf(value);
  const parsed = typeof data === 'string' ? tryParseJson(data) : structuredClone(data);
  if (parsed === undefined) throw new Error(`${print(value).slice(0, 100)} is not valid JSON`);
  return parsed;
}

function merge(base: unknown, changes: unknown, removesNulls: boolean): unknown {
  if (!isObject(base) || !isObject(changes)) return changes;
  for (const [key, value] of Object.entries(changes)) {
    if (value === null && removesNulls) delete base[key];
    else setOwn(base, key, merge(getOwn(base, key), value, removesNulls));
  }
  return base;
}

function nodeValue(result: Node | string): unknown {
  if (typeof result === 'string' || !isElement(result)) return textOfResult(result);
  const attributes = Object.fromEntries(
    attributesOf(result).map(({ name, value }) => [name, value]),
  );
  return new Composite(serialize(result), [], {
    name: result.nodeName,
    text: result.textContent,
    attributes,
  });
}

function xPath(xml: unknown, expression: string): unknown {
  const found = compileXPath(expression)(print(xml))?.map(nodeValue);
  if (!found) throw new Error(`${print(xml).slice(0, 100)} is not valid XML`);
  return found.length === 0
    ? undefined
    : new Composite(print(found[0]), found, found[0] instanceof Composite ? found[0].named : {});
}

function formatXml(call: Call): string {
  const document = parseXml(subjectOf(call));
  if (!document) throw new Error('that is not valid XML');
  const compact = serialize(document.documentElement as Node).replace(/>\s+</g, '><');
  let depth = 0;
  const indent = (line: string): string => {
    if (line.startsWith('</')) depth--;
    return `${'  '.repeat(/^<[^/!][^>]*(?<!\/)>$/.test(line) ? depth++ : depth)}${line}\n`;
  };
  return call.hash.format === 'compact'
    ? compact
    : compact
        .split(/(?<=>)(?=<)/)
        .map(indent)
        .join('');
}

export const DOCUMENT_HELPERS: Record<string, Helper> = {
  jsonPath: ({ args: [json, path], hash }) =>
    (print(json) === '' ? undefined : asJson(compileJsonPath(print(path)).read(jsonOf(json)))) ??
    hash.default,
  parseJson(call) {
    const text = subjectOf(call).trim() || print(call.hash.default);
    return giveOrAssign(call, call.args[call.block ? 0 : 1], text === '' ? {} : jsonOf(text));
  },
  toJson: ({ args: [value] }) => (value === undefined ? undefined : prettyJson(dataOf(value))),
  formatJson: (call) =>
    (call.hash.format === 'compact' ? stringifyJson : prettyJson)(
      jsonOf(call.block ? call.block() : call.args[0]),
    ),
  jsonMerge: ({ args, block, hash }) =>
    stringifyJson(
      merge(jsonOf(args[0]), jsonOf(block ? block() : args[1]), hash.removeNulls === true),
    ),
  jsonRemove({ args: [json, path] }) {
    const root = jsonOf(json);
    for (const { parent, key = '' } of compileJsonPath(print(path)).hits(root).reverse()) {
      if (Array.isArray(parent)) parent.splice(Number(key), 1);
      else delete (parent as JsonObject | undefined)?.[key];
    }
    return stringifyJson(root);
  },
  jsonArrayAdd({ args, block, hash }) {
    const [root, item] = [jsonOf(args[0]), jsonOf(block ? block() : args[1])];
    const list = compileJsonPath(print(hash.jsonPath ?? '$')).read(root);
    if (!Array.isArray(list)) throw new Error('the target is not a JSON array');
    list.push(...(hash.flatten && Array.isArray(item) ? item : [item]));
    list.splice(0, list.length - Number(hash.maxItems ?? Infinity));
    return stringifyJson(root);
  },
  xPath: ({ args: [xml, expression] }) => xPath(xml, print(expression)),
  soapXPath: ({ args: [xml, expression] }) =>
    xPath(xml, `/Envelope/Body/${print(expression).replace(/^\/(?!\/)/, '')}`.replace('///', '//')),
  formatXml,
};
