/** Reads a text from left to right, for the parsers of regular expressions and JSONPaths. */
export class Scanner {
  readonly source: string;
  position = 0;

  constructor(source: string) {
    this.source = source;
  }

  get isAtEnd(): boolean {
    return this.position >= this.source.length;
  }

  peek(): string | undefined {
    return this.source[this.position];
  }

  /** Consumes the match, if the pattern matches here. The pattern must have the `y` flag. */
  take(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.position;
    const match = pattern.exec(this.source);
    if (!match) return undefined;
    this.position += match[0].length;
    return match;
  }
}
