import { asString, isObject, type JsonObject } from '../../../base/json.ts';
import { escapeMarkup } from '../../../base/markup.ts';
import { getOutline, type Outline } from '../../schema/outline.ts';
import type { BodyCodec } from '../body-codec.ts';

/** As in Prism, a root element with no name of its own is called `xml`. */
const DEFAULT_ROOT_NAME = 'xml';

/** Returns OpenAPI's XML Object for a schema. */
const getXmlObject = (outline: Outline): JsonObject => outline.find('xml') ?? {};

const escapeValue = (value: unknown): string => escapeMarkup(value === null ? '' : String(value));

const isAttribute = (xml: JsonObject): boolean =>
  xml.attribute === true || xml.nodeType === 'attribute';

const isTextNode = (xml: JsonObject): boolean =>
  xml['x-text'] === true || xml.nodeType === 'text' || xml.nodeType === 'cdata';

function toXmlName(name: string): string {
  return name.replace(/[^\p{L}\p{N}_.:-]/gu, '_').replace(/^(?![\p{L}_])/u, '_');
}

function qualifiedName(xml: JsonObject, fallback: string): string {
  const name = toXmlName(asString(xml.name) ?? fallback);
  return xml.prefix ? `${toXmlName(String(xml.prefix))}:${name}` : name;
}

function declareNamespace(attributes: Set<string>, { namespace, prefix }: JsonObject): void {
  if (!namespace) return;
  const name = prefix ? `xmlns:${toXmlName(String(prefix))}` : 'xmlns';
  attributes.add(` ${name}="${escapeValue(namespace)}"`);
}

function writeItems(items: unknown[], outline: Outline, itemName: string): string {
  return items.map((item, i) => writeElement(item, outline.item(i), itemName)).join('');
}

function writeElement(
  value: unknown,
  outline: Outline,
  fallbackName: string,
  isRoot = false,
): string {
  const xml = getXmlObject(outline);
  const attributes = new Set<string>();
  declareNamespace(attributes, xml);

  let content = '';
  if (Array.isArray(value)) {
    // A document has one root element, so an array at the root is always wrapped.
    const isWrapped = isRoot || xml.wrapped === true || xml.nodeType === 'element';
    if (!isWrapped) return writeItems(value, outline, fallbackName);
    const itemName = isRoot ? 'item' : (asString(xml.name) ?? fallbackName);
    content = writeItems(value, outline, itemName);
  } else if (isObject(value)) {
    for (const [key, child] of Object.entries(value)) {
      const childOutline = outline.property(key);
      const childXml = getXmlObject(childOutline);
      if (isAttribute(childXml)) {
        declareNamespace(attributes, childXml);
        attributes.add(` ${qualifiedName(childXml, key)}="${escapeValue(child)}"`);
      } else if (isTextNode(childXml)) {
        content += escapeValue(child);
      } else {
        content += writeElement(child, childOutline, key);
      }
    }
  } else {
    content = escapeValue(value);
  }

  const name = qualifiedName(xml, fallbackName);
  return `<${name}${[...attributes].join('')}>${content}</${name}>`;
}

/** XML is written as the schema's `xml` keywords say. It is not checked. */
export const xmlCodec: BodyCodec = {
  description: 'XML',
  matches: (_, kind) => kind === 'xml',
  encode: (value, { schema }) => writeElement(value, getOutline(schema), DEFAULT_ROOT_NAME, true),
};
