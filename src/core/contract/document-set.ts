import { type Document, parseDocument } from '../../base/documents/document.ts';
import { InputError } from '../../base/input-error.ts';
import { asObject, asString, getOwn, isObject, type JsonObject } from '../../base/json.ts';
import { didYouMean } from '../../base/nearest.ts';
import {
  childSource,
  type Source,
  type SourceFile,
  splitPointer,
  type Warn,
} from '../../base/source.ts';
import { percentDecode } from '../http/url-encoding.ts';
import { displayName } from '../platform/locations.ts';
import type { Located } from '../schema/schema-set.ts';
import { scanForReferences } from './scan-references.ts';

interface Mention extends Located<JsonObject> {
  reference: string;
  isExample?: boolean;
}

type Read = (url: URL) => Promise<{ bytes: Uint8Array; url: URL }>;

const withoutFragment = ({ href }: URL): string => href.replace(/#.*/s, '');

/**
 * A document and all the files that it refers to. References stay as they are written and are followed on demand.
 * swagger-parser would do the gathering, but it follows `$ref` in examples and gives up on the first broken one.
 */
export class DocumentSet {
  readonly documents: Document[] = [];
  readonly #warn: Warn;
  readonly #read: Read;
  /** Documents, `$id`s and anchors, by their absolute URL. */
  readonly #targets = new Map<string, Located>();
  readonly #failures = new Map<string, string>();
  readonly #exampleFiles = new Map<string, Uint8Array>();
  /** For each file, the base URL at each pointer where it changes, outermost first. */
  readonly #bases = new Map<SourceFile, [pointer: string, base: URL][]>();

  constructor(warn: Warn, read: Read) {
    this.#warn = warn;
    this.#read = read;
  }

  /** Why each file that is referred to and could not be used is left out. */
  get unreadable(): string[] {
    return [...this.#failures.values()];
  }

  async load(url: URL): Promise<Located> {
    const mentions = await this.#add(url);
    for (const mention of mentions) {
      if (mention.reference[0] === '#') continue;
      for (const further of await this.#fetch(mention)) mentions.push(further);
    }
    for (const { reference, source, isExample } of mentions)
      if (!isExample) this.resolve(reference, source);
    return this.#targets.get(withoutFragment(url)) as Located;
  }

  /** The target of a reference. If there is none, it warns and gives undefined. */
  resolve(reference: string, from: Source): Located | undefined {
    const target = this.#lookUp(reference, from);
    if (typeof target !== 'string') return target;
    this.#warn(
      childSource(from, '$ref'),
      `The target of $ref "${reference}" is missing. ${target}`,
    );
    return undefined;
  }

  /** Follows `$ref`s, as on a parameter or a response. */
  follow(start: Located): Located<JsonObject> | undefined {
    let current: Located | undefined = start;
    for (let hops = 0; current && isObject(current.value); hops++) {
      const reference = asString(current.value.$ref);
      if (reference === undefined) return { value: current.value, source: current.source };
      if (hops > 100) this.#warn(start.source, 'This $ref leads only to itself.');
      current = hops > 100 ? undefined : this.resolve(reference, current.source);
    }
    return undefined;
  }

  exampleFile(reference: string, from: Source): Uint8Array | undefined {
    return this.#exampleFiles.get(this.#absolute(reference, from)?.href ?? '');
  }

  #absolute(reference: string, { file, pointer }: Source): URL | undefined {
    const [, base] =
      this.#bases.get(file)?.findLast(([at]) => `${pointer}/`.startsWith(`${at}/`)) ?? [];
    return URL.canParse(reference, base?.href) ? new URL(reference, base) : undefined;
  }

  /** The target, or a sentence on why there is none. */
  #lookUp(reference: string, from: Source): Located | string {
    const hash = reference.includes('#') ? reference.indexOf('#') : reference.length;
    const url = this.#absolute(reference.slice(0, hash) || '#', from);
    if (!url) return 'It is not a valid address.';
    const address = withoutFragment(url);
    const fragment = percentDecode(reference.slice(hash + 1));
    const root = this.#targets.get(address);
    if (!root) return this.#failures.get(address) ?? 'No file or $id has that address.';
    if (fragment !== '' && fragment[0] !== '/')
      return this.#targets.get(`${address}#${fragment}`) ?? 'There is no such $anchor.';
    const target = descend(root, fragment);
    // Authors often write `#/components/…` inside a schema with an `$id`, meaning the file.
    const inFile = {
      value: (from.file as Document).value,
      source: { file: from.file, pointer: '' },
    };
    const second = typeof target === 'string' && hash === 0 ? descend(inFile, fragment) : target;
    return typeof second === 'string' ? target : second;
  }

  async #add(url: URL): Promise<Mention[]> {
    const { bytes, url: base } = await this.#read(url);
    const file = parseDocument(displayName(url), bytes);
    const root = { value: file.value, source: { file, pointer: '' } };
    this.documents.push(file);
    this.#targets.set(withoutFragment(url), root).set(withoutFragment(base), root);
    this.#bases.set(file, [['', base]]);
    const mentions: Mention[] = [];
    const pointers = new Set<unknown>();
    scanForReferences(file.value, (value, path) => {
      // A large spec says the same few hundred `$ref`s thousands of times.
      const isRepeat =
        typeof value.$ref === 'string' &&
        value.$ref[0] === '#' &&
        pointers.size === pointers.add(value.$ref).size;
      if (isRepeat && value.$id === undefined && value.$anchor === undefined) return;
      const source = childSource(root.source, ...path);
      this.#register({ value, source });
      const mapped = Object.values(asObject(value.mapping)).filter((target) =>
        /[/#]|\.(json|ya?ml)$/.test(`${target}`),
      );
      for (const reference of [value.$ref, ...mapped]) {
        if (typeof reference === 'string') mentions.push({ value, source, reference });
      }
      const reference = asString(value.externalValue);
      if (reference !== undefined) mentions.push({ value, source, reference, isExample: true });
    });
    return mentions;
  }

  #register(schema: Located<JsonObject>): void {
    const { value, source } = schema;
    const id =
      typeof value.$id === 'string' && value.$id[0] !== '#'
        ? this.#absolute(value.$id, source)
        : undefined;
    if (id) {
      this.#bases.get(source.file)?.push([source.pointer, id]);
      if (!this.#targets.has(withoutFragment(id))) this.#targets.set(withoutFragment(id), schema);
    }
    for (const anchor of [value.$anchor, value.$dynamicAnchor]) {
      if (typeof anchor === 'string')
        this.#targets.set(`${this.#absolute('#', source)?.href}${anchor}`, schema);
    }
  }

  async #fetch({ reference, source, isExample }: Mention): Promise<Mention[]> {
    const url = this.#absolute(reference, source);
    const address = url ? withoutFragment(url) : '';
    if (!url || (!isExample && (this.#targets.has(address) || this.#failures.has(address))))
      return [];
    try {
      const fileUrl = this.#bases.get(source.file)?.[0]?.[1];
      if (!/^(https?|file):$/.test(url.protocol))
        throw new InputError('No file or $id has that address.');
      if (url.protocol === 'file:' && fileUrl?.protocol !== 'file:') {
        throw new InputError('A document fetched from a URL cannot refer to local files.');
      }
      if (isExample) {
        this.#exampleFiles.set(url.href, (await this.#read(url)).bytes);
        return [];
      }
      // An `$id` names a schema; it does not say where its neighbours are kept. They lie beside its file.
      const place = withoutFragment(
        fileUrl?.protocol === 'file:' ? new URL(reference, fileUrl) : url,
      );
      const mentions = this.#targets.has(place) ? [] : await this.#add(new URL(place));
      this.#targets.set(address, this.#targets.get(place) as Located);
      return mentions;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (isExample)
        this.#warn(
          childSource(source, 'externalValue'),
          `This example is skipped. ${error.message}`,
        );
      else this.#failures.set(address, error.message);
      return [];
    }
  }
}

/** The value at a pointer, or a sentence on why there is none. */
export function descend(root: Located, pointer: string): Located | string {
  let { value } = root;
  for (const key of pointer === '/' ? [] : splitPointer(pointer)) {
    const parent = typeof value === 'object' && value !== null ? (value as JsonObject) : {};
    value = getOwn(parent, key);
    if (value === undefined)
      return `There is no "${key}" in ${root.source.file.name}.${didYouMean(key, Object.keys(parent))}`;
  }
  return { value, source: { file: root.source.file, pointer: root.source.pointer + pointer } };
}
