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

/** A `$ref`, a target of a discriminator's mapping, or an `externalValue`. */
interface Reference extends Located<JsonObject> {
  reference: string;
  isExample?: boolean;
}

type Read = (url: URL) => Promise<{ bytes: Uint8Array; url: URL }>;

const MAX_REF_HOPS = 100;
const UNKNOWN_ADDRESS = 'No file or $id has that address.';

const withoutFragment = ({ href }: URL): string => href.replace(/#.*/s, '');

/** A discriminator's mapping holds both schema names and references. This returns the latter. */
function getMappedReferences(discriminator: JsonObject): unknown[] {
  const targets = Object.values(asObject(discriminator.mapping));
  return targets.filter((target) => /[/#]|\.(json|ya?ml)$/.test(`${target}`));
}

/**
 * A document and all the files that it refers to. References stay as they are written, and are
 * followed on demand. swagger-parser is not used for this, because it follows `$ref` inside
 * examples and gives up at the first broken reference.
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

  /** One error message for each referenced file that could not be loaded. */
  get unreadable(): string[] {
    return [...this.#failures.values()];
  }

  async load(url: URL): Promise<Located> {
    const references = await this.#add(url);
    // The list grows during the loop, as each file that is fetched adds its own references.
    for (const found of references) {
      if (found.reference[0] === '#') continue;
      for (const further of await this.#fetch(found)) references.push(further);
    }
    for (const { reference, source, isExample } of references) {
      if (!isExample) this.resolve(reference, source);
    }
    return this.#targets.get(withoutFragment(url)) as Located;
  }

  /** Finds the target of a reference. If there is none, it warns and returns undefined. */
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
      if (hops > MAX_REF_HOPS) {
        this.#warn(start.source, 'This $ref leads only to itself.');
        return undefined;
      }
      current = this.resolve(reference, current.source);
    }
    return undefined;
  }

  exampleFile(reference: string, from: Source): Uint8Array | undefined {
    return this.#exampleFiles.get(this.#absolute(reference, from)?.href ?? '');
  }

  #absolute(reference: string, { file, pointer }: Source): URL | undefined {
    const bases = this.#bases.get(file) ?? [];
    const innermost = bases.findLast(([ancestor]) => `${pointer}/`.startsWith(`${ancestor}/`));
    const base = innermost?.[1];
    return URL.canParse(reference, base?.href) ? new URL(reference, base) : undefined;
  }

  /** Returns the target, or a sentence that says why there is none. */
  #lookUp(reference: string, from: Source): Located | string {
    const hash = reference.includes('#') ? reference.indexOf('#') : reference.length;
    const url = this.#absolute(reference.slice(0, hash) || '#', from);
    if (!url) return 'It is not a valid address.';
    const address = withoutFragment(url);
    const fragment = percentDecode(reference.slice(hash + 1));
    const root = this.#targets.get(address);
    if (!root) return this.#failures.get(address) ?? UNKNOWN_ADDRESS;
    if (fragment !== '' && fragment[0] !== '/') {
      return this.#targets.get(`${address}#${fragment}`) ?? 'There is no such $anchor.';
    }
    const target = descend(root, fragment);
    if (typeof target !== 'string' || hash !== 0) return target;

    // Authors often write `#/components/…` inside a schema with an `$id`, and mean the file.
    const fileRoot = {
      value: (from.file as Document).value,
      source: { file: from.file, pointer: '' },
    };
    const targetInFile = descend(fileRoot, fragment);
    return typeof targetInFile === 'string' ? target : targetInFile;
  }

  /** Loads one file, and returns the references in it. */
  async #add(url: URL): Promise<Reference[]> {
    const { bytes, url: base } = await this.#read(url);
    const file = parseDocument(displayName(url), bytes);
    const root = { value: file.value, source: { file, pointer: '' } };
    this.documents.push(file);
    // After a redirect, the file is known by both of its addresses.
    this.#targets.set(withoutFragment(url), root);
    this.#targets.set(withoutFragment(base), root);
    this.#bases.set(file, [['', base]]);
    const references: Reference[] = [];
    const seenLocalRefs = new Set<string>();
    scanForReferences(file.value, (value, path) => {
      // A large spec repeats the same few hundred `$ref`s thousands of times.
      if (typeof value.$ref === 'string' && value.$ref[0] === '#') {
        const hasOwnName = value.$id !== undefined || value.$anchor !== undefined;
        if (seenLocalRefs.has(value.$ref) && !hasOwnName) return;
        seenLocalRefs.add(value.$ref);
      }
      const source = childSource(root.source, ...path);
      this.#register({ value, source });
      for (const reference of [value.$ref, ...getMappedReferences(value)]) {
        if (typeof reference === 'string') references.push({ value, source, reference });
      }
      const reference = asString(value.externalValue);
      if (reference !== undefined) references.push({ value, source, reference, isExample: true });
    });
    return references;
  }

  /** Makes a schema reachable by its `$id` and its anchors. */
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
      if (typeof anchor === 'string') {
        this.#targets.set(`${this.#absolute('#', source)?.href}${anchor}`, schema);
      }
    }
  }

  /** Loads the file that a reference points to, and returns the references in that file. */
  async #fetch({ reference, source, isExample }: Reference): Promise<Reference[]> {
    const url = this.#absolute(reference, source);
    if (!url) return [];
    const address = withoutFragment(url);
    const wasTried = this.#targets.has(address) || this.#failures.has(address);
    if (wasTried && !isExample) return [];
    try {
      const fileUrl = this.#bases.get(source.file)?.[0]?.[1];
      if (!/^(https?|file):$/.test(url.protocol)) throw new InputError(UNKNOWN_ADDRESS);
      if (url.protocol === 'file:' && fileUrl?.protocol !== 'file:') {
        throw new InputError('A document fetched from a URL cannot refer to local files.');
      }
      if (isExample) {
        this.#exampleFiles.set(url.href, (await this.#read(url)).bytes);
        return [];
      }
      // An `$id` is a name and not a location, so a local file's references are read from beside
      // it.
      const place = withoutFragment(
        fileUrl?.protocol === 'file:' ? new URL(reference, fileUrl) : url,
      );
      const references = this.#targets.has(place) ? [] : await this.#add(new URL(place));
      this.#targets.set(address, this.#targets.get(place) as Located);
      return references;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (isExample) {
        this.#warn(
          childSource(source, 'externalValue'),
          `This example is skipped. ${error.message}`,
        );
      } else {
        this.#failures.set(address, error.message);
      }
      return [];
    }
  }
}

/** Returns the value at a JSON pointer, or a sentence that says why there is none. */
export function descend(root: Located, pointer: string): Located | string {
  let { value } = root;
  for (const key of pointer === '/' ? [] : splitPointer(pointer)) {
    const parent = typeof value === 'object' && value !== null ? (value as JsonObject) : {};
    value = getOwn(parent, key);
    if (value === undefined) {
      const suggestion = didYouMean(key, Object.keys(parent));
      return `There is no "${key}" in ${root.source.file.name}.${suggestion}`;
    }
  }
  return { value, source: { file: root.source.file, pointer: root.source.pointer + pointer } };
}
