import type { TemplateDialect } from '../../../templates/render.ts';
import type { Helper } from '../../../templates/values.ts';
import { getChild } from '../value-paths.ts';
import { BLOCK_HELPERS } from './block-helpers.ts';
import { DATE_HELPERS } from './date-helpers.ts';
import { getSession, type MockoonHelpers, RawText, unwrap } from './helper.ts';
import { LIST_HELPERS } from './list-helpers.ts';
import { MATH_HELPERS } from './math-helpers.ts';
import { parseTemplate } from './parse.ts';
import { RANDOM_HELPERS } from './random-helpers.ts';
import { REQUEST_HELPERS } from './request-helpers.ts';
import { STATE_HELPERS } from './state-helpers.ts';
import { TEXT_HELPERS } from './text-helpers.ts';

const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#x27;',
  '`': '&#x60;',
  '=': '&#x3D;',
};

const HELPERS: MockoonHelpers = {
  ...BLOCK_HELPERS,
  ...DATE_HELPERS,
  ...LIST_HELPERS,
  ...MATH_HELPERS,
  ...RANDOM_HELPERS,
  ...REQUEST_HELPERS,
  ...STATE_HELPERS,
  ...TEXT_HELPERS,
};

const adapt =
  (helper: MockoonHelpers[string]): Helper =>
  (call) =>
    helper(call.args.map(unwrap), { ...call, session: getSession(call) });

function print(value: unknown, isEscaped: boolean): string {
  const text = String(value ?? '');
  if (!isEscaped || value instanceof RawText) return text;
  return text.replace(/[&<>"'`=]/g, (character) => ENTITIES[character] ?? character);
}

/** Templates read plain data alone. */
function lookUp(container: unknown, key: string): unknown {
  const isData =
    typeof container === 'string' ||
    Array.isArray(container) ||
    (container != null && Object.getPrototypeOf(container) === Object.prototype);
  return isData ? getChild(container, key) : undefined;
}

export const MOCKOON_DIALECT: TemplateDialect = {
  helpers: new Map(Object.entries(HELPERS).map(([name, helper]) => [name, adapt(helper)])),
  parse: (source) => parseTemplate(source, MOCKOON_DIALECT.helpers),
  print,
  lookUp,
  failsOnError: true,
  ignoresUnknownHelpers: true,
  prefersHelpers: true,
};
