import { splitPointer } from '../source.ts';

/** Where each value of a document stands. */
export interface LineTree {
  line: number;
  children?: Map<string, LineTree>;
}

export interface DuplicateKey {
  key: string;
  line: number;
}

export interface Layout {
  root: LineTree;
  duplicates: DuplicateKey[];
}

/** A document in one syntax. Its layout costs a second, slower reading, so it is found only when needed. */
export interface Parsed {
  value: unknown;
  layout(): Layout;
  mayHaveDuplicates: boolean;
}

export class DocumentSyntaxError extends Error {
  readonly line: number;

  constructor(message: string, line: number) {
    super(message);
    this.line = line;
  }
}

/** The line of the value at a pointer, or of the nearest value around it that is written down. */
export function findLine(root: LineTree, pointer: string): number {
  let node = root;
  for (const key of splitPointer(pointer)) {
    const child = node.children?.get(key);
    if (!child) break;
    node = child;
  }
  return node.line;
}
