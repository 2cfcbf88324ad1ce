/** Tests a value of a row against the operand of a filter. */
export type Operator = (actual: unknown, operand: unknown) => boolean;

function createTextOperator(test: (text: string, part: string) => boolean): Operator {
  return (actual, operand) =>
    typeof actual === 'string' && test(actual.toLowerCase(), String(operand).toLowerCase());
}

/** The operators of json-server 1.x. As there, JavaScript's own coercion decides what is less. */
export const OPERATORS: ReadonlyMap<string, Operator> = new Map<string, Operator>([
  ['eq', (actual, operand) => actual === operand],
  ['ne', (actual, operand) => actual !== operand],
  ['lt', (actual, operand) => (actual as number) < (operand as number)],
  ['lte', (actual, operand) => (actual as number) <= (operand as number)],
  ['gt', (actual, operand) => (actual as number) > (operand as number)],
  ['gte', (actual, operand) => (actual as number) >= (operand as number)],
  ['in', (actual, operand) => [operand].flat().includes(actual)],
  ['contains', createTextOperator((text, part) => text.includes(part))],
  ['startsWith', createTextOperator((text, part) => text.startsWith(part))],
  ['endsWith', createTextOperator((text, part) => text.endsWith(part))],
]);

export const OPERATOR_NAMES = [...OPERATORS.keys()].join(', ');
