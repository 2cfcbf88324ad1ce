import type { Fields } from '../../../base/fields.ts';
import { compileJavaRegex } from '../java/regex.ts';
import { attributesOf, type Element, isElement, parseXml } from '../java/xml.ts';
import { canPairUp } from './equal-json.ts';

const ownText = (element: Element): string =>
  [...element.childNodes]
    .flatMap((node) => (node.nodeType === 3 || node.nodeType === 4 ? (node.nodeValue ?? '') : []))
    .join('')
    .trim();
const elementsIn = (element: Element): Element[] => [...element.childNodes].filter(isElement);

/** Comments, prefixes, the order of attributes and the order of differently named siblings do not count. */
export function compileEqualXml(fields: Fields): (text: string) => boolean {
  const root =
    fields.compile('equalToXml', (text) => parseXml(text)?.documentElement) ??
    fields.fail('equalToXml', '"equalToXml" must be XML');
  const exempt = fields.texts('exemptedComparisons');
  const ignoresNamespaces =
    fields.value.namespaceAwareness === 'NONE' || exempt.includes('NAMESPACE_URI');
  const [opening, closing] = [
    fields.text('placeholderOpeningDelimiterRegex') ?? '\\$\\{',
    fields.text('placeholderClosingDelimiterRegex') ?? '\\}',
  ];
  const placeholder = fields.flag('enablePlaceholders')
    ? compileJavaRegex(`^(?:${opening})\\s*xmlunit\\.(\\w+)(?:\\((.*)\\))?\\s*(?:${closing})$`)
    : undefined;
  const nameOf = ({
    namespaceURI,
    localName,
  }: {
    namespaceURI: string | null;
    localName: string | null;
  }): string => `${ignoresNamespaces ? '' : (namespaceURI ?? '')} ${localName}`;

  const sameText = (expected: string, actual: string | undefined, comparison: string): boolean => {
    const [kind, argument] = placeholder?.find(expected)?.slice(-2) ?? [];
    if (actual === undefined || exempt.includes(comparison) || kind === 'ignore')
      return actual !== undefined;
    if (kind === 'isNumber' || kind === 'isDateTime')
      return !Number.isNaN(kind === 'isNumber' ? Number(actual || NaN) : Date.parse(actual));
    return kind === 'matchesRegex'
      ? compileJavaRegex(argument ?? '').find(actual) !== undefined
      : expected === actual;
  };

  const same = (expected: Element, actual: Element): boolean => {
    const given = new Map(
      attributesOf(actual).map((attribute) => [nameOf(attribute), attribute.value]),
    );
    const attributes = attributesOf(expected);
    const [wanted, found] = [expected, actual].map((element) =>
      elementsIn(element).sort((a, b) => nameOf(a).localeCompare(nameOf(b))),
    ) as [Element[], Element[]];
    return (
      nameOf(expected) === nameOf(actual) &&
      (attributes.length === given.size || exempt.includes('ELEMENT_NUM_ATTRIBUTES')) &&
      attributes.every((attribute) =>
        sameText(attribute.value, given.get(nameOf(attribute)), 'ATTR_VALUE'),
      ) &&
      sameText(ownText(expected), ownText(actual), 'TEXT_VALUE') &&
      wanted.length === found.length &&
      (fields.flag('ignoreOrderOfSameNode')
        ? canPairUp(
            wanted.map((one) => (other: Element) => same(one, other)),
            found,
          )
        : wanted.every((one, i) => same(one, found[i] as Element)))
    );
  };

  return (text) => {
    const actual = parseXml(text)?.documentElement;
    return Boolean(actual) && same(root, actual as Element);
  };
}
