import { LOGIC_HELPERS } from '../../../templates/logic-helpers.ts';
import { createJavaDialect, type TemplateDialect } from '../../../templates/render.ts';
import type { Helper } from '../../../templates/values.ts';
import { DATE_HELPERS } from './date-helpers.ts';
import { DOCUMENT_HELPERS } from './document-helpers.ts';
import { RANDOM_HELPERS } from './random-helpers.ts';
import { VALUE_HELPERS, type ValueHelper } from './value-helpers.ts';
import { lookUp, toText, Unescaped, unwrap } from './values.ts';

const LIST_HELPER = '__list';
const TAG = /\{\{.*?\}\}/gs;
/** A string, which is kept, or an argument such as `["a", 1]`, whose items are captured. */
const LIST_LITERAL = /"[^"]*"|'[^']*'|(?<=[\s=])\[((?=\s*["'\d-])(?:"[^"]*"|'[^']*'|[^\]"'])*)\]/g;
const ENTITIES: Record<string, string> = { '"': '&quot;', '&': '&amp;', '<': '&lt;', '>': '&gt;' };

/** Handlebars.Net finds a helper whatever the case of its name. */
class HelperMap extends Map<string, Helper> {
  override get(name: string): Helper | undefined {
    const known = [...this.keys()].find((key) => key.toLowerCase() === name.toLowerCase());
    return known === undefined ? undefined : super.get(known);
  }
}

/** As a block, a helper chooses a branch if it gives a boolean, and else enters its result. */
function toHelper(compute: ValueHelper): Helper {
  return ({ args, hash, block, inverse }) => {
    const named = Object.fromEntries(Object.entries(hash).map(([k, v]) => [k, unwrap(v)]));
    const result = compute(args.map(unwrap), named);
    if (!block) return new Unescaped(result);
    if (result === undefined || result === false) return inverse();
    return result === true ? block() : block(result, {}, [result]);
  };
}

function createHelpers(): HelperMap {
  const helpers = new HelperMap();
  for (const name of ['if', 'unless', 'with', 'each']) {
    helpers.set(name, (call) => LOGIC_HELPERS[name]?.({ ...call, args: call.args.map(unwrap) }));
  }
  helpers.set(
    'lookup',
    ({ args: [container, key, fallback] }) => lookUp(container, toText(key)) ?? fallback,
  );
  helpers.set(LIST_HELPER, ({ args }) => args);
  const computed = { ...VALUE_HELPERS, ...DATE_HELPERS, ...DOCUMENT_HELPERS, ...RANDOM_HELPERS };
  for (const [name, compute] of Object.entries(computed)) helpers.set(name, toHelper(compute));
  return helpers;
}

/** Handlebars has no lists of its own, so each becomes a call of a helper. */
function rewriteLists(tag: string): string {
  return tag.replace(LIST_LITERAL, (token, items?: string) => {
    if (items === undefined) return token;
    return `(${LIST_HELPER} ${items.match(/"[^"]*"|'[^']*'|[^\s,]+/g)?.join(' ')})`;
  });
}

function escapeHtml(text: string): string {
  return text.replace(
    /["&<>\u00a0-\uffff]/g,
    (char) => ENTITIES[char] ?? `&#${char.charCodeAt(0)};`,
  );
}

const helpers = createHelpers();
const { parse } = createJavaDialect(helpers);

export const NET_DIALECT: TemplateDialect = {
  helpers,
  parse: (source) => parse(source.replace(TAG, rewriteLists)),
  print: (value, isEscaped) =>
    isEscaped && !(value instanceof Unescaped) ? escapeHtml(toText(value)) : toText(value),
  lookUp,
  failsOnError: true,
};
