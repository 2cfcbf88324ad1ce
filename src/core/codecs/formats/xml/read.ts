// XML has no types and no lists, so the schema says how each element is read.
import { type JsonObject, setOwn } from '../../../../base/json.ts';
import { addField } from '../../../http/url-encoding.ts';
import { getOutline, type Outline } from '../../../schema/outline.ts';
import { withAllOf } from '../../../schema/schema.ts';
import { coerceToFit } from '../../coerce.ts';
import { getXmlSettings, toLocalName, toXmlName } from './names.ts';
import type { XmlElement } from './parse.ts';

/** The nodes of an element that no property has taken yet. */
interface Remaining {
  attributes: Map<string, string>;
  children: Map<string, XmlElement[]>;
  text: string;
}

/** XML Schema writes a boolean as a digit too. */
const DIGIT_BOOLEANS = new Map([
  ['1', true],
  ['0', false],
]);

function readText(text: string, outline: Outline): unknown {
  const { types } = outline;
  if (types.has('string')) return coerceToFit(text, outline);
  const value = coerceToFit(text.trim(), outline);
  return typeof value === 'string' && types.has('boolean')
    ? (DIGIT_BOOLEANS.get(value) ?? value)
    : value;
}

function take<Node>(nodes: Map<string, Node>, name: string): Node | undefined {
  const localName = toLocalName(toXmlName(name));
  const node = nodes.get(localName);
  nodes.delete(localName);
  return node;
}

/** Lists the names that an element may have. Each branch of a union may bring its own. */
function listElementNames(outline: Outline, inferredName: string): string[] {
  const { name } = getXmlSettings(outline);
  if (name !== undefined) return [name];
  const branches = outline.find('oneOf') ?? outline.find('anyOf') ?? [];
  return [
    inferredName,
    ...branches.flatMap((branch) => getXmlSettings(getOutline(branch)).name ?? []),
  ];
}

const takeElements = (remaining: Remaining, names: string[]): XmlElement[] =>
  names.flatMap((name) => take(remaining.children, name) ?? []);

/** An element that is repeated where the schema wants one value becomes a list, and so fails. */
function readElements(elements: XmlElement[], outline: Outline): unknown {
  const values = elements.map((element) => readElement(element, outline));
  return values.length > 1 ? values : values[0];
}

/** Reads a list whose items stand directly in the parent, with no element around them. */
function readUnwrappedList(remaining: Remaining, key: string, outline: Outline): unknown {
  // The name of such a list has no effect, but generators put the items' name there.
  const names = [...listElementNames(outline.item(), key), getXmlSettings(outline).name ?? key];
  const elements = takeElements(remaining, names);
  if (elements.length === 0) return undefined;
  if (elements.length === 1 && elements[0]?.isNil && !allowsNull(outline.item())) return null;
  return elements.map((element, i) => readElement(element, outline.item(i)));
}

const allowsNull = ({ types, members }: Outline): boolean =>
  types.has('null') || members.some(({ rules }) => rules.nullable);

/** Returns undefined if the element has no node for the property. */
function readProperty(
  remaining: Remaining,
  key: string,
  outline: Outline,
  enclosing: Outline[],
): unknown {
  const { name = key, nodeType } = getXmlSettings(outline);
  if (nodeType === 'attribute') {
    const text = take(remaining.attributes, name);
    return text === undefined ? undefined : readText(text, outline);
  }
  if (outline.types.has('array') && nodeType !== 'element') {
    return readUnwrappedList(remaining, key, outline);
  }
  if (nodeType === 'none' && outline.types.has('object')) {
    const inner = enclosing.includes(outline) ? {} : readProperties(remaining, outline, enclosing);
    return Object.keys(inner).length > 0 ? inner : undefined;
  }
  if (nodeType === 'text' || nodeType === 'cdata' || nodeType === 'none') {
    const { text } = remaining;
    remaining.text = '';
    return text.trim() === '' ? undefined : readText(text, outline);
  }
  return readElements(takeElements(remaining, listElementNames(outline, key)), outline);
}

/** An empty list, an empty text and a null attribute leave no node, so absence stands for them. */
function readAbsence(outline: Outline): unknown {
  const { nodeType } = getXmlSettings(outline);
  if (nodeType === 'attribute') return allowsNull(outline) ? null : undefined;
  if (nodeType === 'element') return undefined;
  if (outline.types.has('array')) return [];
  if (nodeType === undefined) return undefined;
  return outline.types.has('object') ? {} : '';
}

function readProperties(remaining: Remaining, outline: Outline, enclosing: Outline[]): JsonObject {
  const required = withAllOf(outline.schemas).flatMap(({ rules }) => rules.required ?? []);
  const object: JsonObject = {};
  for (const key of outline.propertyNames) {
    const property = outline.property(key);
    let value = readProperty(remaining, key, property, [...enclosing, outline]);
    const isAlwaysSent =
      required.includes(key) && !property.find('readOnly') && !property.find('writeOnly');
    if (value === undefined && isAlwaysSent) value = readAbsence(property);
    if (value !== undefined) setOwn(object, key, value);
  }
  return object;
}

function readObject(element: XmlElement, outline: Outline): JsonObject {
  const children = new Map<string, XmlElement[]>();
  for (const child of element.children) addField(children, child.name, child);
  const remaining = { attributes: new Map(element.attributes), children, text: element.text };
  const object = readProperties(remaining, outline, []);

  // A node of the wrong kind must not pass for the property of the same name.
  const toKey = (name: string, marked: string): string =>
    outline.propertyNames.has(name) ? marked : name;
  for (const [name, text] of remaining.attributes) {
    const key = toKey(name, `@${name}`);
    setOwn(object, key, readText(text, outline.property(key)));
  }
  for (const [name, elements] of remaining.children) {
    const key = toKey(name, `<${name}>`);
    const property = outline.property(key);
    const isList = property.types.has('array') && getXmlSettings(property).nodeType !== 'element';
    const items = (): unknown[] => elements.map((item, i) => readElement(item, property.item(i)));
    setOwn(object, key, isList ? items() : readElements(elements, property));
  }
  return object;
}

export function readElement(element: XmlElement, outline: Outline): unknown {
  if (element.isNil) return null;
  const { children, attributes, text } = element;
  const { types, isStructured } = outline;
  const hasText = text.trim() !== '';
  if (types.has('array') && (children.length > 0 || (isStructured && !hasText))) {
    return children.map((child, i) => readElement(child, outline.item(i)));
  }
  if (children.length > 0) return readObject(element, outline);
  if (!types.has('object')) return readText(text, outline);
  const takesText = [...outline.propertyNames].some((key) =>
    /^(text|cdata|none)$/.test(getXmlSettings(outline.property(key)).nodeType ?? ''),
  );
  const isObject = hasText ? takesText : isStructured || attributes.size > 0;
  return isObject ? readObject(element, outline) : readText(text, outline);
}
