import type { Parameter } from '../contract/model.ts';
import { compressors } from '../http/content-encoding.ts';
import { stringifyJson } from '../http/json.ts';
import { kindOf } from '../http/media-type.ts';
import { isHeaderName, toHeaderValue } from '../http/message.ts';
import { generatorOf } from '../schema/generate/generate.ts';
import { hashText } from '../schema/generate/random.ts';
import type { GenerateSettings } from '../schema/generate/run.ts';
import { writeText } from './write-styles.ts';

/** These frame the message, and a made-up value would break it. */
const FRAMING = /^(content-length|transfer-encoding|connection|keep-alive|trailer|upgrade)$/i;

function textOf(header: Parameter, settings: GenerateSettings, seed: number): string {
  const { name, schema, examples, mediaType } = header;
  const example = settings.vocabulary && schema ? undefined : examples[0];
  const usual = { ...settings, shape: undefined };
  const value = example
    ? example.value
    : schema
      ? generatorOf(schema, 'response', name.replace(/location$/i, 'itemUrl'))(usual, hashText(name, seed))
      : 'string';
  return toHeaderValue(
    kindOf(mediaType ?? '') === 'json' ? stringifyJson(value) : writeText(name, value, header, String),
  );
}

/** The documented headers of a response. If one of them says that the body is compressed, it is made so. */
export function withDocumentedHeaders(
  documented: readonly Parameter[],
  bytes: Buffer,
  settings: GenerateSettings,
  seed: number,
): { headers: string[]; body: Buffer } {
  const headers: string[] = [];
  let body = bytes;
  for (const header of documented) {
    if (FRAMING.test(header.name) || !isHeaderName(header.name)) continue;
    const text = textOf(header, settings, seed);
    if (header.name.toLowerCase() === 'content-encoding') {
      // Where it may be left out it is, because not every client can decompress.
      const compress = header.required && bytes.length > 0 ? compressors.get(text) : undefined;
      if (compress) body = compress(bytes);
      if (header.required) headers.push(header.name, compress ? text : 'identity');
    } else headers.push(header.name, text);
  }
  return { headers, body };
}
