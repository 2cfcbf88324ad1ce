export interface Token {
  /** A word is a number, a literal such as `null`, or a key without quotes. */
  kind: 'comment' | 'string' | 'punctuation' | 'word';
  text: string;
  start: number;
}

const COMMENT = /\/\/.*|\/\*[\s\S]*?\*\//;
const STRING = /"[^"\\]*(?:\\[\s\S][^"\\]*)*"|'[^'\\]*(?:\\[\s\S][^'\\]*)*'/;
const PUNCTUATION = /[{}[\]:,]/;
const WORD = /[^\s{}[\]:,/"']+/;
const TOKEN = new RegExp(
  `(${COMMENT.source})|(${STRING.source})|(${PUNCTUATION.source})|${WORD.source}`,
  'g',
);

function getKind([, comment, string, punctuation]: RegExpExecArray): Token['kind'] {
  if (comment) return 'comment';
  if (string) return 'string';
  return punctuation ? 'punctuation' : 'word';
}

/** Splits JSON or JSON5 into its tokens. It checks nothing, so the text must be valid. */
export function* scanJson(text: string): Generator<Token> {
  for (const match of text.matchAll(TOKEN)) {
    yield { kind: getKind(match), text: match[0], start: match.index };
  }
}
