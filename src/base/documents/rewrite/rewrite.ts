import { InputError } from '../../input-error.ts';
import { canonicalJson, getOwn, isObject, type JsonObject } from '../../json.ts';
import { decodeText } from '../decode.ts';
import { detectSyntax, parseDocument } from '../document.ts';
import { getSpelled } from '../stringify.ts';
import { EntryEditor, type NewEntry } from './entry-editor.ts';
import { spliceBytes } from './splice-bytes.ts';
import { type Entry, readSyntaxTree, type SyntaxNode } from './syntax-tree.ts';

const isEqual = (one: unknown, other: unknown): boolean =>
  one === other || canonicalJson(one) === canonicalJson(other);

/** What becomes of the entries of a map or a list. */
interface Matching {
  /** Each entry that stays, with the key of its value in the wanted container. */
  kept: Map<Entry, string>;
  removed: Set<Entry>;
  addedKeys: string[];
}

function matchKeys(entries: Entry[], old: JsonObject, wanted: JsonObject): Matching {
  // Of two equal keys the last one counts, and `<<` brings in the keys of another map.
  const counting = new Map(entries.map((entry) => [entry.key, entry]));
  const staying = [...counting.values()].filter(({ key }) => Object.hasOwn(wanted, key));
  const isInherited = (key: string): boolean => isEqual(getOwn(old, key), wanted[key]);
  return {
    kept: new Map(staying.map((entry) => [entry, entry.key])),
    removed: new Set(entries.filter(({ key }) => key !== '<<' && !Object.hasOwn(wanted, key))),
    addedKeys: Object.keys(wanted).filter((key) => !counting.has(key) && !isInherited(key)),
  };
}

function matchItems(entries: Entry[], old: unknown[], wanted: unknown[]): Matching {
  const kept = new Map<Entry, string>();
  const removed = new Set<Entry>();
  for (const [i, entry] of entries.entries()) {
    const next = kept.size;
    const hasSurplus = entries.length - i > wanted.length - next;
    if (hasSurplus && !isEqual(old[i], wanted[next])) removed.add(entry);
    else kept.set(entry, String(next));
  }
  return { kept, removed, addedKeys: Object.keys(wanted).slice(kept.size) };
}

function matchEntries(node: SyntaxNode, old: unknown, wanted: unknown): Matching | undefined {
  if (node.kind === 'map' && isObject(old) && isObject(wanted)) {
    return matchKeys(node.entries, old, wanted);
  }
  if (node.kind === 'list' && Array.isArray(old) && Array.isArray(wanted)) {
    return matchItems(node.entries, old, wanted);
  }
  return undefined;
}

/** Walks a file's syntax beside its old and its wanted value, and edits where they differ. */
class Rewriter {
  readonly #editor: EntryEditor;
  /** What each anchor stands for after the edits so far. */
  readonly #anchors = new Map<string | undefined, unknown>();

  constructor(editor: EntryEditor) {
    this.#editor = editor;
  }

  /** Returns false if the node must be replaced as a whole. */
  edit(node: SyntaxNode, old: unknown, wanted: unknown): boolean {
    if (node.kind === 'alias') return isEqual(this.#anchors.get(node.anchor), wanted);
    if (node.anchor !== undefined) this.#anchors.set(node.anchor, wanted);
    const [first] = node.entries;
    const matching = first && matchEntries(node, old, wanted);
    if (!matching) return isEqual(old, wanted);

    const { kept, removed, addedKeys } = matching;
    const canBeRefilled = !node.isFlow && addedKeys.length > 0 && this.#editor.startsLine(first);
    if (removed.size === node.entries.length && !canBeRefilled) return false;
    const container = wanted as JsonObject;
    for (const [entry, key] of kept) {
      if (this.edit(entry.value, (old as JsonObject)[entry.key], container[key])) continue;
      this.#editor.replace(node, entry, getSpelled(container, key));
    }
    if (removed.size > 0) this.#editor.remove(node, removed);
    const added = addedKeys.map((key): NewEntry => [key, getSpelled(container, key)]);
    if (added.length > 0) this.#editor.append(node, added);
    return true;
  }
}

function holdsValue(bytes: Uint8Array, wanted: unknown): boolean {
  try {
    return isEqual(parseDocument('', bytes).value, wanted);
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/**
 * Edits a YAML or JSON file so that it holds another value. Every line that need not change stays
 * byte for byte. The result is read again, and is undefined unless it has just the wanted value.
 */
export function rewriteDocument(bytes: Uint8Array, wanted: unknown): Uint8Array | undefined {
  const text = decodeText(bytes);
  const syntax = detectSyntax(text);
  const root = readSyntaxTree(text, syntax);
  const editor = new EntryEditor(text, syntax);
  if (!root || !new Rewriter(editor).edit(root, parseDocument('', bytes).value, wanted)) {
    return undefined;
  }
  const splices = editor.splices.toSorted((a, b) => a.start - b.start || a.end - b.end);
  const edited = spliceBytes(bytes, text, splices);
  return holdsValue(edited, wanted) ? edited : undefined;
}
