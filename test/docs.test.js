import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { flagName } from '../src/app/options/options.ts';
import { OPTION_GROUPS } from '../src/app/options/table.ts';
import { PROBLEMS } from '../src/core/http/problem.ts';
import { SCHEMA_RULES } from '../src/core/schema/errors.ts';
import { RULES } from '../src/core/validation/violation.ts';
import { ROOT } from './support/files.js';

const read = (name) => readFileSync(join(ROOT, name), 'utf8');
const PAGES = [
  ...readdirSync(ROOT),
  ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`),
].filter((name) => name.endsWith('.md'));

function optionRow([name, { kind, alias, help, commands, default: usual }]) {
  const flag = [alias && `-${alias},`, `--${flagName(name)}`, kind.placeholder]
    .filter(Boolean)
    .join(' ');
  const note = kind.isList ? ' Repeatable.' : usual ? ` Default: \`${usual}\`.` : '';
  return `| \`${flag}\` | \`${name}\` | ${commands.join(', ')} | ${help}.${note} |`;
}

test('the reference of options is the one that their table gives ("npm run docs" rewrites it)', async () => {
  const [introduction] = read('docs/options.md').split('\n## ');
  const sections = Object.entries(OPTION_GROUPS).map(([group, options]) =>
    [
      `## ${group}\n`,
      '| flag | key | commands | meaning |',
      '| --- | --- | --- | --- |',
      ...Object.entries(options).map(optionRow),
      '',
    ].join('\n'),
  );
  await expect([introduction, ...sections].join('\n')).toMatchFileSnapshot('../docs/options.md');
});

test.each(PAGES)('each link in %s leads somewhere', (page) => {
  const links = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)];
  const isBroken = ([, file, anchor]) => {
    const target = file ? join(dirname(page), file) : page;
    if (!existsSync(join(ROOT, target))) return true;
    const anchorOf = (heading) =>
      heading
        .replace(/^#+ |[^\w -]/g, '')
        .toLowerCase()
        .replaceAll(' ', '-');
    return (
      anchor !== undefined &&
      !read(target)
        .match(/^#+ .*/gm)
        .map(anchorOf)
        .includes(anchor)
    );
  };
  expect(links.filter(isBroken).map(([link]) => link)).toEqual([]);
});

test('each error code and rule code has a row that says what to do', () => {
  const rows = read('docs/rules.md').matchAll(/^\| (`.*?) \|.* [A-Z][^|]+\. \|$/gm);
  const explained = [...rows].flatMap(([, codes]) => codes.match(/\w+/g));
  const codes = [...Object.keys({ ...PROBLEMS, ...RULES }), ...SCHEMA_RULES];
  expect(codes.filter((code) => !explained.includes(code))).toEqual([]);
});
