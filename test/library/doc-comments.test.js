import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { OPTIONS } from '../../src/app/options/options.ts';
import { ROOT } from '../support/files.js';

const readDeclarations = (name) => readFileSync(join(ROOT, `dist/types/${name}.d.ts`), 'utf8');

/** The declarations also export these, but no entry file does. */
const INTERNAL = /^export (interface Connection\b[^}]*}|declare function create(?!Mock|Proxy).*)/gm;
const EXPORT_OR_MEMBER = /^export (declare|interface|type \w)|^ +(readonly )?\w+\??[:(<]/;

test.each([
  'library/client',
  'library/control',
  'library/create',
  'library/msw',
  'library/operation',
  'library/options',
  'library/transport',
  'features/handlers/types',
])('each export and member in %s.d.ts has a doc comment', (name) => {
  const lines = readDeclarations(name).replace(INTERNAL, '').split('\n');
  const undocumented = lines.filter(
    (line, i) => EXPORT_OR_MEMBER.test(line) && !lines[i - 1].endsWith('*/'),
  );
  expect(undocumented).toEqual([]);
});

test("each option's @default is the one in the table", () => {
  const members = readDeclarations('library/options').matchAll(/\/\*\*(.*?)\*\/\s+(\w+)/gs);
  for (const [, comment, name] of members) {
    // Unlike the CLI, the library listens on no port by default.
    if (!OPTIONS.has(name) || name === 'port') continue;
    const documented = /@default (.*)/.exec(comment)?.[1].replace(/['[\]]/g, '') ?? '';
    expect([name, documented]).toEqual([name, String(OPTIONS.get(name).default ?? '')]);
  }
});
