import { HEX } from '../../../base/random.ts';
import { NO_ORIGIN, type ValueSource } from '../run.ts';
import { getPerson } from './people.ts';

/** The mock serves a picture for any file name under this path. */
export const IMAGES_PATH = '/__admin/images';

export const IMAGE_NAME = /avatar|image|photo|picture|logo|icon|thumb|cover|banner|poster/;

/** The later sources are for schemas whose pattern asks for another type of file. */
export function createImageSources(isPortrait: boolean): ValueSource[] {
  return ['svg', 'png', 'jpg'].map((extension) => (random, objectSeed, origin = NO_ORIGIN) => {
    const { first, last } = getPerson(objectSeed);
    const initials = isPortrait ? `${first[0]}${last[0]}-`.replace(/[^A-Z-]/g, 'X') : '';
    return `${origin}${IMAGES_PATH}/${initials}${random.chars(HEX, 8)}.${extension}`;
  });
}
