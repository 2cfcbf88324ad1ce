// The helpers that pick a part of JSON, of XML or of a text.
import { compileXPath, serialize, type XPathResult } from '../../../java/xml.ts';
import { Composite } from '../../../templates/values.ts';
import { compileNetJsonPath } from '../matching/json-path.ts';
import { compileNetRegex, type NetRegex } from '../matching/regex.ts';
import { parseJsonContainer } from '../matching/request-parts.ts';
import type { ValueHelper } from './value-helpers.ts';
import { toText } from './values.ts';

function selectTokens([source, path]: unknown[]): unknown[] {
  const json = parseJsonContainer(toText(source));
  if (json === undefined) throw new Error('the value is not JSON');
  return compileNetJsonPath(toText(path))(json);
}

function selectNodes([source, path]: unknown[]): XPathResult[] {
  const results = compileXPath(toText(path))(toText(source));
  if (!results) throw new Error('the value is not XML');
  return results;
}

function takeFirst<Item>([first]: Item[], path: unknown): Item {
  if (first === undefined) throw new Error(`${toText(path)} selects nothing`);
  return first;
}

const toInnerText = (result: XPathResult): string =>
  typeof result === 'string' ? result : (result.textContent ?? '');

const toMarkup = (result: XPathResult): string =>
  typeof result === 'string' ? result : serialize(result).trim();

const selectNode: ValueHelper = (args) => toMarkup(takeFirst(selectNodes(args), args[1]));

const joinNodes: ValueHelper = (args) => selectNodes(args).map(toInnerText).join(',');

/** A computed boolean comes as text, and .NET prints it with a capital. */
function evaluate(args: unknown[]): unknown {
  const results = selectNodes(args);
  const [first] = results;
  if (first === 'true' || first === 'false') return first === 'true';
  return results.map(toInnerText).join('');
}

/** The options are letters. Unlike a matcher's pattern, this one is multi-line only with `m`. */
function compileWithOptions(pattern: unknown, options: unknown): NetRegex {
  const letters = toText(options);
  const flags = letters.replace(/[^msx]/g, '');
  return compileNetRegex(`(?-m)(?${flags})${toText(pattern)}`, letters.includes('i'));
}

export const DOCUMENT_HELPERS: Record<string, ValueHelper> = {
  'JsonPath.SelectToken': (args) => takeFirst(selectTokens(args), args[1]),
  'JsonPath.SelectTokens': selectTokens,
  'XPath.SelectNode': selectNode,
  'XPath.SelectSingleNode': selectNode,
  'XPath.SelectNodes': joinNodes,
  'XPath.SelectNodesAsString': joinNodes,
  'XPath.SelectNodesAsXml': (args) => selectNodes(args).map(toMarkup).join(''),
  'XPath.Evaluate': evaluate,
  'Regex.IsMatch': ([text, pattern, options]) =>
    compileWithOptions(pattern, options).test(toText(text)),
  'Regex.Match': ([text, pattern, options]) => {
    const groups = compileWithOptions(pattern, options).find(toText(text));
    return groups ? new Composite(groups[0] ?? '', [], groups) : undefined;
  },
};
