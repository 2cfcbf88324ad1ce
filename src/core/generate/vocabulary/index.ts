import { errorMessage } from '../../../base/error-message.ts';
import { snakeCase } from '../../../base/names.ts';
import { ALPHANUMERIC, DIGITS, Random } from '../../../base/random.ts';
import { FORMAT_TEXTS, isoTime } from '../format-text.ts';
import type { Invent, Place, Vocabulary } from '../run.ts';
import { isDateName, timeFor } from './dates.ts';
import { BOOLEAN_RULES, NUMBER_RULES } from './number-names.ts';
import { email, type NameRule, STRING_RULES, urlFor } from './string-names.ts';
import { remark, sentence, TAGS, titleOf } from './texts.ts';
import { compileFaker } from './x-faker.ts';

const LINK = /(url|uri|href|link|website|homepage|blog|avatar|image|photo|logo)$/;

function byName(rules: NameRule[], name: string, parent: string): Invent[] {
  return rules
    .filter(([names, , parents]) => names.test(name) && (parents?.test(parent) ?? true))
    .map(([, invent]) => invent);
}

/** The author's example knows the form of a value better than we do. Other digits keep it from repeating. */
function likeExample(example: unknown): Invent[] {
  if (typeof example === 'number' && example > 1) {
    return [
      (random) =>
        Number((example * (0.5 + random.next())).toFixed(Number.isInteger(example) ? 0 : 2)),
    ];
  }
  if (typeof example !== 'string' || /^(string)?$/.test(example)) return [];
  return [(random) => example.replace(/(?<=\d)\d(?=\d*$)/g, () => random.pick(DIGITS))];
}

function stringSources(
  { format = '', example, isReference }: Place,
  name: string,
  parent: string,
): Invent[] {
  if (isReference)
    return [(random) => `${name.split('_').at(-1)?.slice(0, 4)}_${random.chars(ALPHANUMERIC, 14)}`];
  const time = timeFor(name);
  if (
    format === 'date' ||
    (format === '' &&
      /(^|_)(date|dob|birthday)$|^date_of/.test(name) &&
      !/T\d/.test(String(example)))
  ) {
    return [(random, scene) => isoTime(time(random, scene)).slice(0, 10)];
  }
  if (format === 'date-time' || (!FORMAT_TEXTS.has(format) && isDateName(name)))
    return [(random, scene) => isoTime(time(random, scene))];
  if (format.endsWith('email')) return [email];
  if (
    /^(uri|url|iri)(-reference)?$/.test(format) ||
    (format === '' && (LINK.test(name) || /(^|_)(urls|links)\b/.test(parent)))
  ) {
    return [urlFor(name, parent)];
  }
  if (FORMAT_TEXTS.has(format)) return [];
  const named = byName(STRING_RULES, name, parent);
  const isCode =
    /(^|_)(id|type|kind|status|state|code|ref|key|version|role|mode|level|plan|number|path|language|object)$/.test(
      name,
    );
  const anyText: Invent[] = [
    (_, scene) => titleOf(scene),
    sentence,
    (random, scene) =>
      Array.from({ length: 4 }, () => `${sentence(random, scene)} ${remark(random)}`).join(' '),
  ];
  const word: Invent = (random) => random.pick(TAGS);
  return [
    ...(isCode ? [...likeExample(example), ...named] : [...named, ...likeExample(example)]),
    ...(named.length > 0 || isCode ? [] : [word, ...anyText]),
  ];
}

function numberSources({ type, example }: Place, name: string, parent: string): Invent[] {
  if (isDateName(name) && !/(^|_)time$/.test(name)) {
    const time = timeFor(name);
    return [(random, scene) => time(random, scene) / (Number(example) > 1e11 ? 1 : 1000)];
  }
  const named = byName(NUMBER_RULES, name, parent);
  const whole = named.filter((invent) =>
    [1, 2, 3, 4, 5, 6].every((i) => Number.isInteger(invent(new Random(i), i))),
  );
  return [
    ...(type === 'integer' ? whole : named),
    ...likeExample(example),
    (random) => (type === 'integer' ? random.int(1, 100) : random.int(100, 9999) / 100),
  ];
}

function fakerSources({ faker, type }: Place, warn: (message: string) => void): Invent[] {
  if (faker === undefined) return [];
  try {
    const invent = compileFaker(faker);
    const convert = type === 'string' ? String : type === 'boolean' ? Boolean : Number;
    return [
      invent,
      (random, scene) => convert(invent(random, scene)),
      (random, scene) => String(invent(random, scene)).slice(0, 10),
    ];
  } catch (error) {
    warn(`x-faker is ignored here: ${errorMessage(error)}.`);
    return [];
  }
}

/** Chooses believable values by format, by the name of a property and by the name of the object around it. */
export const vocabulary: Vocabulary = {
  sourcesFor(place, warn) {
    const [name, parent] = [snakeCase(place.name), snakeCase(place.parent)];
    const own = fakerSources(place, warn);
    if (place.type === 'boolean') return [...own, ...byName(BOOLEAN_RULES, name, parent)];
    return [
      ...own,
      ...(place.type === 'string' ? stringSources : numberSources)(place, name, parent),
    ];
  },
  isUsuallyEmpty: (name, parent) =>
    /^(deleted|cancell?ed|archived|suspended|next|prev)/i.test(name) ||
    (/^(errors?$|error_|failure|last_.*error|warnings$)/.test(snakeCase(name)) &&
      !/error|problem|fault/i.test(parent)),
  mapKey: (random) => random.pick(TAGS),
};
