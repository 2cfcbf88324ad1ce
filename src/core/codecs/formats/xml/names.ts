// Reads OpenAPI's XML Object, which says how a value maps to nodes (OpenAPI 3.2, section 4.26).
import { asString, type JsonObject } from '../../../../base/json.ts';
import { memoize } from '../../../../base/memo.ts';
import type { Outline } from '../../../schema/outline.ts';
import { type Schema, withAllOf } from '../../../schema/schema.ts';
import { isNullSchema } from '../../../schema/visibility.ts';

export type NodeType = 'element' | 'attribute' | 'text' | 'cdata' | 'none';

export interface XmlSettings {
  name?: string;
  /** The name of the reusable schema, which a root element takes if it has no name of its own. */
  schemaName?: string;
  prefix?: string;
  namespace?: string;
  /**
   * Undefined leaves it to the value: a list has no node of its own, and all else is an element.
   */
  nodeType?: NodeType;
}

const NODE_TYPES: readonly NodeType[] = ['element', 'attribute', 'text', 'cdata', 'none'];

function readNodeType(xml: JsonObject): NodeType | undefined {
  if (xml.attribute === true) return 'attribute';
  if (xml.wrapped === true) return 'element';
  if (xml['x-text'] === true) return 'text';
  return NODE_TYPES.find((nodeType) => nodeType === xml.nodeType);
}

/** Lists a schema with the parts that are written inside it, and without the parents it extends. */
function listOwnParts(schema: Schema): Schema[] {
  const parts = new Set([schema]);
  // The loop also visits the parts that it adds.
  for (const { rules } of parts) {
    for (const part of rules.allOf ?? []) {
      if (part.source.pointer.startsWith(`${schema.source.pointer}/`)) parts.add(part);
    }
  }
  return [...parts];
}

export const getXmlSettings = memoize(({ schemas }: Outline): XmlSettings => {
  // `anyOf: [Pet, null]` is how a generator makes a reference nullable.
  const [first] = schemas;
  const branches = (first?.rules.oneOf ?? first?.rules.anyOf ?? []).filter(
    (branch) => !isNullSchema(branch),
  );
  const described = branches.length === 1 ? [...schemas, ...branches] : schemas;
  const own = described.flatMap(listOwnParts);
  const mostSpecificLast = [...new Set([...own, ...withAllOf(described)])].reverse();
  const xml: JsonObject = Object.assign({}, ...mostSpecificLast.map(({ rules }) => rules.xml));
  return {
    name: asString(xml.name),
    schemaName: withAllOf(described).find(({ name }) => name)?.name,
    prefix: asString(xml.prefix),
    namespace: asString(xml.namespace),
    nodeType: readNodeType(xml),
  };
});

/** Replaces what a name cannot have (XML 1.0, section 2.3). */
export const toXmlName = (name: string): string =>
  name.replace(/[^\p{L}\p{N}_.:-]/gu, '_').replace(/^(?![\p{L}_])/u, '_');

/** Turns `atom:link` into `link`. */
export const toLocalName = (name: string): string => name.slice(name.lastIndexOf(':') + 1);
