import { encodeUtf8 } from '../../../base/bytes.ts';
import { Random } from '../../../base/random.ts';

const toSvg = (width: number, height: number, content: string): Uint8Array =>
  encodeUtf8(
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" ` +
      `viewBox="0 0 ${width} ${height}">${content}</svg>\n`,
  );

/** Draws two capital letters on a colour. */
export function createPortrait(seed: number, initials: string): Uint8Array {
  const background = `<rect width="128" height="128" fill="hsl(${new Random(seed).int(0, 359)} 45% 42%)"/>`;
  const font = 'font-family="system-ui, sans-serif" font-size="52" font-weight="600"';
  return toSvg(
    128,
    128,
    `${background}<text x="64" y="82" text-anchor="middle" fill="#fff" ${font}>${initials}</text>`,
  );
}

/** Draws hills under a sun. */
export function createLandscape(seed: number): Uint8Array {
  const random = new Random(seed);
  const hue = random.int(0, 359);
  const sky = `<rect width="640" height="400" fill="hsl(${hue} 60% 86%)"/>`;
  const sun = `<circle cx="${random.int(100, 540)}" cy="${random.int(80, 140)}" r="46" fill="#fffbe8"/>`;
  const hills = [0, 1, 2].map((row) => {
    const height = (): number => 190 + row * 60 + random.int(-60, 60);
    const outline = `M0 ${height()}C200 ${height()} 420 ${height()} 640 ${height()}V400H0z`;
    return `<path d="${outline}" fill="hsl(${hue + 20 * (row + 1)} 38% ${64 - row * 14}%)"/>`;
  });
  return toSvg(640, 400, sky + sun + hills.join(''));
}
