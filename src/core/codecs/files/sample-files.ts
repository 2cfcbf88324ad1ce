import { createGif, createJpeg, createPng, createSvg } from './images.ts';
import { createPdf } from './pdf.ts';
import { createZip } from './zip.ts';

/** Makes a small, valid file for each of these media types. The seed chooses an image's colour. */
export const SAMPLE_FILES: ReadonlyMap<string, (seed: number) => Uint8Array> = new Map([
  ['image/png', createPng],
  ['image/jpeg', createJpeg],
  ['image/jpg', createJpeg],
  ['image/gif', createGif],
  ['image/svg+xml', createSvg],
  ['application/pdf', createPdf],
  ['application/zip', createZip],
  ['application/x-zip-compressed', createZip],
]);
