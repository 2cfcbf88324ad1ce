import { SaxesParser } from 'saxes';
import { MAX_NESTING } from '../../../../base/json.ts';
import { toLocalName } from './names.ts';

/** Names are local: a prefix is the sender's choice, and namespaces are not compared. */
export interface XmlElement {
  name: string;
  attributes: Map<string, string>;
  children: XmlElement[];
  /** All the text and CDATA directly inside the element. */
  text: string;
  isNil: boolean;
}

/** These attributes belong to XML itself, and not to the data. */
const XML_OWN_ATTRIBUTE = /^xmlns(:|$)|^xsi:|:(nil|schemaLocation)$/;

function createElement(name: string, written: Record<string, string>): XmlElement {
  const entries = Object.entries(written);
  const data = entries.filter(([key]) => !XML_OWN_ATTRIBUTE.test(key));
  return {
    name: toLocalName(name),
    attributes: new Map(data.map(([key, value]) => [toLocalName(key), value])),
    children: [],
    text: '',
    isNil: entries.some(([key, value]) => key.endsWith(':nil') && /^(true|1)$/.test(value)),
  };
}

/**
 * Returns the root element. The parser loads no DTD and expands no entity but XML's own five. The
 * message of its SyntaxError has only a position, because the text may hold a credential.
 */
export function parseXmlTree(text: string): XmlElement {
  const document = createElement('', {});
  const open = [document];
  const parser = new SaxesParser();
  const addText = (piece: string): void => {
    (open.at(-1) as XmlElement).text += piece;
  };
  parser.on('opentag', ({ name, attributes }) => {
    if (open.length > MAX_NESTING) {
      throw new SyntaxError(`XML that is nested more than ${MAX_NESTING} levels deep`);
    }
    const element = createElement(name, attributes);
    open.at(-1)?.children.push(element);
    open.push(element);
  });
  parser.on('closetag', () => open.pop());
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('error', () => {
    throw new SyntaxError(`a syntax error on line ${parser.line}, column ${parser.column}`);
  });
  parser.write(text.trimStart()).close();
  return document.children[0] as XmlElement;
}
