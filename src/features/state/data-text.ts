import { scanJson } from '../../base/documents/json-tokens.ts';
import { stringifyDocument } from '../../base/documents/stringify.ts';
import { getOwn, isObject, type JsonObject } from '../../base/json.ts';

type KeyParser = (text: string) => string;

interface Span {
  start: number;
  end: number;
}

/** The position of a top-level value, and of its items if it is a list. */
interface Member extends Span {
  items: Span[];
}

/** If a key is repeated, the last one counts, as it does when the file is parsed. */
function findMembers(text: string, parseKey: KeyParser): Map<string, Member> {
  const members = new Map<string, Member>();
  // The stack has the values that have begun but not yet ended, starting with the root.
  const stack: Member[] = [];
  let key = '';
  const begin = (start: number): void => {
    const span = { start, end: start, items: [] };
    if (stack.length === 1) members.set(parseKey(key), span);
    if (stack.length === 2) stack[1]?.items.push(span);
    stack.push(span);
  };
  const end = (offset: number, length: number): void => {
    const span = stack.pop() as Span;
    span.end = offset + length;
  };
  let previous = '';
  for (const { kind, text: token, start } of scanJson(text)) {
    const isInObject = text[stack.at(-1)?.start ?? 0] === '{';
    if (token === '{' || token === '[') {
      begin(start);
    } else if (token === '}' || token === ']') {
      end(start, 1);
    } else if (kind !== 'punctuation' && isInObject && previous !== ':') {
      key = token;
    } else if (kind !== 'punctuation') {
      begin(start);
      end(start, token.length);
    }
    previous = token;
  }
  return members;
}

/**
 * Rewrites the text of a data file with some collections changed. Everything else keeps its text,
 * because parsing loses the zero of `12.50`, long decimals and the order of numeric keys.
 */
export class DataText {
  readonly #text: string;
  readonly #members: Map<string, Member>;
  readonly #indent: string;
  /** Maps each parsed row to its text. A changed row is a new object, so it is not found here. */
  readonly #rowTexts = new Map<unknown, string>();

  /** The text is JSON or JSON5, without comments. */
  constructor(text: string, data: JsonObject, parseKey: KeyParser) {
    this.#text = text;
    this.#members = findMembers(text, parseKey);
    this.#indent = /\n([ \t]+)["'\w]/.exec(text.slice(0, 1000))?.[1] ?? '  ';
    for (const [name, { items }] of this.#members) {
      const rows = getOwn(data, name);
      if (!Array.isArray(rows)) continue;
      for (const [i, { start, end }] of items.entries()) {
        if (isObject(rows[i])) this.#rowTexts.set(rows[i], text.slice(start, end));
      }
    }
  }

  withCollections(collections: ReadonlyMap<string, unknown>): string {
    const members = [...this.#members].sort(([, a], [, b]) => a.start - b.start);
    let text = '';
    let copiedUpTo = 0;
    for (const [name, { start, end }] of members) {
      text += this.#text.slice(copiedUpTo, start);
      text += collections.has(name)
        ? this.#format(collections.get(name))
        : this.#text.slice(start, end);
      copiedUpTo = end;
    }
    const added = [...collections]
      .filter(([name]) => !this.#members.has(name))
      .map(([name, content]) => this.#formatMember(name, content));
    if (members.length === 0) return `{${added.join(',')}\n}\n`;
    return [text, ...added].join(',') + this.#text.slice(copiedUpTo);
  }

  #formatMember(name: string, content: unknown): string {
    return `\n${this.#indent}${JSON.stringify(name)}: ${this.#format(content)}`;
  }

  #format(content: unknown): string {
    if (!Array.isArray(content) || content.length === 0) return this.#stringify(content, 1);
    const rows = content.map((row) => {
      const text = this.#rowTexts.get(row) ?? this.#stringify(row, 2);
      return this.#indent.repeat(2) + text;
    });
    return `[\n${rows.join(',\n')}\n${this.#indent}]`;
  }

  #stringify(value: unknown, depth: number): string {
    const text = stringifyDocument(value, { syntax: 'json', indent: this.#indent });
    return text.replaceAll('\n', `\n${this.#indent.repeat(depth)}`);
  }
}
