import { DocumentSyntaxError } from '../../../base/documents/layout.ts';
import { parseYaml, stringifyYaml } from '../../../base/documents/yaml.ts';
import { MAX_NESTING, nestsDeeperThan } from '../../../base/json.ts';
import { decodeCharset } from '../../http/media-type.ts';
import { getOutline } from '../../schema/outline.ts';
import type { BodyCodec } from '../body-codec.ts';

/** The parser's message may quote the text, which may hold a credential. Only its line is kept. */
function decodeYaml(text: string): unknown {
  try {
    const { value = null } = parseYaml(text);
    // An alias can make a value contain itself, which this finds too.
    if (nestsDeeperThan(value, MAX_NESTING)) throw new RangeError();
    return value;
  } catch (error) {
    if (error instanceof DocumentSyntaxError) {
      throw new SyntaxError(`a syntax error on line ${error.line}`);
    }
    if (!(error instanceof RangeError)) throw error;
    throw new SyntaxError(`YAML that is nested more than ${MAX_NESTING} levels deep`);
  }
}

/** Handles `application/yaml` (RFC 9512) and its older names. */
export const yamlCodec: BodyCodec = {
  description: 'one YAML document',
  matches: (essence) => /[/+-]ya?ml$/.test(essence),
  decode(bytes, contentType, { schema }) {
    const text = decodeCharset(bytes, contentType);
    const { types } = getOutline(schema);
    // A string schema describes the text itself, which may hold several documents.
    return types.size === 0 || types.has('string') ? text : decodeYaml(text);
  },
  encode: (value) => stringifyYaml(value),
  declaresCharset: true,
};
