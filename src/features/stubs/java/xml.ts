import { DOMParser, type Document, type Element, type Node, XMLSerializer } from '@xmldom/xmldom';
import xpath from 'xpath';

export type { Element, Node };

/** An expression selects nodes, or computes a value such as a count, which comes as a string. */
export type XPathResult = Node | string;

/** Returns undefined if the text is not XML. */
export type XPath = (xml: string) => XPathResult[] | undefined;

/** The `xpath` package has `parse`, but its types do not declare it. */
interface ParsedXPath {
  evaluate(options: object): { toArray?(): Node[]; stringValue(): string };
}

/** Documents are compared and serialized recursively, so a deeper one could overflow the stack. */
const MAX_DEPTH = 500;

function measureDepth(text: string): number {
  let depth = 0;
  let maxDepth = 0;
  for (const [tag] of text.matchAll(/<\/|\/>|<[^!?/]/g)) {
    const closes = tag === '</' || tag === '/>';
    depth += closes ? -1 : 1;
    maxDepth = Math.max(maxDepth, depth);
  }
  return maxDepth;
}

function throwUnlessWarning(level: string, message: string): void {
  if (level !== 'warning') throw new Error(message);
}

/** Returns undefined if the text is not XML. The parser loads no entity and no DTD. */
export function parseXml(text: string): Document | undefined {
  const trimmed = text.trim();
  if (!trimmed.startsWith('<') || measureDepth(trimmed) > MAX_DEPTH) return undefined;
  try {
    return new DOMParser({ onError: throwUnlessWarning }).parseFromString(trimmed, 'text/xml');
  } catch {
    return undefined;
  }
}

export const isElement = (node: Node): node is Element => node.nodeType === node.ELEMENT_NODE;

export const serialize = (node: Node): string => new XMLSerializer().serializeToString(node);

/** Lists an element's attributes, without its namespace declarations. */
export const getAttributes = (element: Element) =>
  [...element.attributes].filter(({ name }) => !/^xmlns(:|$)/.test(name));

/** Returns the markup of an element, and the text of anything else. */
export function stringifyResult(result: XPathResult): string {
  if (typeof result === 'string') return result;
  if (isElement(result)) return serialize(result);
  return result.nodeValue ?? '';
}

/** Matches a namespace declaration, a quoted value (group 3, which is kept), or a prefix. */
const NAMESPACE_SYNTAX =
  /\sxmlns(:[\w.-]+)?=("[^"]*"|'[^']*')|("[^"]*"|'[^']*')|(?<=[\s</])[\w.-]+:/g;

function stripNamespaces(xml: string): string {
  return xml.replace(/<[^!?][^>]*>/g, (tag) => tag.replace(NAMESPACE_SYNTAX, '$3'));
}

function findDeclaredNamespaces(xml: string): Record<string, string> {
  const declarations = [...xml.matchAll(/\sxmlns:([\w.-]+)=["']([^"']*)/g)];
  return Object.fromEntries(declarations.map(([, prefix, uri]) => [prefix, uri]));
}

function dependsOnNamespaces(expression: string): boolean {
  const withoutStrings = expression.replace(/'[^']*'|"[^"]*"/g, '');
  const hasPrefix = /(?<!:)\b[\w-]+:(?!:)[\w*]/.test(withoutStrings);
  return hasPrefix || /namespace-uri|[^-]name\(/.test(expression);
}

function parseXPath(expression: string): ParsedXPath {
  try {
    return (xpath as unknown as { parse(text: string): ParsedXPath }).parse(expression);
  } catch {
    throw new SyntaxError(`${JSON.stringify(expression)} is not a valid XPath`);
  }
}

function evaluate(
  parsed: ParsedXPath,
  xml: string,
  namespaces: Record<string, string>,
): XPathResult[] | undefined {
  const node = parseXml(xml);
  if (!node) return undefined;
  try {
    const result = parsed.evaluate({ node, namespaces });
    return result.toArray?.() ?? [result.stringValue()];
  } catch {
    // An expression that cannot be evaluated, as with an undeclared prefix, selects nothing.
    return [];
  }
}

/** Without `namespaces`, an expression may use the document's own prefixes, or none at all. */
export function compileXPath(expression: string, namespaces?: Record<string, string>): XPath {
  const parsed = parseXPath(expression);
  if (namespaces || dependsOnNamespaces(expression)) {
    return (xml) => evaluate(parsed, xml, { ...findDeclaredNamespaces(xml), ...namespaces });
  }
  return (xml) => evaluate(parsed, stripNamespaces(xml), {});
}
