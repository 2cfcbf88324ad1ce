/** Good enough for the names in APIs: `categories`, `addresses`, `books`, but not `status`. */
export function singular(name: string): string {
  if (/(ss|tus|bus|x|ch|sh)es$/.test(name)) return name.slice(0, -2);
  return name.replace(/(?<!mov|cook)ies$/, 'y').replace(/(?<![su])s$/, '');
}

/** Turns `petId` and `pet-id` into `pet_id`. Spaces are kept. */
export function snakeCase(name: string): string {
  const separated = name.replace(/([a-z\d])([A-Z])/g, '$1_$2');
  return separated.replace(/[^a-zA-Z\d ]+/g, '_').toLowerCase();
}

/** Normalizes a name for comparison: `petId`, `pet_id` and `pet-id` all give `petid`. */
export const plainName = (name: string): string => name.replace(/[^a-z\d]/gi, '').toLowerCase();
