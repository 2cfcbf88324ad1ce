// Bundles src/ into dist/. The packages that every start needs are inlined, because finding and
// reading their many files is most of a start. The others stay outside and load when first used.
import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';

const { dependencies, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const LIBRARY = {
  index: 'src/index.ts',
  client: 'src/library/client.ts',
  msw: 'src/library/msw.ts',
};

const common = { outdir: 'dist', bundle: true, metafile: true, logLevel: 'warning' };
const forNode = {
  ...common,
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  external: Object.keys({ ...dependencies, ...peerDependencies }),
  // Names stay, for stack traces. Less text to parse is a faster start.
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
};

function bundle() {
  const { client, ...forServers } = LIBRARY;
  return Promise.all([
    build({
      ...forNode,
      entryPoints: { cli: 'src/cli/main.ts', ...forServers },
      format: 'esm',
      splitting: true,
      banner: {
        js: "import { createRequire as __createRequire } from 'node:module'; const require = __createRequire(import.meta.url);",
      },
    }),
    build({
      ...forNode,
      entryPoints: LIBRARY,
      format: 'cjs',
      outExtension: { '.js': '.cjs' },
      supported: { 'dynamic-import': false },
      define: { 'import.meta.url': '__filename' },
    }),
    build({ ...common, entryPoints: { client }, format: 'esm' }),
    build({
      ...common,
      entryPoints: { 'ui/app': 'src/dashboard/app.tsx' },
      format: 'esm',
      minify: true,
    }),
  ]);
}

/** Keeps the declarations that the library's own can reach, once for `import` and once for `require`. */
function writeTypes() {
  execFileSync(process.execPath, [
    'node_modules/typescript/bin/tsc',
    '--noEmit',
    'false',
    '--declaration',
    '--emitDeclarationOnly',
    '--noCheck',
    '--rootDir',
    '.',
    '--outDir',
    'dist/all',
  ]);
  const reached = new Set(Object.values(LIBRARY));
  for (const path of reached) {
    const declaration = path.replace(/\.ts$/, '.d.ts');
    for (const [, specifier] of readFileSync(join('dist/all', declaration), 'utf8').matchAll(
      /(?:from |import\()['"](\.[^'"]+)/g,
    ))
      reached.add(join(dirname(path), specifier));
    for (const flavour of ['types', 'types-cjs'])
      cpSync(join('dist/all', declaration), join('dist', flavour, declaration.slice('src'.length)));
  }
  writeFileSync('dist/types-cjs/package.json', '{ "type": "commonjs" }\n');
  rmSync('dist/all', { recursive: true });
}

function writeNotices(results) {
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const inlined = new Set(
    inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
  );
  const notices = [...inlined].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, 'utf8') : ''}`;
  });
  writeFileSync('dist/THIRD-PARTY-LICENSES.txt', notices.join('\n----------\n\n'));
}

rmSync('dist', { recursive: true, force: true });
writeNotices(await bundle());
writeTypes();
for (const name of ['index.html', 'app.css']) cpSync(`src/dashboard/${name}`, `dist/ui/${name}`);
