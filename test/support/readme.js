import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './files.js';

/** The README's shell blocks that use the package, each a list of `{ words, comment }`. */
export function readmeBlocks() {
  const blocks = [...readFileSync(join(ROOT, 'README.md'), 'utf8').matchAll(/```sh\n(.*?)```/gs)];
  return blocks.map(([, text]) =>
    [...text.matchAll(/^((?:npx apimock|curl) .*?)(?: +# (.*))?$/gm)].map(
      ([, line, comment = '']) => ({
        words: line.match(/'[^']*'|\S+/g).map((word) => word.replace(/^'|'$/g, '')),
        comment,
      }),
    ),
  );
}

/** The target and the request of a curl line, for `send`. */
export function requestOf([, address, ...flags]) {
  const valuesOf = (flag) => flags.filter((_, i) => flags[i - 1] === flag);
  const headers = Object.fromEntries(valuesOf('-H').map((header) => header.split(': ')));
  return [address.replace('localhost:4010', ''), { headers, body: valuesOf('-d')[0] }];
}
