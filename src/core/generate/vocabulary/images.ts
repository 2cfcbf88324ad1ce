import { HEX } from '../../../base/random.ts';
import { NO_ORIGIN, type ValueSource } from '../run.ts';
import { getPerson } from './people.ts';

/** The mock serves a picture for any file name under this path. */
export const IMAGES_PATH = '/__admin/images';

export const IMAGE_NAME = /avatar|image|photo|picture|logo|icon|thumb|cover|banner|poster/;

/** Gives one of the mock's portraits the initials of another name. */
export function withInitials(url: string, name: string): string {
  const words = name.toUpperCase().split(/\s+/);
  const initials = `${words[0]?.[0]}${words.at(-1)?.[words.length > 1 ? 0 : 1]}`;
  return /^[A-Z]{2}$/.test(initials)
    ? url.replace(/\/[A-Z]{2}-(?=\w+\.\w+$)/, `/${initials}-`)
    : url;
}

/** The later sources are for schemas whose pattern asks for another type of file. */
export function createImageSources(isPortrait: boolean): ValueSource[] {
  return ['svg', 'png', 'jpg'].map((extension) => (random, objectSeed, origin = NO_ORIGIN) => {
    const { first, last } = getPerson(objectSeed);
    const initials = isPortrait ? `${first[0]}${last[0]}-`.replace(/[^A-Z-]/g, 'X') : '';
    return `${origin}${IMAGES_PATH}/${initials}${random.chars(HEX, 8)}.${extension}`;
  });
}
