/** Turns `[name, value, name, value]`, such as a header list or a Redis hash, into pairs. */
export function toPairs(flat: readonly string[]): [name: string, value: string][] {
  const pairs: [string, string][] = [];
  for (let i = 0; i < flat.length; i += 2) {
    pairs.push([flat[i] as string, flat[i + 1] ?? '']);
  }
  return pairs;
}
