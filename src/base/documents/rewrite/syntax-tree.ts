// Where each value stands in the text of a file, in one form for YAML and for JSON.
import { type Node as JsonNode, parseTree } from 'jsonc-parser';
import { type CST, isAlias, isMap, isScalar, isSeq, type ParsedNode, parseDocument } from 'yaml';
import type { Syntax } from '../document.ts';
import { findFlowSpans } from '../yaml.ts';

export interface Span {
  start: number;
  end: number;
}

/** A key with its value, or an item of a list with its dash. */
export interface Entry extends Span {
  key: string;
  value: SyntaxNode;
}

export interface SyntaxNode extends Span {
  kind: 'map' | 'list' | 'scalar' | 'alias';
  /** Whether it is written with brackets and commas. */
  isFlow?: boolean;
  entries: Entry[];
  /** The anchor that it sets, or for an alias the one that it repeats. */
  anchor?: string;
}

function fromJson({ type, offset, length, children = [] }: JsonNode): SyntaxNode {
  const span = { start: offset, end: offset + length };
  if (type !== 'object' && type !== 'array') return { ...span, kind: 'scalar', entries: [] };
  const entries = children.map((child, i) => {
    const [key, value] = type === 'object' ? (child.children ?? []) : [];
    return {
      key: String(key?.value ?? i),
      start: child.offset,
      end: child.offset + child.length,
      value: fromJson(value ?? child),
    };
  });
  return { ...span, kind: type === 'object' ? 'map' : 'list', isFlow: true, entries };
}

function findDashes(token: CST.Token | undefined): number[] {
  if (token?.type !== 'block-seq') return [];
  const marks = token.items.flatMap(({ start }) => start);
  return marks.filter(({ type }) => type === 'seq-item-ind').map(({ offset }) => offset);
}

function listYamlEntries(node: ParsedNode, text: string): Entry[] {
  if (isMap(node)) {
    return node.items.map(({ key, value }) => {
      const [start, keyEnd] = key.range;
      const absent: SyntaxNode = { kind: 'scalar', start: keyEnd, end: keyEnd, entries: [] };
      const child = value ? fromYaml(value, text) : absent;
      const name = isScalar(key) ? String(key.value) : text.slice(start, keyEnd);
      return { key: name, start, end: child.end, value: child };
    });
  }
  if (!isSeq(node)) return [];
  const dashes = findDashes(node.srcToken);
  return node.items.map((item, i) => {
    const value = fromYaml(item as ParsedNode, text);
    return { key: String(i), start: dashes[i] ?? value.start, end: value.end, value };
  });
}

function fromYaml(node: ParsedNode, text: string): SyntaxNode {
  const [start, valueEnd] = node.range;
  if (isAlias(node))
    return { kind: 'alias', start, end: valueEnd, entries: [], anchor: node.source };
  const { anchor } = node;
  if (isScalar(node)) {
    // The range of a block of text takes in the line break after it.
    const end = start + text.slice(start, valueEnd).trimEnd().length;
    return { kind: 'scalar', start, end, entries: [], anchor };
  }
  const entries = listYamlEntries(node, text);
  // The range of a block takes in the comments after it.
  const end = node.flow ? valueEnd : (entries.at(-1)?.end ?? valueEnd);
  return { kind: isMap(node) ? 'map' : 'list', isFlow: node.flow, start, end, entries, anchor };
}

/**
 * js-yaml lets a quoted text or a bracket go on in a line that is not indented, and yaml does not.
 * This puts each such value on one line, and keeps every offset.
 */
function joinLooseLines(text: string): string {
  const characters = text.split('');
  for (const [start, end] of findFlowSpans(text)) {
    const value = text.slice(start, end);
    const mayHaveComment = /^[[{]/.test(value) && /\s#/.test(value);
    for (const { index } of mayHaveComment ? [] : value.matchAll(/\n/g))
      characters[start + index] = ' ';
  }
  return characters.join('');
}

/** Returns undefined for a text that has no value. */
export function readSyntaxTree(text: string, syntax: Syntax): SyntaxNode | undefined {
  if (syntax === 'json') {
    const root = parseTree(text, [], { allowTrailingComma: true });
    return root && fromJson(root);
  }
  const parse = (source: string) =>
    parseDocument(source, { keepSourceTokens: true, uniqueKeys: false });
  const strict = parse(text);
  const { contents } = strict.errors.length === 0 ? strict : parse(joinLooseLines(text));
  return contents ? fromYaml(contents, text) : undefined;
}
