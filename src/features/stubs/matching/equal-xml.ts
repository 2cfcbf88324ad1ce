import type { Fields } from '../../../base/fields.ts';
import { compileJavaRegex, type JavaRegex } from '../java/regex.ts';
import { type Element, getAttributes, isElement, type Node, parseXml } from '../java/xml.ts';
import { canPairUp } from './pairing.ts';

const isText = (node: Node): boolean =>
  node.nodeType === node.TEXT_NODE || node.nodeType === node.CDATA_SECTION_NODE;

/** Returns the text directly inside an element, without that of its child elements. */
function getOwnText(element: Element): string {
  const texts = [...element.childNodes].filter(isText).map((node) => node.nodeValue ?? '');
  return texts.join('').trim();
}

/** The regex matches an XMLUnit placeholder, and its last two groups are the name and argument. */
function compilePlaceholderRegex(fields: Fields): JavaRegex | undefined {
  const opening = fields.text('placeholderOpeningDelimiterRegex') ?? '\\$\\{';
  const closing = fields.text('placeholderClosingDelimiterRegex') ?? '\\}';
  if (!fields.flag('enablePlaceholders')) return undefined;
  return compileJavaRegex(`^(?:${opening})\\s*xmlunit\\.(\\w+)(?:\\((.*)\\))?\\s*(?:${closing})$`);
}

/**
 * Compiles `equalToXml`. The comparison ignores comments, namespace prefixes, the order of
 * attributes, and the order of siblings that have different names.
 */
export function compileEqualXml(fields: Fields): (text: string) => boolean {
  const expectedRoot =
    fields.compile('equalToXml', (text) => parseXml(text)?.documentElement) ??
    fields.fail('equalToXml', '"equalToXml" must be XML');
  const exemptions = fields.texts('exemptedComparisons');
  const ignoresNamespaces =
    fields.value.namespaceAwareness === 'NONE' || exemptions.includes('NAMESPACE_URI');
  const ignoresAttributeCount = exemptions.includes('ELEMENT_NUM_ATTRIBUTES');
  const ignoresOrder = fields.flag('ignoreOrderOfSameNode');
  const placeholderRegex = compilePlaceholderRegex(fields);

  function getName(node: Node): string {
    const namespace = ignoresNamespaces ? '' : (node.namespaceURI ?? '');
    return `${namespace} ${node.localName}`;
  }

  /** The sort is stable, so siblings with the same name keep their order. */
  function getSortedChildren(element: Element): Element[] {
    const children = [...element.childNodes].filter(isElement);
    return children.sort((a, b) => getName(a).localeCompare(getName(b)));
  }

  function textMatches(expected: string, actual: string, comparison: string): boolean {
    if (exemptions.includes(comparison)) return true;
    const [placeholder, argument = ''] = placeholderRegex?.find(expected)?.slice(-2) ?? [];
    switch (placeholder) {
      case 'ignore':
        return true;
      case 'isNumber':
        return actual !== '' && !Number.isNaN(Number(actual));
      case 'isDateTime':
        return !Number.isNaN(Date.parse(actual));
      case 'matchesRegex':
        return compileJavaRegex(argument).find(actual) !== undefined;
      default:
        return expected === actual;
    }
  }

  function attributesMatch(expected: Element, actual: Element): boolean {
    const expectedAttributes = getAttributes(expected);
    const actualValues = new Map(
      getAttributes(actual).map((attribute) => [getName(attribute), attribute.value]),
    );
    if (expectedAttributes.length !== actualValues.size && !ignoresAttributeCount) return false;
    return expectedAttributes.every((attribute) => {
      const value = actualValues.get(getName(attribute));
      return value !== undefined && textMatches(attribute.value, value, 'ATTR_VALUE');
    });
  }

  function childrenMatch(expected: Element, actual: Element): boolean {
    const expectedChildren = getSortedChildren(expected);
    const actualChildren = getSortedChildren(actual);
    if (expectedChildren.length !== actualChildren.length) return false;
    if (ignoresOrder) {
      const tests = expectedChildren.map(
        (child) => (other: Element) => elementsMatch(child, other),
      );
      return canPairUp(tests, actualChildren);
    }
    return expectedChildren.every((child, i) => elementsMatch(child, actualChildren[i] as Element));
  }

  function elementsMatch(expected: Element, actual: Element): boolean {
    return (
      getName(expected) === getName(actual) &&
      attributesMatch(expected, actual) &&
      textMatches(getOwnText(expected), getOwnText(actual), 'TEXT_VALUE') &&
      childrenMatch(expected, actual)
    );
  }

  return (text) => {
    const actualRoot = parseXml(text)?.documentElement;
    return actualRoot ? elementsMatch(expectedRoot, actualRoot) : false;
  };
}
