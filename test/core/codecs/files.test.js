import { crc32 } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { useChromium } from '../../support/browser.js';
import { mockOf } from '../../support/server.js';
import { api, integer, listOf, object, offering, string } from '../../support/specs.js';

const FILE = { schema: { type: 'string', format: 'binary' } };
const download = async (type, media = FILE) =>
  (await mockOf(offering({ [type]: media }))).send('/');

describe('in Chromium', () => {
  const openPage = useChromium();

  test('each type of image decodes to the same colour', async () => {
    const types = ['svg+xml', 'png', 'gif', 'jpeg'];
    const route = (type) => ({
      get: { responses: { 200: { content: { [`image/${type}`]: FILE } } } },
    });
    const mock = await mockOf(
      api(Object.fromEntries(types.map((type, i) => [`/${i}`, route(type)]))),
    );
    const page = await openPage(`${mock.url}/1`);
    const readLastPixel = async (url) => {
      const image = new Image();
      image.src = url;
      await image.decode();
      const canvas = new OffscreenCanvas(image.width, image.height).getContext('2d');
      canvas.drawImage(image, 0, 0);
      return [...canvas.getImageData(image.width - 1, image.height - 1, 1, 1).data];
    };
    const expected = await page.evaluate(readLastPixel, `${mock.url}/0`);
    expect(expected[3]).toBe(255);
    for (const i of [1, 2, 3]) {
      const pixel = await page.evaluate(readLastPixel, `${mock.url}/${i}`);
      // JPEG rounds colours.
      expect(pixel).toEqual(expected.map((level) => expect.closeTo(level, -0.7)));
    }
  });
});

test('the index of a PDF points at each of its objects', async () => {
  const { text } = await download('application/pdf');
  const index = text.slice(Number(/startxref\n(\d+)/.exec(text)[1]));
  const offsets = [...index.matchAll(/^(\d{10}) 00000 n/gm)].map(([, offset]) => Number(offset));
  expect(index).toMatch(/^xref/);
  expect(offsets.map((offset) => text.slice(offset, offset + 7))).toEqual(
    [1, 2, 3, 4, 5].map((n) => `${n} 0 obj`),
  );
});

test('the directory of a ZIP file leads to an entry with the right checksum', async () => {
  const { bytes } = await download('application/zip');
  const directory = bytes.subarray(bytes.readUInt32LE(bytes.length - 6));
  const entry = bytes.subarray(directory.readUInt32LE(42));
  const content = entry
    .subarray(30 + entry.readUInt16LE(26))
    .subarray(0, directory.readUInt32LE(20));
  expect([crc32(content), String(content)]).toEqual([
    directory.readUInt32LE(16),
    'A sample file from apimock.\n',
  ]);
});

test('an example in base64 is the file, and a placeholder is not', async () => {
  const gif = 'GIF89a, by the author';
  expect((await download('image/gif', { example: btoa(gif) })).text).toBe(gif);
  expect((await download('image/gif', { example: '(binary)' })).text).toMatch(/^GIF89a@/);
});

test.each([
  ['text/csv', 'id,title\r\n1,"Emma, ""abridged"""\r\n2,\r\n'],
  ['text/tab-separated-values', 'id\ttitle\r\n1\t"Emma, ""abridged"""\r\n2\t\r\n'],
  ['application/yaml', '- id: 1\n  title: Emma, "abridged"\n- id: 2\n'],
])('a list is written as %s', async (type, text) => {
  const example = [{ id: 1, title: 'Emma, "abridged"' }, { id: 2 }];
  const schema = listOf(object({ id: integer, title: string }));
  expect((await download(type, { schema, example })).text).toBe(text);
});

test('CSV that is described only as a file is a table too', async () => {
  expect((await download('text/csv')).text).toBe('id,name\r\n1,First\r\n2,Second\r\n');
});
