/** Pairs up names and values that stand in turn, as in a list of headers or a hash from Redis. */
export const toPairs = (flat: readonly string[]): [name: string, value: string][] =>
  flat.flatMap((name, i): [string, string][] => (i % 2 === 0 ? [[name, flat[i + 1] ?? '']] : []));
