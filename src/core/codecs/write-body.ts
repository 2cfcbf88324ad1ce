import { encodeUtf8 } from '../../base/bytes.ts';
import type { Media } from '../contract/model.ts';
import { findCodec } from './codecs.ts';

/**
 * Writes a value in a media type. Except in JSON, a string that the spec's author wrote, or that
 * looks like markup, is taken to be in that type already.
 */
export function writeBody(
  value: unknown,
  media: Media,
  type: string,
  isAuthored: boolean,
): { bytes: Uint8Array; contentType: string } {
  const codec = findCodec(type);
  const isVerbatim =
    typeof value === 'string' && !codec.encodesStrings && (isAuthored || value[0] === '<');
  const encoded = isVerbatim ? value : codec.encode(value, media, type);
  const bytes = typeof encoded === 'string' ? encodeUtf8(encoded) : encoded;
  if (codec.encodedContentType && !isVerbatim) {
    return { bytes, contentType: codec.encodedContentType(type) };
  }
  // Only ASCII text has as many UTF-8 bytes as characters.
  const isAscii = bytes.length === encoded.length;
  const needsCharset = codec.declaresCharset && !isAscii && !/charset/i.test(type);
  return { bytes, contentType: needsCharset ? `${type}; charset=utf-8` : type };
}
