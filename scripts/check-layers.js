// Fails on an import that points up or sideways in the layout of docs/architecture.md.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';

const LAYERS = [
  ['cli'],
  ['index.ts'],
  ['library', 'commands'],
  ['server'],
  ['admin'],
  ['examples', 'resources', 'stubs', 'handlers', 'proxy', 'chaos', 'drift'],
  ['exchange'],
  ['validation'],
  ['contract'],
  ['schema', 'store'],
  ['http'],
];

const root = process.argv[2] ?? 'src';
const partOf = (path) => relative(root, path).split(sep)[0];
const rowOf = (part) => LAYERS.findIndex((row) => row.includes(part));

function faultsIn(path) {
  const part = partOf(path);
  if (rowOf(part) < 0) return [`${path}: ${part} has no place in the layout`];
  const imports = readFileSync(path, 'utf8').matchAll(/(?:from|import)\s*\(?\s*['"](\.[^'"]*\.[jt]sx?)['"]/g);
  return [...imports]
    .map(([, specifier]) => partOf(join(dirname(path), specifier)))
    .filter((target) => target !== part && rowOf(target) <= rowOf(part))
    .map((target) => `${path}: ${part} must not import ${target}`);
}

const files = readdirSync(root, { recursive: true }).filter((name) => /\.tsx?$/.test(name));
const faults = files.flatMap((name) => faultsIn(join(root, name)));
for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
