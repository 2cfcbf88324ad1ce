import { type AST, visitRegExpAST } from '@eslint-community/regexpp';
import type { Groups, Matcher } from './matcher.ts';

const BASE_STEPS = 1_000_000;
const STEPS_PER_CHARACTER = 10;

/** Thrown when a match has used up its steps. */
class OutOfStepsError extends RangeError {}

/** Tries the rest of the pattern at a position. */
type Next = (position: number) => boolean;
/** A lookbehind matches backwards. */
type Direction = 1 | -1;
type SingleCharacter =
  AST.Character | AST.CharacterClass | AST.CharacterSet | AST.ExpressionCharacterClass;

const isSingleCharacter = (element: AST.Element): element is SingleCharacter =>
  element.type.includes('Character');

/** One match that counts its steps. It backtracks as ECMA-262, section 22.2.2 describes. */
class Attempt {
  readonly #text: string;
  readonly #flags: string;
  readonly #getRegex: (element: AST.Element) => RegExp;
  #stepsLeft: number;
  captures = new Map<AST.CapturingGroup, string>();

  constructor(text: string, flags: string, getRegex: (element: AST.Element) => RegExp) {
    this.#text = text;
    this.#flags = flags;
    this.#getRegex = getRegex;
    this.#stepsLeft = BASE_STEPS + STEPS_PER_CHARACTER * text.length;
  }

  matchChoice(
    alternatives: AST.Alternative[],
    position: number,
    direction: Direction,
    next: Next,
  ): boolean {
    return alternatives.some(({ elements }) => {
      const matchFrom = (index: number, at: number): boolean => {
        const element = elements[index];
        return element
          ? this.#matchElement(element, at, direction, (end) => matchFrom(index + direction, end))
          : next(at);
      };
      return matchFrom(direction === 1 ? 0 : elements.length - 1, position);
    });
  }

  #spend(steps = 1): void {
    this.#stepsLeft -= steps;
    if (this.#stepsLeft < 0) throw new OutOfStepsError();
  }

  /** Matches a character, a set or a simple assertion. Returns where it ends, or -1. */
  #advance(element: AST.Element, position: number, direction: Direction): number {
    this.#spend();
    const isBackward = direction === -1 && isSingleCharacter(element);
    const isAfterSurrogatePair =
      /[uv]/.test(this.#flags) && (this.#text.codePointAt(position - 2) ?? 0) > 0xffff;
    const previousWidth = isAfterSurrogatePair ? 2 : 1;
    const start = isBackward ? position - previousWidth : position;
    const regex = this.#getRegex(element);
    regex.lastIndex = start;
    if (start < 0 || !regex.test(this.#text)) return -1;
    return isBackward ? start : regex.lastIndex;
  }

  #matchElement(element: AST.Element, position: number, direction: Direction, next: Next): boolean {
    this.#spend();
    if (element.type === 'Quantifier') return this.#repeat(element, 0, position, direction, next);
    if (element.type === 'Backreference') {
      return this.#backreference(element, position, direction, next);
    }
    if (element.type === 'Group') {
      return this.matchChoice(element.alternatives, position, direction, next);
    }
    if (element.type === 'CapturingGroup') return this.#capture(element, position, direction, next);
    if ('alternatives' in element) return this.#lookaround(element, position, next);
    const end = this.#advance(element, position, direction);
    return end >= 0 && next(end);
  }

  /** Runs `attempt`, and puts the captures back as they were if it fails. */
  #tentatively(attempt: () => boolean): boolean {
    const before = this.captures;
    if (attempt()) return true;
    this.captures = before;
    return false;
  }

  #capture(group: AST.CapturingGroup, start: number, direction: Direction, next: Next): boolean {
    return this.matchChoice(group.alternatives, start, direction, (end) =>
      this.#tentatively(() => {
        const captured = this.#text.slice(Math.min(start, end), Math.max(start, end));
        this.#spend(this.captures.size);
        this.captures = new Map(this.captures).set(group, captured);
        return next(end);
      }),
    );
  }

  #backreference(
    { resolved }: AST.Backreference,
    position: number,
    direction: Direction,
    next: Next,
  ): boolean {
    // Several groups can share a name, and at most one of them has matched.
    const groups = Array.isArray(resolved) ? resolved : [resolved];
    const wanted = groups.map((group) => this.captures.get(group) ?? '').join('');
    const end = position + direction * wanted.length;
    const found = this.#text.slice(Math.max(0, Math.min(position, end)), Math.max(position, end));
    this.#spend(wanted.length >> 4);
    const isSame = this.#flags.includes('i')
      ? found.toUpperCase() === wanted.toUpperCase()
      : found === wanted;
    return isSame && next(end);
  }

  #lookaround(
    { kind, negate, alternatives }: AST.LookaroundAssertion,
    position: number,
    next: Next,
  ): boolean {
    return this.#tentatively(() => {
      const direction = kind === 'lookahead' ? 1 : -1;
      const isFound = this.matchChoice(alternatives, position, direction, () => true);
      return isFound !== negate && next(position);
    });
  }

  #repeat(
    quantifier: AST.Quantifier,
    count: number,
    position: number,
    direction: Direction,
    next: Next,
  ): boolean {
    const { element, min, max, greedy } = quantifier;
    if (greedy && isSingleCharacter(element)) {
      return this.#repeatCharacter(quantifier, position, direction, next);
    }
    const oneMore = (): boolean =>
      count < max &&
      this.#tentatively(() => {
        // Each round starts with none of the captures of the round before.
        const isOutside = ([group]: [AST.Node, string]): boolean =>
          group.start < element.start || group.end > element.end;
        this.captures = new Map([...this.captures].filter(isOutside));
        return this.#matchElement(element, position, direction, (end) => {
          const isStuck = end === position && count >= min;
          return !isStuck && this.#repeat(quantifier, count + 1, end, direction, next);
        });
      });
    if (count < min) return oneMore();
    return greedy ? oneMore() || next(position) : next(position) || oneMore();
  }

  /** This loops instead of recursing, so that `.*` on a long text does not exhaust the stack. */
  #repeatCharacter(
    { element, min, max }: AST.Quantifier,
    start: number,
    direction: Direction,
    next: Next,
  ): boolean {
    const ends = [start];
    while (ends.length <= max) {
      const end = this.#advance(element, ends.at(-1) as number, direction);
      if (end < 0) break;
      ends.push(end);
    }
    while (ends.length > min) {
      if (next(ends.pop() as number)) return true;
    }
    return false;
  }
}

/**
 * Compiles a matcher for any pattern. It gives up with a RangeError after a fixed number of steps,
 * so its result does not depend on the speed of the machine.
 */
export function compileBoundedMatcher(pattern: AST.Pattern, flags: string): Matcher {
  const groups: AST.CapturingGroup[] = [];
  visitRegExpAST(pattern, { onCapturingGroupEnter: (group) => groups.push(group) });
  const regexes = new Map<AST.Element, RegExp>();
  const getRegex = (element: AST.Element): RegExp => {
    const regex = regexes.get(element) ?? new RegExp(element.raw, `${flags}y`);
    regexes.set(element, regex);
    return regex;
  };

  function exec(text: string): Groups | undefined {
    const attempt = new Attempt(text, flags, getRegex);
    let end = 0;
    const accept: Next = (position) => {
      end = position;
      return true;
    };
    for (let start = 0; start <= text.length; start++) {
      const isInsideSurrogatePair =
        /[uv]/.test(flags) && (text.codePointAt(start - 1) ?? 0) > 0xffff;
      if (!isInsideSurrogatePair && attempt.matchChoice(pattern.alternatives, start, 1, accept)) {
        return [text.slice(start, end), ...groups.map((group) => attempt.captures.get(group))];
      }
    }
    return undefined;
  }

  return { exec, test: (text) => exec(text) !== undefined };
}
