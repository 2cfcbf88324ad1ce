import { bodyKind, mediaEssence } from '../http/media-type.ts';
import type { BodyCodec } from './body-codec.ts';
import { binaryCodec } from './formats/binary.ts';
import { csvCodec } from './formats/csv.ts';
import { fileCodec } from './formats/file.ts';
import { formCodec } from './formats/form.ts';
import { jsonCodec } from './formats/json.ts';
import { multipartCodec } from './formats/multipart.ts';
import { sequenceCodec } from './formats/sequence.ts';
import { textCodec } from './formats/text.ts';
import { xmlCodec } from './formats/xml/codec.ts';
import { yamlCodec } from './formats/yaml.ts';

/** The first codec that matches wins, so a new format goes above the broad ones at the end. */
const CODECS: readonly BodyCodec[] = [
  jsonCodec,
  fileCodec,
  xmlCodec,
  yamlCodec,
  csvCodec,
  formCodec,
  multipartCodec,
  sequenceCodec,
  textCodec,
  binaryCodec,
];

export function findCodec(contentType: string): BodyCodec {
  // Most bodies have exactly this type, so it skips the search.
  if (contentType === 'application/json') return jsonCodec;
  const essence = mediaEssence(contentType);
  const kind = bodyKind(essence);
  for (const codec of CODECS) {
    if (codec.matches(essence, kind)) return codec;
  }
  return binaryCodec;
}
