// The values at the edges of a schema: the last valid ones, and the first invalid ones. They are
// candidates, and the validator has the last word on each.
import { stringifyJson } from '../../../base/json.ts';
import { LOWER_CASE, type Random } from '../../../base/random.ts';
import { getGenerator } from '../../../core/generate/generate.ts';
import { getOutline, type Outline } from '../../../core/schema/outline.ts';
import { createPlainValue, type Place } from './places.ts';

/**
 * How surely a verdict follows from the spec. A `guess` is a made-up value that a backend may well
 * refuse, so only a crash counts.
 */
export type Certainty = 'certain' | 'doubtful' | 'guess';

export interface Edge {
  /** The keyword that the value tries. */
  constraint: string;
  value: unknown;
  /** Completes a phrase such as "body.name …". */
  description: string;
  certainty: Certainty;
}

const MAX_OPTIONS = 12;
const MAX_TEXT_LENGTH = 10_000;
const MAX_LIST_LENGTH = 100;
const OTHER_SCRIPTS = 'Zoë Привет 日本語 😀';
const PUNCTUATION = `O'Neil & "Co" <b> 100% a\\b`;
/** Backends have rules for such texts that specs seldom state. */
const TECHNICAL_NAME =
  /user|login|slug|key|code|handle|mail|ur[il]|link|pass|secret|token|id$|path|ref|branch|tag|sha|host|domain|colou?r|zone|lang|locale|phone|country|currency|type|format|sort|order|filter|field|cursor|version/i;

const show = (value: unknown): string => stringifyJson(value).slice(0, 40);

const edge = (
  constraint: string,
  value: unknown,
  description: string,
  certainty: Certainty = 'certain',
): Edge => ({
  constraint,
  value,
  description,
  certainty,
});

export const allowsNull = (outline: Outline): boolean =>
  outline.types.has('null') || outline.find('nullable') === true;

const isNumeric = ({ types }: Outline): boolean => types.has('integer') || types.has('number');

const isFreeText = (outline: Outline): boolean =>
  outline.types.has('string') &&
  !(outline.find('pattern') ?? outline.find('format') ?? outline.find('enum'));

/** Returns the last valid number on each side, and the step to the first invalid one. */
function findBounds(outline: Outline): { keyword: string; value: number; step: number }[] {
  const unit = Number(outline.find('multipleOf') ?? (outline.types.has('number') ? 0.5 : 1));
  const keywords = ['minimum', 'exclusiveMinimum', 'maximum', 'exclusiveMaximum'] as const;
  return keywords.flatMap((keyword) => {
    const bound = Number(outline.find(keyword));
    // A larger number cannot be written exactly.
    if (!(Math.abs(bound) < Number.MAX_SAFE_INTEGER)) return [];
    const step = /min/i.test(keyword) ? -unit : unit;
    return { keyword, value: keyword.startsWith('exclusive') ? bound - step : bound, step };
  });
}

function createList(outline: Outline, length: number, name: string): unknown[] {
  const item = outline.item();
  const first = createPlainValue(item, name);
  const vary = (i: number): unknown => {
    if (item.find('enum')) return item.find('enum')?.[i] ?? first;
    if (isFreeText(item)) return `${first}${i}`;
    return typeof first === 'number' ? first + i : first;
  };
  return Array.from({ length }, (_, i) => vary(i));
}

function listValidTexts({ name, outline }: Place, random: Random): Edge[] {
  const [schema] = outline.schemas;
  if (schema && outline.find('pattern') && !outline.find('format')) {
    const generate = getGenerator(schema, 'request', name);
    const texts = [1, 2, 3, 4, 5, 6].map(() =>
      String(generate({ shape: 'edge' }, random.int(1, 2 ** 30))),
    );
    const [longest] = texts.sort((a, b) => b.length - a.length);
    return [edge('pattern', longest, `as ${show(longest)}, which fits its pattern`, 'doubtful')];
  }
  if (outline.find('format') === 'date')
    return [edge('format', '2032-02-29', 'on a leap day', 'doubtful')];
  if (outline.find('format') === 'date-time')
    return [edge('format', '2032-02-29T23:30:00.5+05:30', 'with a time zone', 'doubtful')];
  if (!isFreeText(outline)) return [];
  const [min = 0, max] = [outline.find('minLength'), outline.find('maxLength')];
  const isTechnical = TECHNICAL_NAME.test(name);
  const ofBound: Certainty = isTechnical ? 'doubtful' : 'certain';
  // A spec that gives the length of a text would also give its pattern, if it had one.
  const ofLetters: Certainty =
    isTechnical || (max ?? outline.find('minLength')) === undefined ? 'guess' : 'certain';
  const fit = (text: string): string =>
    [...`${text} ${random.chars(LOWER_CASE, Math.max(6, min))}`]
      .slice(
        0,
        Math.floor((max ?? Infinity) / 2) < min
          ? max
          : Math.max(Math.floor((max ?? Infinity) / 2), 9),
      )
      .join('')
      .trim();
  return [
    min > 0 &&
      edge('minLength', random.chars(LOWER_CASE, min), `at its least length, ${min}`, ofBound),
    max !== undefined &&
      max <= MAX_TEXT_LENGTH &&
      edge('maxLength', random.chars(LOWER_CASE, max), `at its greatest length, ${max}`, ofBound),
    // A backend may count bytes, where the spec counts characters.
    max !== undefined &&
      max <= MAX_TEXT_LENGTH &&
      edge(
        'maxLength',
        `é${random.chars(LOWER_CASE, max - 1)}`,
        `with an accent at its greatest length, ${max}`,
        isTechnical ? 'guess' : 'certain',
      ),
    edge('unicode', fit(OTHER_SCRIPTS), 'in other scripts', ofLetters),
    edge(
      'punctuation',
      fit(PUNCTUATION),
      'with quotes and signs',
      ofLetters === 'certain' ? 'doubtful' : 'guess',
    ),
  ].filter((candidate) => candidate !== false);
}

function listValidLists({ name, outline }: Place): Edge[] {
  const [min = 0, max] = [outline.find('minItems'), outline.find('maxItems')];
  const isKnown = outline.item().find('enum') !== undefined;
  return [
    edge(
      'minItems',
      createList(outline, min, name),
      `with ${min} items`,
      min === 0 ? 'guess' : 'doubtful',
    ),
    ...(min === 0
      ? [
          edge(
            'items',
            createList(outline, 1, name),
            'with one item',
            isKnown ? 'certain' : 'guess',
          ),
        ]
      : []),
    ...(max !== undefined && max <= MAX_LIST_LENGTH
      ? [edge('maxItems', createList(outline, max, name), `with ${max} items`, 'doubtful')]
      : []),
  ];
}

export function listValidEdges(place: Place, random: Random): Edge[] {
  const { name, outline, parameter } = place;
  const options = outline.find('enum');
  const isNullable = allowsNull(outline);
  const branches = outline.find('oneOf') ?? outline.find('anyOf') ?? [];
  const edges = [
    ...(options ?? [])
      .slice(0, MAX_OPTIONS)
      .filter((value) => value !== null)
      .map((value) => edge('enum', value, `as ${show(value)}`)),
    ...(isNullable && !parameter ? [edge('null', null, 'as null')] : []),
    ...branches
      .filter(
        ({ rules }) => rules.type?.join() !== 'null' && branches.length > 1 + Number(isNullable),
      )
      .slice(0, MAX_OPTIONS)
      .map((branch, i) =>
        edge(
          'oneOf',
          createPlainValue(getOutline(branch), name),
          `as its branch ${branch.name ?? i + 1}`,
          'doubtful',
        ),
      ),
  ];
  if (options) return edges;
  if (outline.types.has('boolean'))
    edges.push(...[true, false].map((value) => edge('boolean', value, `as ${value}`, 'doubtful')));
  for (const { keyword, value } of isNumeric(outline) ? findBounds(outline) : [])
    edges.push(edge(keyword, value, `at its limit, ${value}`));
  if (outline.types.has('string')) edges.push(...listValidTexts(place, random));
  if (outline.types.has('array')) edges.push(...listValidLists(place));
  return edges;
}

function listWrongTypes({ outline, parameter, isRequired }: Place): Edge[] {
  const { types } = outline;
  // In a URL all values are text.
  if (types.size === 0 || (parameter && types.has('string'))) return [];
  // Many backends read a number as text, but none an object.
  const edges = [
    types.has('string') ? edge('type', { a: 1 }, 'as an object') : edge('type', 'text', 'as text'),
  ];
  if (types.has('integer') && !parameter)
    edges.push(edge('integer', (findBounds(outline)[0]?.value ?? 1) + 0.5, 'as a fraction'));
  // Many frameworks cannot tell null from a field that is left out.
  if (!parameter) edges.push(edge('null', null, 'as null', isRequired ? 'certain' : 'guess'));
  return edges;
}

function listInvalidTexts({ name, outline }: Place, random: Random): Edge[] {
  const [min = 0, max] = [outline.find('minLength'), outline.find('maxLength')];
  const format = outline.find('format');
  const misfit = '#! '.padEnd(min, '?');
  return [
    min > 0 && edge('minLength', random.chars(LOWER_CASE, min - 1), `shorter than ${min}`),
    max !== undefined &&
      max <= MAX_TEXT_LENGTH &&
      edge('maxLength', random.chars(LOWER_CASE, max + 1), `longer than ${max}`),
    outline.find('pattern') !== undefined && edge('pattern', misfit, 'against its pattern'),
    // A backend's own pattern may lack its anchor.
    outline.find('pattern') !== undefined &&
      edge('pattern', `${createPlainValue(outline, name)}#!`, 'with an end against its pattern'),
    format !== undefined &&
      edge(
        'format',
        misfit,
        `as no ${format}`,
        /^(date|date-time|uuid|email)$/.test(format) ? 'certain' : 'doubtful',
      ),
    format === 'date' && edge('date', '2031-02-30', 'on the 30th of February'),
  ].filter((candidate) => candidate !== false);
}

function listInvalidLists({ name, outline }: Place): Edge[] {
  const [min = 0, max] = [outline.find('minItems'), outline.find('maxItems')];
  const [item] = createList(outline, 1, name);
  return [
    min > 0 && edge('minItems', createList(outline, min - 1, name), `with fewer than ${min} items`),
    max !== undefined &&
      max <= MAX_LIST_LENGTH &&
      edge('maxItems', createList(outline, max + 1, name), `with more than ${max} items`),
    outline.find('uniqueItems') === true &&
      edge('uniqueItems', [item, item], 'with an item twice', 'doubtful'),
    outline.item().find('enum') !== undefined &&
      edge('enum', ['unlisted'], 'with an item outside its enum'),
  ].filter((candidate) => candidate !== false);
}

export function listInvalidEdges(place: Place, random: Random): Edge[] {
  const { outline, isRequired, parameter } = place;
  const edges =
    isRequired && parameter?.in !== 'path' ? [edge('required', undefined, 'left out')] : [];
  edges.push(...listWrongTypes(place));
  if (outline.find('enum'))
    return [...edges, edge('enum', isNumeric(outline) ? 987_654 : 'unlisted', 'outside its enum')];
  for (const { keyword, value, step } of isNumeric(outline) ? findBounds(outline) : [])
    edges.push(
      edge(keyword, value + step, `${step < 0 ? 'below' : 'above'} its limit of ${value}`),
    );
  const unit = outline.find('multipleOf');
  if (unit !== undefined)
    edges.push(edge('multipleOf', Number(unit) * 1.5, `as no multiple of ${unit}`));
  if (outline.types.has('string')) edges.push(...listInvalidTexts(place, random));
  if (outline.types.has('array')) edges.push(...listInvalidLists(place));
  return edges;
}
