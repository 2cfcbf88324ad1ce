import { isObject } from '../../../../base/json.ts';
import { escapeMarkup, toLegalXml } from '../../../../base/markup.ts';
import { getOutline, type Outline } from '../../../schema/outline.ts';
import { accepts } from '../../../schema/validator.ts';
import { scalarText } from '../../write-styles.ts';
import { getXmlSettings, toXmlName, type XmlSettings } from './names.ts';

/** As in Prism, a root element whose schema has no name is called `xml`. */
const DEFAULT_ROOT_NAME = 'xml';
const DEFAULT_ITEM_NAME = 'item';
const XSI_NAMESPACE = 'http://www.w3.org/2001/XMLSchema-instance';

/** An element while it is being written. */
interface Element {
  attributes: Map<string, string>;
  content: string;
}

/** A parser would turn a plain carriage return into a line feed (XML 1.0, section 2.11). */
const escapeText = (text: string): string => escapeMarkup(text).replaceAll('\r', '&#13;');

const escapeAttribute = (text: string): string =>
  escapeText(text).replace(/[\t\n]/g, (char) => `&#${char.charCodeAt(0)};`);

const toCdata = (text: string): string =>
  `<![CDATA[${toLegalXml(text).replaceAll(']]>', ']]]]><![CDATA[>')}]]>`;

function qualify(name: string, { prefix }: XmlSettings): string {
  return prefix ? `${toXmlName(prefix)}:${toXmlName(name)}` : toXmlName(name);
}

function declareNamespace({ attributes }: Element, { namespace, prefix }: XmlSettings): void {
  if (namespace) attributes.set(prefix ? `xmlns:${toXmlName(prefix)}` : 'xmlns', namespace);
}

/** The branches of a union may each have a name of their own. */
function getSettingsForValue(value: unknown, outline: Outline): XmlSettings {
  const settings = getXmlSettings(outline);
  const branches = outline.find('oneOf') ?? outline.find('anyOf');
  if (settings.name !== undefined || !branches) return settings;
  const branch = branches.find((candidate) => accepts(candidate, value, 'response'));
  const { name, schemaName = settings.schemaName } = getXmlSettings(getOutline(branch));
  return { ...settings, name, schemaName };
}

/** Writes the properties of an object, the items of a list, or a text into an element. */
function writeContent(element: Element, value: unknown, outline: Outline, itemName: string): void {
  if (Array.isArray(value)) {
    for (const [i, item] of value.entries()) writeItem(element, item, outline.item(i), itemName);
  } else if (isObject(value)) {
    for (const [key, child] of Object.entries(value)) {
      if (child !== undefined) writeNode(element, child, outline.property(key), key);
    }
  } else {
    element.content += escapeText(scalarText(value));
  }
}

/** A list inside a list needs an element of its own, or their items would run together. */
function writeItem(parent: Element, item: unknown, outline: Outline, name: string): void {
  if (Array.isArray(item)) parent.content += writeElement(item, outline, name);
  else writeNode(parent, item, outline, name);
}

function writeNode(parent: Element, value: unknown, outline: Outline, inferredName: string): void {
  const settings = getXmlSettings(outline);
  const nodeType = settings.nodeType ?? (Array.isArray(value) ? 'none' : 'element');
  // Only an element can say that it is null, so any other node is left out.
  if (value === null && nodeType !== 'element') return;
  if (nodeType === 'element') {
    parent.content += writeElement(value, outline, inferredName);
  } else if (nodeType === 'attribute') {
    if (settings.prefix) declareNamespace(parent, settings);
    parent.attributes.set(qualify(settings.name ?? inferredName, settings), scalarText(value));
  } else if (nodeType === 'cdata') {
    parent.content += toCdata(scalarText(value));
  } else {
    writeContent(parent, value, outline, inferredName);
  }
}

function writeElement(
  value: unknown,
  outline: Outline,
  inferredName: string,
  itemName?: string,
): string {
  const settings = getSettingsForValue(value, outline);
  const localName = settings.name ?? inferredName;
  const element: Element = { attributes: new Map(), content: '' };
  declareNamespace(element, settings);
  if (value === null) element.attributes.set('xmlns:xsi', XSI_NAMESPACE).set('xsi:nil', 'true');
  else writeContent(element, value, outline, itemName ?? localName);
  const name = qualify(localName, settings);
  const attributes = [...element.attributes].map(
    ([key, text]) => ` ${key}="${escapeAttribute(text)}"`,
  );
  return `<${name}${attributes.join('')}>${element.content}</${name}>`;
}

/** A document has one root element, so even a list or a text gets one. */
export function writeXml(value: unknown, outline: Outline): string {
  const rootName = getSettingsForValue(value, outline).schemaName ?? DEFAULT_ROOT_NAME;
  const itemName = getXmlSettings(outline.item()).schemaName ?? DEFAULT_ITEM_NAME;
  return writeElement(value, outline, rootName, itemName);
}
