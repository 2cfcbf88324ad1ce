import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import { refuseNewerFormat } from '../contract/files/format-version.ts';
import { readLocalFile } from '../contract/files/read.ts';
import { writeAtomically } from '../contract/files/write.ts';
import { InputError } from '../contract/input-error.ts';
import { asObject, type JsonObject, stringifyJson } from '../http/json.ts';
import { Problem } from '../http/problem.ts';
import { describeSource, describeSpecPlace, sourceAt, type Warn } from '../schema/source.ts';
import { MappingFault } from './fields.ts';
import { readMappingText } from './mapping-text.ts';
import { type StubRow, stubOf } from './stub.ts';

const STUB_VERSION = 1;

function filesUnder(folder: string): string[] {
  const names = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : [];
  const isShown = (name: string): boolean => !name.split(sep).some((part) => part.startsWith('.'));
  return names
    .filter((name) => isShown(name) && statSync(join(folder, name), { throwIfNoEntry: false })?.isFile())
    .map((name) => name.replaceAll(sep, '/'))
    .sort();
}

/** The same on every replica and after every reload. */
function idFrom(text: string): string {
  return createHash('sha256')
    .update(text)
    .digest('hex')
    .replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-4$3-8$4-$5');
}

/** Reads `mappings/`. Of two stubs that match, the later in a file, or in the later file, wins. */
export function readMappings(root: string, warn: Warn): StubRow[] {
  if (!statSync(root, { throwIfNoEntry: false })?.isDirectory())
    throw new InputError(`--root-dir ${root} is not a folder.`);
  const ids = new Map<string, string>();
  const names = filesUnder(join(root, 'mappings')).filter((name) => name.toLowerCase().endsWith('.json'));
  return names.flatMap((name) => {
    const path = join(root, 'mappings', name);
    const { document, rows } = readMappingText(path, readLocalFile(path), true);
    const at = (...keys: (string | number)[]) => sourceAt({ file: document, pointer: '' }, ...keys);
    let within: (string | number)[] = [];
    try {
      return rows((i) => idFrom(`${name} ${i}`)).map(({ row, path: keys }) => {
        within = keys;
        const { id, metadata } = row.mapping;
        refuseNewerFormat(path, 'a stub', asObject(asObject(metadata).apimock).version, STUB_VERSION);
        if (ids.has(id)) throw new MappingFault(['id'], `The id ${id} is also used at ${ids.get(id)}`);
        const ordered = { ...row, order: ids.set(id, describeSpecPlace(row.place)).size };
        for (const { path: inner, message } of stubOf(ordered).warnings) warn(at(...keys, ...inner), `${message}.`);
        return ordered;
      });
    } catch (error) {
      throw error instanceof MappingFault
        ? new InputError(`${describeSource(at(...within, ...error.path))}: ${error.message.replace(/(?<![.?])$/, '.')}`)
        : error;
    }
  });
}

export const listBodyFiles = (root: string): string[] => filesUnder(join(root, '__files'));

const isInside = (folder: string, path: string): boolean =>
  relative(folder, path).split(sep)[0] !== '..' && !isAbsolute(relative(folder, path));

/** Undefined if there is no such file. A name that leaves `__files`, also through a link, is refused. */
export function readBodyFile(root: string | undefined, name: string): Buffer | undefined {
  const folder = resolve(root ?? '.', '__files');
  const path = join(folder, name);
  const exists = root !== undefined && !name.includes('\0') && existsSync(path);
  if (!isInside(folder, path) || (exists && !isInside(realpathSync(folder), realpathSync(path))))
    throw new Problem('BODY_FILE_ERROR', 'A body file must lie inside __files.');
  return exists && statSync(path).isFile() ? readFileSync(path) : undefined;
}

/** A name that says what a stub is for, and that no other stub has. */
export function fileNameOf(mapping: JsonObject): string {
  const { method, url, urlPath, urlPathTemplate } = asObject(mapping.request);
  const words = String(
    mapping.name ?? `${method ?? 'any'} ${String(url ?? urlPath ?? urlPathTemplate ?? '').split('?')[0]}`,
  );
  return `${
    words
      .toLowerCase()
      .replace(/[^a-z\d]+/g, '-')
      .slice(0, 80)
      .replace(/^-|-$/g, '') || 'stub'
  }-${mapping.id}`;
}

export function writeMapping(root: string, { mapping, jsonText, place }: Omit<StubRow, 'order'>): void {
  const mark = crypto.randomUUID();
  const marked =
    jsonText === undefined ? mapping : { ...mapping, response: { ...asObject(mapping.response), jsonBody: mark } };
  writeAtomically(
    place?.file ?? join(root, 'mappings', `${fileNameOf(mapping)}.json`),
    `${stringifyJson(marked, 2).replace(`"${mark}"`, () => jsonText ?? '')}\n`,
  );
}
