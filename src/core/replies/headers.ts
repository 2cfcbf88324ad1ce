import { stringifyJson } from '../../base/json.ts';
import { hashText } from '../../base/random.ts';
import { writeText } from '../codecs/write-styles.ts';
import type { Parameter } from '../contract/model.ts';
import { getGenerator } from '../generate/generate.ts';
import type { GenerateSettings } from '../generate/run.ts';
import { bodyKind } from '../http/media-type.ts';
import { isHeaderName, toHeaderValue } from '../http/message.ts';
import { compress } from '../platform/content-encoding.ts';

/** These frame the message, and a made-up value would break it. */
const FRAMING = /^(content-length|transfer-encoding|connection|keep-alive|trailer|upgrade)$/i;

function textOf(header: Parameter, settings: GenerateSettings, seed: number): string {
  const { name, schema, examples, mediaType } = header;
  const example = settings.vocabulary && schema ? undefined : examples[0];
  const usual = { ...settings, shape: undefined };
  const value = example
    ? example.value
    : schema
      ? getGenerator(
          schema,
          'response',
          name.replace(/location$/i, 'itemUrl'),
        )(usual, hashText(name, seed))
      : 'string';
  return toHeaderValue(
    bodyKind(mediaType ?? '') === 'json'
      ? stringifyJson(value)
      : writeText(name, value, header, String),
  );
}

/** The documented headers of a response. If one of them says that the body is compressed, it is made so. */
export function withDocumentedHeaders(
  documented: readonly Parameter[],
  bytes: Uint8Array,
  settings: GenerateSettings,
  seed: number,
): { headers: string[]; body: Uint8Array } {
  const headers: string[] = [];
  let body = bytes;
  for (const header of documented) {
    if (FRAMING.test(header.name) || !isHeaderName(header.name)) continue;
    const text = textOf(header, settings, seed);
    if (header.name.toLowerCase() === 'content-encoding') {
      // Where it may be left out it is, because not every client can decompress.
      const compressed = header.required && bytes.length > 0 ? compress(bytes, text) : undefined;
      body = compressed ?? bytes;
      if (header.required) headers.push(header.name, compressed ? text : 'identity');
    } else headers.push(header.name, text);
  }
  return { headers, body };
}
