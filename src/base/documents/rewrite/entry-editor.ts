import { isObject } from '../../json.ts';
import type { Syntax } from '../document.ts';
import { SpelledNumber } from '../spellings.ts';
import { stringifyDocument } from '../stringify.ts';
import type { Splice } from './splice-bytes.ts';
import type { Entry, SyntaxNode } from './syntax-tree.ts';

/** An entry to write. In a list, its key is not used. */
export type NewEntry = [key: string, value: unknown];

const isScalar = (value: unknown): boolean =>
  value instanceof SpelledNumber || !(isObject(value) || Array.isArray(value));

const indentFurtherLines = (text: string, margin: string): string =>
  text.replace(/\n(?=.)/g, `\n${margin}`);

/** Collects the splices that add, replace and remove entries, each in the style around it. */
export class EntryEditor {
  readonly splices: Splice[] = [];
  readonly #text: string;
  readonly #syntax: Syntax;
  readonly #indent: string;

  constructor(text: string, syntax: Syntax) {
    this.#text = text;
    this.#syntax = syntax;
    const firstIndent = syntax === 'json' ? /^[ \t]+(?=")/m : /^ +(?=[\w"'/$])/m;
    this.#indent = firstIndent.exec(text)?.[0] ?? '  ';
  }

  startsLine({ start }: Entry): boolean {
    return this.#text.slice(this.#findLineStart(start), start).trim() === '';
  }

  replace(parent: SyntaxNode, entry: Entry, value: unknown): void {
    const { start, end } = entry.value;
    if (parent.isFlow) {
      this.splices.push({ start, end, text: this.#formatInFlow(value, entry) });
      return;
    }
    const line = this.#formatOnOneLine(value);
    const wasWord =
      entry.value.entries.length === 0 && /^[^|>\n].*$/.test(this.#text.slice(start, end));
    if (
      wasWord &&
      [value].flat().every(isScalar) &&
      !(typeof value === 'string' && value.includes('\n'))
    ) {
      this.splices.push({ start, end, text: line });
      return;
    }
    const text = this.#formatInBlock(parent, [entry.key, value], this.#getMargin(entry));
    this.splices.push({ start: entry.start, end: entry.end, text });
  }

  /** In brackets, or after a dash, at least one entry must stay. */
  remove({ entries, isFlow }: SyntaxNode, removed: ReadonlySet<Entry>): void {
    const lastKept = entries.findLastIndex((entry) => !removed.has(entry));
    // An entry that follows a dash leaves its place to the next one.
    let isAfterDash = !this.startsLine(entries[0] as Entry);
    for (const [i, entry] of entries.entries()) {
      isAfterDash &&= removed.has(entry);
      if (!removed.has(entry)) continue;
      if (!isFlow && !isAfterDash) {
        this.#cut(this.#findLineStart(entry.start), this.#findNextLine(entry.end));
      } else if (i < lastKept) {
        this.#cut(entry.start, (entries[i + 1] as Entry).start);
      } else {
        this.#cut((entries[i - 1] as Entry).end, entry.end);
      }
    }
  }

  /** The parent must have an entry, whose style the new ones take. */
  append(parent: SyntaxNode, added: readonly NewEntry[]): void {
    const last = parent.entries.at(-1) as Entry;
    const margin = this.#getMargin(last);
    const position = parent.isFlow ? last.end : this.#findNextLine(last.end);
    for (const entry of added) {
      let text: string;
      if (parent.isFlow) {
        const space = this.startsLine(last) ? `\n${margin}` : ' ';
        const key = parent.kind === 'map' ? `${this.#formatInFlow(entry[0], last)}: ` : '';
        text = `,${space}${key}${this.#formatInFlow(entry[1], last)}`;
      } else {
        const lines = margin + this.#formatInBlock(parent, entry, margin);
        text = this.#text[position - 1] === '\n' ? `${lines}\n` : `\n${lines}`;
      }
      this.splices.push({ start: position, end: position, text });
    }
  }

  #cut(start: number, end: number): void {
    this.splices.push({ start, end, text: '' });
  }

  #findLineStart(offset: number): number {
    return offset === 0 ? 0 : this.#text.lastIndexOf('\n', offset - 1) + 1;
  }

  #findNextLine(offset: number): number {
    return this.#text.indexOf('\n', offset) + 1 || this.#text.length;
  }

  /** The white space that brings a new line to the column of an entry. */
  #getMargin({ start }: Entry): string {
    return this.#text.slice(this.#findLineStart(start), start).replace(/\S/g, ' ');
  }

  #formatOnOneLine(value: unknown): string {
    return stringifyDocument(value, { syntax: this.#syntax });
  }

  #formatInFlow(value: unknown, neighbour: Entry): string {
    // Inside a list, the writer quotes a text that has a comma or a bracket.
    if (this.#syntax === 'yaml') return this.#formatOnOneLine([value]).slice(1, -1);
    if (!this.startsLine(neighbour)) return this.#formatOnOneLine(value);
    const text = stringifyDocument(value, { syntax: 'json', indent: this.#indent });
    return indentFurtherLines(text, this.#getMargin(neighbour));
  }

  #formatInBlock(parent: SyntaxNode, [key, value]: NewEntry, margin: string): string {
    const container = parent.kind === 'list' ? [value] : { [key]: value };
    const indent = parent.kind === 'list' ? '  ' : this.#indent;
    // With a wider indent than two, the writer leaves a dash alone on its line.
    const text = stringifyDocument(container, { syntax: 'yaml', indent }).replace(
      /^( *)-\n\1 ( +)/gm,
      '$1-$2',
    );
    return indentFurtherLines(text, margin);
  }
}
