import type { Placeholder, SavedRequest, Template } from './model.ts';

export const isPlaceholder = (part: string | Placeholder): part is Placeholder =>
  typeof part !== 'string';

export function listWildcards(templates: readonly Template[]): string[] {
  const placeholders = templates.flat().filter(isPlaceholder);
  return placeholders.flatMap((part) => (part.kind === 'wildcard' ? part.name : []));
}

export const listPathWildcards = ({ base, segments }: SavedRequest): string[] =>
  listWildcards([...base, ...segments].map(({ template }) => template));

/** Writes a template out again, with each placeholder as its author wrote it. */
export const toText = (template: Template): string =>
  template.map((part) => (isPlaceholder(part) ? part.text : part)).join('');

/**
 * Matches a text against a template in which each placeholder stands for any text. Returns the
 * values of the wildcards, or undefined if the text does not fit. It never backtracks.
 */
export function matchTemplate(template: Template, text: string): Map<string, string> | undefined {
  const values = new Map<string, string>();
  let position = 0;
  let open: Placeholder | undefined;
  const closeAt = (end: number): void => {
    if (open?.kind === 'wildcard') values.set(open.name, text.slice(position, end));
    open = undefined;
  };

  for (const [i, part] of template.entries()) {
    if (isPlaceholder(part)) {
      open = part;
      continue;
    }
    let start = position;
    if (open) {
      const isLast = i === template.length - 1;
      start = isLast ? text.length - part.length : text.indexOf(part, position);
    }
    if (start < position || !text.startsWith(part, start)) return undefined;
    closeAt(start);
    position = start + part.length;
  }
  if (!open && position < text.length) return undefined;
  closeAt(text.length);
  return values;
}

export function matchesIgnoringCase(template: Template, text: string): boolean {
  const lowerCase = template.map((part) => (isPlaceholder(part) ? part : part.toLowerCase()));
  return matchTemplate(lowerCase, text.toLowerCase()) !== undefined;
}
