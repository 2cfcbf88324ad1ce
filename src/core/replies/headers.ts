import { stringifyJson } from '../../base/json.ts';
import { hashText } from '../../base/random.ts';
import { writeText } from '../codecs/write-styles.ts';
import type { Parameter } from '../contract/model.ts';
import { getGenerator } from '../generate/generate.ts';
import type { GenerateSettings } from '../generate/run.ts';
import { bodyKind } from '../http/media-type.ts';
import { isHeaderName, toHeaderValue } from '../http/message.ts';
import { compress } from '../platform/content-encoding.ts';
import { accepts } from '../schema/validator.ts';
import { getStandardValue } from './standard-headers.ts';

/** These headers frame the message, so a generated value would break it. */
const FRAMING_HEADER =
  /^(content-length|transfer-encoding|connection|keep-alive|trailer|upgrade)$/i;

function chooseValue(header: Parameter, settings: GenerateSettings, seed: number): unknown {
  const { name, schema, examples } = header;
  const prefersSchema = settings.vocabulary && schema;
  const example = prefersSchema ? undefined : examples[0];
  if (example) return example.spelling ?? example.value;
  const standard = getStandardValue(name, seed);
  const hasOwnValue = (schema?.rules.examples ?? schema?.rules.default) !== undefined;
  const suitsSchema = !schema || (!hasOwnValue && accepts(schema, standard, 'response'));
  if (standard !== undefined && suitsSchema) return standard;
  if (!schema) return 'string';
  // The generator goes by names, and a Location header holds a URL, not a place.
  const generate = getGenerator(schema, 'response', name.replace(/location$/i, 'itemUrl'));
  // A preferred shape applies to the body only.
  return generate({ ...settings, shape: undefined }, hashText(name, seed));
}

function formatValue(header: Parameter, value: unknown): string {
  const isJson = bodyKind(header.mediaType ?? '') === 'json';
  const text = isJson ? stringifyJson(value) : writeText(header.name, value, header, String);
  return toHeaderValue(text);
}

/** Makes the documented headers of a response, and compresses the body if they require that. */
export function withDocumentedHeaders(
  documented: readonly Parameter[],
  bytes: Uint8Array,
  settings: GenerateSettings,
  seed: number,
): { headers: string[]; body: Uint8Array } {
  const headers: string[] = [];
  let body = bytes;
  for (const header of documented) {
    if (FRAMING_HEADER.test(header.name) || !isHeaderName(header.name)) continue;
    const value = chooseValue(header, settings, seed);
    // Cookies cannot be joined with commas (RFC 9110, section 5.3).
    if (header.name.toLowerCase() === 'set-cookie' && Array.isArray(value)) {
      for (const cookie of value) headers.push(header.name, formatValue(header, cookie));
      continue;
    }
    const text = formatValue(header, value);
    if (header.name.toLowerCase() !== 'content-encoding') {
      headers.push(header.name, text);
      continue;
    }
    // An optional encoding is left out, because not every client can decompress.
    const compressed = header.required && bytes.length > 0 ? compress(bytes, text) : undefined;
    body = compressed ?? bytes;
    if (header.required) headers.push(header.name, compressed ? text : 'identity');
  }
  return { headers, body };
}
