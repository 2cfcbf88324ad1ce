import { decodeLatin1, decodeUtf16 } from '../../../../base/bytes.ts';
import { decodeCharset } from '../../../http/media-type.ts';
import { getOutline } from '../../../schema/outline.ts';
import type { BodyCodec } from '../../body-codec.ts';
import { getXmlSettings, toLocalName, toXmlName } from './names.ts';
import { parseXmlTree } from './parse.ts';
import { readElement } from './read.ts';
import { writeXml } from './write.ts';

/**
 * A byte-order mark decides, then the Content-Type, then the declaration (RFC 7303, section 3.2).
 */
function decodeXmlText(bytes: Uint8Array, contentType: string): string {
  const start = decodeLatin1(bytes.subarray(0, 200));
  if (/^(\xfe\xff|\xff\xfe)/.test(start)) return decodeUtf16(bytes, start[0] === '\xfe').slice(1);
  const declared = /^<\?xml[^>]*\sencoding=["']([\w.-]+)/.exec(start)?.[1];
  // .NET declares UTF-16 for text that it then sends as UTF-8.
  const usesDeclared = declared && !/^utf/i.test(declared) && !/charset/i.test(contentType);
  return decodeCharset(bytes, usesDeclared ? `${contentType}; charset=${declared}` : contentType);
}

/** XML is read and written as the schema's `xml` keywords say. */
export const xmlCodec: BodyCodec = {
  description: 'XML',
  matches: (_, kind) => kind === 'xml',
  decode(bytes, contentType, { schema }, reporter) {
    const outline = getOutline(schema);
    const text = decodeXmlText(bytes, contentType);
    const { name } = getXmlSettings(outline);
    // A string with no name of its own describes the whole document.
    if (outline.types.has('string') && name === undefined) return text;
    const root = parseXmlTree(text);
    if (outline.types.size === 0) return undefined;
    if (name !== undefined && root.name !== toLocalName(toXmlName(name))) {
      const found = `<${root.name.slice(0, 80)}>`;
      reporter.add('syntax', ['body'], `the root element <${name}>`, found, schema?.source);
    }
    return readElement(root, outline);
  },
  encode: (value, { schema }) => writeXml(value, getOutline(schema)),
};
