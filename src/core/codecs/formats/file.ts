import { mediaEssence } from '../../http/media-type.ts';
import type { BodyCodec } from '../body-codec.ts';
import { SAMPLE_FILES } from '../files/sample-files.ts';

const createSample = (contentType: string, seed: number): Uint8Array =>
  SAMPLE_FILES.get(mediaEssence(contentType))?.(seed) ?? new Uint8Array(0);

/** Handles the types of file that apimock can make, so that an image shows and a download opens. */
export const fileCodec: BodyCodec = {
  description: 'a file',
  matches: (essence) => SAMPLE_FILES.has(essence),
  encode: (_value, _media, contentType) => createSample(contentType, 0),
  createSample,
  writesStructure: false,
  mayBeEmpty: true,
};
