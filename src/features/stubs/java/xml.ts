import { DOMParser, type Document, type Element, type Node, XMLSerializer } from '@xmldom/xmldom';
import xpath from 'xpath';

export type { Element, Node };

const DEEPEST = 500;

function depthOf(text: string): number {
  let [depth, deepest] = [0, 0];
  for (const [tag] of text.matchAll(/<\/|\/>|<[^!?/]/g)) {
    depth += tag === '</' || tag === '/>' ? -1 : 1;
    deepest = Math.max(deepest, depth);
  }
  return deepest;
}

/** Undefined if the text is not XML. The parser loads no entity and no DTD. */
export function parseXml(text: string): Document | undefined {
  const onError = (level: string, message: string): void => {
    if (level !== 'warning') throw new Error(message);
  };
  try {
    return text.trimStart()[0] === '<' && depthOf(text) <= DEEPEST
      ? new DOMParser({ onError }).parseFromString(text.trim(), 'text/xml')
      : undefined;
  } catch {
    return undefined;
  }
}

export const isElement = (node: Node): node is Element => node.nodeType === 1;
export const serialize = (node: Node): string => new XMLSerializer().serializeToString(node);
export const attributesOf = (element: Element) =>
  [...element.attributes].filter(({ name }) => !/^xmlns(:|$)/.test(name));

/** The text of an attribute or a text node, and the markup of an element. */
export const textOfResult = (result: Node | string): string =>
  typeof result === 'string'
    ? result
    : isElement(result)
      ? serialize(result)
      : (result.nodeValue ?? '');

function withoutNamespaces(text: string): string {
  return text.replace(/<[^!?][^>]*>/g, (tag) =>
    tag.replace(
      /\sxmlns(:[\w.-]+)?=("[^"]*"|'[^']*')|("[^"]*"|'[^']*')|(?<=[\s</])[\w.-]+:/g,
      '$3',
    ),
  );
}

export type XPath = (xml: string) => (Node | string)[] | undefined;

/** With no namespaces, names match with the document's own prefixes or with none. Undefined for what is not XML. */
export function compileXPath(expression: string, namespaces?: Record<string, string>): XPath {
  let parsed: { evaluate(options: object): { toArray?(): Node[]; stringValue(): string } };
  try {
    parsed = (xpath as unknown as { parse(text: string): typeof parsed }).parse(expression);
  } catch {
    throw new SyntaxError(`${JSON.stringify(expression)} is not a valid XPath`);
  }
  const run = (text: string, known: Record<string, string>): ReturnType<XPath> => {
    const node = parseXml(text);
    try {
      const result = node && parsed.evaluate({ node, namespaces: known });
      return result && (result.toArray?.() ?? [result.stringValue()]);
    } catch {
      return [];
    }
  };
  return (xml) => {
    const declared = Object.fromEntries(
      [...xml.matchAll(/\sxmlns:([\w.-]+)=["']([^"']*)/g)].map(([, prefix, uri]) => [prefix, uri]),
    );
    const usesPrefixes =
      /(?<!:)\b[\w-]+:(?!:)[\w*]/.test(expression.replace(/'[^']*'|"[^"]*"/g, '')) ||
      /namespace-uri|[^-]name\(/.test(expression);
    return namespaces || usesPrefixes
      ? run(xml, { ...declared, ...namespaces })
      : run(withoutNamespaces(xml), {});
  };
}
