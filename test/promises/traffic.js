import { backend } from '../support/http.js';

export const PICTURE = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0xff, 0x00]);
export const TARGETS = ['/notes?page=2', '/notes/1', '/notes/1', '/pictures/17'];

/**
 * The backend whose answers to TARGETS are in the samples. It breaks their spec in several ways.
 */
export function driftingBackend() {
  let reads = 0;
  return backend(({ url }, response) => {
    if (url.startsWith('/pictures'))
      return response.setHeader('content-type', 'image/png').end(PICTURE);
    return url === '/notes/1'
      ? { id: 1, text: `Read ${++reads}`, colour: 'grün' }
      : [{ id: 'one' }];
  });
}

const script = `for (const target of ${JSON.stringify(TARGETS)}) await (await fetch(process.env.APIMOCK_URL + target)).blob()`;
export const VISIT = ['--', process.execPath, '--input-type=module', '-e', script];
