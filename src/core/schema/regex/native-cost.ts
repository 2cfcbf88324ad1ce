import type { AST } from '@eslint-community/regexpp';

/** What a backtracking engine may spend on any text, and on each of its characters. */
const BASE_STEPS = 100_000;
const STEPS_PER_CHARACTER = 100;

/** Upper bounds for one part of a pattern, tried at one position. */
interface Cost {
  /** In how many ways it can match. Whatever follows is tried once for each. */
  ways: number;
  steps: number;
}

const ONE_STEP: Cost = { ways: 1, steps: 1 };

function sequenceCost(elements: AST.Element[], length: number): Cost {
  let ways = 1;
  let steps = 1;
  for (const element of elements) {
    const cost = elementCost(element, length);
    steps += ways * cost.steps;
    ways *= cost.ways;
  }
  return { ways, steps };
}

function choiceCost(alternatives: AST.Alternative[], length: number): Cost {
  const costs = alternatives.map(({ elements }) => sequenceCost(elements, length));
  return {
    ways: costs.reduce((sum, cost) => sum + cost.ways, 0),
    steps: costs.reduce((sum, cost) => sum + cost.steps, 0),
  };
}

function repetitionCost({ element, min, max }: AST.Quantifier, length: number): Cost {
  const body = elementCost(element, length);
  // Past its minimum, each round must consume a character.
  const rounds = Math.min(max, min + length);
  const branching = body.ways ** rounds;
  return { ways: branching * (rounds - min + 1), steps: branching * (rounds + 1) * body.steps };
}

function elementCost(element: AST.Element, length: number): Cost {
  if (element.type === 'Quantifier') return repetitionCost(element, length);
  if (element.type === 'Backreference') return { ways: 1, steps: length + 1 };
  if (!('alternatives' in element)) return ONE_STEP;
  const cost = choiceCost(element.alternatives, length);
  // The engine never backtracks into a lookaround.
  return element.type === 'Assertion' ? { ways: 1, steps: cost.steps } : cost;
}

export const isStartAnchor = (element: AST.Element | undefined): boolean =>
  element?.type === 'Assertion' && element.kind === 'start';

/**
 * Returns the length of the longest text on which native backtracking is sure to be quick, or -1 if
 * there is none.
 */
export function maxNativeLength({ alternatives }: AST.Pattern, isMultiline: boolean): number {
  const isAnchored =
    !isMultiline && alternatives.every(({ elements }) => isStartAnchor(elements[0]));
  let longest = -1;
  for (let length = 0; length <= 2 ** 30; length = Math.ceil(length * 1.5) + 1) {
    const starts = isAnchored ? 1 : length + 1;
    const steps = starts * choiceCost(alternatives, length).steps;
    // The comparison is negated so that NaN, from an overflow, also ends the loop.
    if (!(steps <= BASE_STEPS + STEPS_PER_CHARACTER * length)) break;
    longest = length;
  }
  return longest;
}
