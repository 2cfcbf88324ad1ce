import { type AST, parseRegExpLiteral } from '@eslint-community/regexpp';
import { ALPHANUMERIC, DIGITS, LOWER_CASE, type Random, UPPER_CASE } from '../../base/random.ts';

const PUNCTUATION = '-_.!@#$%&*+/:=?^~,; \'"()<>[\\]`{|}\t\n';
const OTHER_SCRIPTS = 'éÉßαΩжЖאع中あア한€©😀\u00a0';

interface Writing {
  random: Random;
  /** Whether to draw on capitals and punctuation too, which lookaheads in passwords ask for. */
  isWide: boolean;
  groups: Map<AST.Node, string>;
}

/** A part of a pattern. It writes a match of the wanted length if it can, or of a natural one if none is wanted. */
interface Piece {
  min: number;
  max: number;
  write(writing: Writing, length?: number): string;
}

const EMPTY: Piece = { min: 0, max: 0, write: () => '' };

function characterPiece(node: AST.Node, flags: string): Piece {
  const matcher = new RegExp(`^${node.raw}$`, flags);
  const among = (pool: string | string[]): string[] =>
    [...pool].filter((char) => matcher.test(char));
  const elements = node.type === 'CharacterClass' ? node.elements : [];
  const named = elements.flatMap((part) =>
    part.type === 'CharacterClassRange'
      ? part.max.value
      : part.type === 'Character'
        ? part.value
        : [],
  );
  const wide = among(ALPHANUMERIC + PUNCTUATION.slice(0, 12));
  const pools = [
    among(LOWER_CASE + DIGITS),
    among(UPPER_CASE + DIGITS),
    wide,
    among(PUNCTUATION),
    among(OTHER_SCRIPTS),
  ];
  const [lower = [], upper = []] = pools;
  const usual =
    (upper.length > lower.length ? upper : pools.find((pool) => pool.length > 0)) ??
    among(named.map((code) => String.fromCodePoint(code)));
  return {
    min: 1,
    max: 1,
    write: ({ random, isWide }) => random.pick(isWide && wide.length > 0 ? wide : usual) ?? '',
  };
}

function writeAll(pieces: Piece[], writing: Writing, length: number | undefined): string {
  if (length === undefined) return pieces.map((piece) => piece.write(writing)).join('');
  // The bounds of what is still to come tell how much each piece may take.
  const rests = [{ min: 0, max: 0 }];
  for (const { min, max } of pieces.toReversed())
    rests.push({ min: min + (rests.at(-1)?.min ?? 0), max: max + (rests.at(-1)?.max ?? 0) });
  let left = length;
  const texts = pieces.map((piece, i) => {
    const rest = rests[pieces.length - 1 - i] ?? EMPTY;
    const least = Math.min(piece.max, Math.max(piece.min, left - rest.max));
    const text = piece.write(
      writing,
      writing.random.int(least, Math.max(least, Math.min(piece.max, left - rest.min))),
    );
    left -= [...text].length;
    return text;
  });
  return texts.join('');
}

function sequencePiece(pieces: Piece[]): Piece {
  const sum = (bound: 'min' | 'max'): number =>
    pieces.reduce((total, piece) => total + piece[bound], 0);
  return {
    min: sum('min'),
    max: sum('max'),
    write: (writing, length) => writeAll(pieces, writing, length),
  };
}

function choicePiece(node: AST.Pattern | AST.Group | AST.CapturingGroup, flags: string): Piece {
  const options = node.alternatives.map(({ elements }) =>
    sequencePiece(elements.map((element) => pieceOf(element, flags))),
  );
  return {
    min: Math.min(...options.map(({ min }) => min)),
    max: Math.max(...options.map(({ max }) => max)),
    write: (writing, length) => {
      const fitting = options.filter(({ min, max }) =>
        length === undefined ? max > 0 : min <= length && length <= max,
      );
      const text = writing.random
        .pick(fitting.length > 0 ? fitting : options)
        .write(writing, length);
      if (node.type === 'CapturingGroup') writing.groups.set(node, text);
      return text;
    },
  };
}

function repeatPiece({ min, max, element }: AST.Quantifier, flags: string): Piece {
  const piece = pieceOf(element, flags);
  const [fewest, most] = piece.max === 1 && max > 3 ? [4, 8] : [max === 1 ? 0 : 1, 2];
  const natural = [
    Math.min(max, Math.max(min, fewest)),
    Math.min(max, Math.max(min, most)),
  ] as const;
  return {
    min: min * piece.min,
    max: max === 0 || piece.max === 0 ? 0 : max * piece.max,
    write: (writing, length) => {
      if (piece.max === 0) return '';
      const least =
        length === undefined
          ? natural[0]
          : Math.min(max, Math.max(min, Math.ceil(length / piece.max), length > 0 ? 1 : 0));
      const greatest =
        length === undefined
          ? natural[1]
          : Math.min(max, least + 3, Math.floor(length / (piece.min || 1)));
      const count = Math.min(writing.random.int(least, Math.max(least, greatest)), 100_000);
      return writeAll(
        new Array(count).fill(piece),
        writing,
        piece.min === piece.max ? undefined : length,
      );
    },
  };
}

function pieceOf(node: AST.Element, flags: string): Piece {
  switch (node.type) {
    case 'Character':
      return { min: 1, max: 1, write: () => String.fromCodePoint(node.value) };
    case 'Group':
    case 'CapturingGroup':
      return choicePiece(node, flags);
    case 'Quantifier':
      return repeatPiece(node, flags);
    case 'Backreference':
      return {
        min: 0,
        max: Infinity,
        write: ({ groups }) => groups.get([node.resolved].flat()[0] as AST.Node) ?? '',
      };
    case 'Assertion':
      // Lookarounds are left to chance: the caller checks each text and asks again.
      return EMPTY;
    default:
      return characterPiece(node, flags);
  }
}

export type PatternText = (random: Random, isWide: boolean, length?: number) => string;

/** Compiles a regular expression into a writer of texts that are likely to match it. */
export function compilePatternText(regex: RegExp): PatternText {
  const piece = choicePiece(parseRegExpLiteral(regex).pattern, regex.flags);
  return (random, isWide, length) => piece.write({ random, isWide, groups: new Map() }, length);
}
