import { asObject, canonicalJson } from '../../../../base/json.ts';
import type { Source } from '../../../../base/source.ts';
import { mediaEssence } from '../../../http/media-type.ts';
import { percentDecode } from '../../../http/url-encoding.ts';
import type { Template } from '../../saved/model.ts';
import { parseLooseJson } from './loose-json.ts';
import { readPairs, toValueText } from './pairs.ts';
import { parseSample, type Sample } from './samples.ts';
import { parseTemplate, type Variables } from './variables.ts';

export interface SavedBody {
  spellings: Template[];
  sample(): Sample;
}

interface BodyContext {
  contentType: string | undefined;
  variables: Variables;
  source: Source;
}

const ANY_VALUE = '{{any}}';
const LANGUAGE_TYPES = new Map([
  ['json', 'application/json'],
  ['xml', 'application/xml'],
  ['html', 'text/html'],
  ['javascript', 'application/javascript'],
]);

/** Gives the media type of a body that has no Content-Type, by its language in Postman's editor. */
export function guessMediaType(text: string, language: unknown): string {
  const guess = /^\s*(\[|\{(?!\{))/.test(text) ? 'application/json' : 'text/plain';
  return LANGUAGE_TYPES.get(String(language).toLowerCase()) ?? guess;
}

/** A string that is one variable loses its quotes, so that it matches a value of any type. */
const toCanonicalTemplate = (value: unknown): Template =>
  parseTemplate(canonicalJson(value).replace(/(?<!\\)"(\{\{[^{}]+\}\})"/g, '$1'));

function readRaw(text: string, type: string, { variables, source }: BodyContext): SavedBody {
  const filled = variables.fill(text);
  const value = parseLooseJson(filled);
  const spellings = [parseTemplate(filled.trim())];
  if (value !== undefined) spellings.push(toCanonicalTemplate(value));
  return { spellings, sample: () => parseSample(text, filled, type, source) };
}

function readGraphql(declared: unknown, { variables, source }: BodyContext): SavedBody {
  const { query, variables: given } = asObject(declared);
  const body = { query: variables.fill(toValueText(query)) };
  const values = parseLooseJson(variables.fill(toValueText(given)));
  const bodies = values ? [{ ...body, variables: values }] : [body, { ...body, variables: {} }];
  return {
    spellings: bodies.map(toCanonicalTemplate),
    sample: () => ({
      type: 'application/json',
      value: bodies[0],
      schema: { type: 'object' },
      source,
    }),
  };
}

function readForm(declared: unknown, type: string, { variables, source }: BodyContext): SavedBody {
  const fields = readPairs(declared).map(({ key, value, isFile }) => ({
    key: variables.fill(key),
    value: variables.fill(value),
    isFile,
  }));
  const toObject = (getValue: (field: (typeof fields)[number]) => unknown) =>
    Object.fromEntries(fields.map((field) => [field.key, getValue(field)]));
  const sent = toObject(({ value, isFile }) => (isFile ? ANY_VALUE : value));
  const decoded = toObject(({ value, isFile }) => (isFile ? ANY_VALUE : percentDecode(value)));
  return {
    spellings: fields.length > 0 ? [sent, decoded].map(toCanonicalTemplate) : [],
    sample: () => ({
      type: mediaEssence(type),
      value: toObject(({ value }) => value),
      schema: { type: 'object', properties: toObject(() => ({})) },
      source,
    }),
  };
}

export function readBody(declared: unknown, context: BodyContext): SavedBody | undefined {
  const body = asObject(declared);
  const { contentType, source } = context;
  if (body.disabled === true) return undefined;
  switch (body.mode ?? 'raw') {
    case 'raw': {
      const text = toValueText(body.raw);
      if (text.trim() === '') return undefined;
      const { language } = asObject(asObject(body.options).raw);
      return readRaw(text, contentType ?? guessMediaType(text, language), context);
    }
    case 'graphql':
      return readGraphql(body.graphql, context);
    case 'urlencoded':
      return readForm(body.urlencoded, contentType ?? 'application/x-www-form-urlencoded', context);
    case 'formdata':
      return readForm(body.formdata, contentType ?? 'multipart/form-data', context);
    case 'file':
      return {
        // The file is not in the collection, so any bytes may be its content.
        spellings: asObject(body.file).src ? [parseTemplate(ANY_VALUE)] : [],
        sample: () => ({ type: contentType ?? '*/*', value: undefined, source }),
      };
    default:
      return undefined;
  }
}
