export interface JsonLine {
  text: string;
  /** The keys that lead to the value on this line, joined by `/`. */
  path: string;
}

const STRING = String.raw`"(?:[^"\\]|\\.)*"`;
/** A string, an empty object or array, a single bracket, or any other literal. */
const VALUE = String.raw`${STRING}|\{\s*\}|\[\s*\]|[{}[\]]|[^\s,{}[\]]+`;
/** Each line has an optional key, a value and an optional comma. */
const LINE = new RegExp(String.raw`(?:(${STRING})\s*:\s*)?(${VALUE})(\s*,)?`, 'g');

/** A closing bracket has no value, so it gets a path that no violation has. */
const NO_PATH = '\n';

/**
 * Indents JSON, or returns undefined if the text is not JSON. It works on the text, because
 * parsing would round long numbers.
 */
export function formatJsonLines(text: string): JsonLine[] | undefined {
  try {
    JSON.parse(text);
  } catch {
    return undefined;
  }
  const lines: JsonLine[] = [];
  const keys: (string | number)[] = [];
  for (const [, key, value = '', comma] of text.matchAll(LINE)) {
    const isClosing = value === '}' || value === ']';
    if (isClosing) {
      keys.pop();
    } else if (keys.length > 0) {
      // A value with no key is the next item of an array.
      keys[keys.length - 1] = key ? JSON.parse(key) : Number(keys.at(-1)) + 1;
    }
    const indent = '  '.repeat(keys.length);
    const label = key ? `${key}: ` : '';
    const ending = comma ? ',' : '';
    lines.push({
      text: indent + label + value + ending,
      path: isClosing ? NO_PATH : keys.join('/'),
    });
    if (value === '{' || value === '[') keys.push(-1);
  }
  return lines;
}

/** Indents JSON, and leaves any other text as it is. */
export function indentJson(text: string): string {
  const lines = formatJsonLines(text);
  return lines ? lines.map((line) => line.text).join('\n') : text;
}
