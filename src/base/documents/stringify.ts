import { isObject, type JsonObject, stringifyJson } from '../json.ts';
import type { Syntax } from './document.ts';
import { getSpelling, SpelledNumber } from './spellings.ts';
import { stringifyYaml } from './yaml.ts';

export interface TextStyle {
  syntax: Syntax;
  /** The white space of one level. Without it, the value is written on one line. */
  indent?: string;
}

const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?$/i;

/** Returns the value under a key, in a form that keeps the spelling of a number such as `1.10`. */
export function getSpelled(container: object, key: string): unknown {
  const value = (container as JsonObject)[key];
  const text = getSpelling(container, key);
  return text === undefined ? value : new SpelledNumber(value as number, text);
}

/** Writes a value with its numbers spelled as they were read, and no line break at the end. */
export function stringifyDocument(value: unknown, { syntax, indent }: TextStyle): string {
  // Such numbers pass through the writer as words, with a prefix that the value cannot predict.
  const mark = `number${crypto.randomUUID().slice(0, 8)}n`;
  const texts: string[] = [];
  const markNumbers = (part: unknown): unknown => {
    if (part instanceof SpelledNumber) {
      const canBeKept = syntax === 'yaml' || JSON_NUMBER.test(part.text);
      return canBeKept ? mark + (texts.push(part.text) - 1) : part.value;
    }
    if (Array.isArray(part)) return part.map((_, i) => markNumbers(getSpelled(part, String(i))));
    if (!isObject(part)) return part;
    return Object.fromEntries(
      Object.keys(part).map((key) => [key, markNumbers(getSpelled(part, key))]),
    );
  };
  const marked = markNumbers(value);
  const yamlLayout = indent === undefined ? { flowLevel: 0 } : { indent: indent.length };
  const text =
    syntax === 'json' ? stringifyJson(marked, indent) : stringifyYaml(marked, yamlLayout);
  return text
    .replace(new RegExp(`"?${mark}(\\d+)"?`, 'g'), (_, index) => texts[index] as string)
    .replace(/\n$/, '');
}

/** The syntax that a file's name asks for, if it asks for one. */
export function getSyntaxOfName(path: string): Syntax | undefined {
  if (/\.json$/i.test(path)) return 'json';
  return /\.ya?ml$/i.test(path) ? 'yaml' : undefined;
}

/** The whole text of a new file. */
export const formatFile = (value: unknown, syntax: Syntax = 'yaml'): string =>
  `${stringifyDocument(value, { syntax, indent: '  ' })}\n`;
