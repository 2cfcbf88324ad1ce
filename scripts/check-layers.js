// Fails on an import that points up or sideways in the layout of docs/architecture.md.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';

const CORE = [
  'pipeline',
  'replies',
  'exchange',
  'validation',
  'codecs',
  'contract',
  'generate',
  'schema',
  'platform',
  'store',
  'http',
];

/** Parts on one row do not import each other. A part that ends in a slash stands for each of its folders. */
const LAYERS = [
  ['cli', 'dashboard', 'index.ts'],
  ['library'],
  ['adapters/'],
  ['commands'],
  ['app'],
  ['features/'],
  ...CORE.map((name) => [`core/${name}`]),
  ['base'],
];

const root = process.argv[2] ?? 'src';

function partOf(path) {
  const [top, folder] = relative(root, path).split(sep);
  return ['adapters', 'features', 'core'].includes(top) ? `${top}/${folder}` : top;
}

const rowOf = (part) =>
  LAYERS.findIndex((row) => row.includes(part) || row.includes(part.replace(/\/.*/, '/')));

function faultsIn(path) {
  const part = partOf(path);
  if (rowOf(part) < 0) return [`${path}: ${part} has no place in the layout`];
  const imports = readFileSync(path, 'utf8').matchAll(
    /(?:from|import)\s*\(?\s*['"](\.[^'"]*\.[jt]sx?)['"]/g,
  );
  return [...imports]
    .map(([, specifier]) => partOf(join(dirname(path), specifier)))
    .filter((target) => target !== part && rowOf(target) <= rowOf(part))
    .map((target) => `${path}: ${part} must not import ${target}`);
}

const files = readdirSync(root, { recursive: true }).filter((name) => /\.tsx?$/.test(name));
const faults = files.flatMap((name) => faultsIn(join(root, name)));
for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
