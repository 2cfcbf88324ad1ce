import { asString, isObject, type JsonObject } from '../../base/json.ts';
import { escapeMarkup } from '../../base/markup.ts';
import type { Outline } from '../schema/outline.ts';

const xmlOf = (outline: Outline): JsonObject => outline.find('xml') ?? {};
const textOf = (value: unknown): string => escapeMarkup(value === null ? '' : String(value));

function qualifiedName(xml: JsonObject, fallback: string): string {
  const legal = (name: string): string =>
    name.replace(/[^\p{L}\p{N}_.:-]/gu, '_').replace(/^(?![\p{L}_])/u, '_');
  const name = legal(asString(xml.name) ?? fallback);
  return xml.prefix ? `${legal(String(xml.prefix))}:${name}` : name;
}

function namespaceOf({ namespace, prefix }: JsonObject): string[] {
  return namespace
    ? [
        ` ${qualifiedName({ prefix: prefix && 'xmlns' }, String(prefix ?? 'xmlns'))}="${textOf(namespace)}"`,
      ]
    : [];
}

function element(value: unknown, outline: Outline, fallbackName: string, isRoot = false): string {
  const xml = xmlOf(outline);
  const name = qualifiedName(xml, fallbackName);
  const attributes = new Set(namespaceOf(xml));
  let content = typeof value === 'object' ? '' : textOf(value);
  if (Array.isArray(value)) {
    const isWrapped = isRoot || xml.wrapped === true || xml.nodeType === 'element';
    const itemName = isRoot
      ? 'item'
      : isWrapped
        ? (asString(xml.name) ?? fallbackName)
        : fallbackName;
    content = value.map((item, i) => element(item, outline.item(i), itemName)).join('');
    if (!isWrapped) return content;
  }
  for (const [key, child] of Object.entries(isObject(value) ? value : {})) {
    const childXml = xmlOf(outline.property(key));
    if (childXml.attribute === true || childXml.nodeType === 'attribute') {
      for (const text of [
        ...namespaceOf(childXml),
        ` ${qualifiedName(childXml, key)}="${textOf(child)}"`,
      ])
        attributes.add(text);
    } else if (
      childXml['x-text'] === true ||
      childXml.nodeType === 'text' ||
      childXml.nodeType === 'cdata'
    )
      content += textOf(child);
    else content += element(child, outline.property(key), key);
  }
  return `<${name}${[...attributes].join('')}>${content}</${name}>`;
}

/** Writes a value as its schema's `xml` keywords say. As in Prism, a root with no name of its own is `xml`. */
export const toXml = (value: unknown, outline: Outline): string =>
  element(value, outline, 'xml', true);
